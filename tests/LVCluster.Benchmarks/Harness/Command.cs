using System.ComponentModel;
using System.Diagnostics;

namespace LVCluster.Benchmarks;

/// <summary>A program and its arguments, which no shell sees.</summary>
internal sealed record Command(string Program, params string[] Arguments)
{
    /// <summary>The cores that it is pinned to, counting those that the benchmarks may use from 0. Empty means all.</summary>
    public IReadOnlyList<int> Cores { get; init; } = [];

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    public override string ToString() => string.Join(' ', [Program, .. Arguments]);
}

internal sealed record Measurement(double WallSeconds, double CpuSeconds, long PeakBytes, string Output);

/// <summary>A process with its output captured. Disposing it ends it, should it still run.</summary>
internal class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output, errors;
    private readonly Command command;

    /// <param name="launcher">Words to put before the command.</param>
    public ChildProcess(Command command, params string[] launcher)
    {
        this.command = command;
        string[] words = [.. launcher, command.Program, .. command.Arguments];
        var start = new ProcessStartInfo(words[0], words[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in command.Environment) start.Environment[name] = value;
        try
        {
            process = Process.Start(start);
        }
        catch (Win32Exception failure)
        {
            throw new BenchmarkException($"Cannot start {words[0]}: {failure.Message}. The benchmarks need gcc, taskset and the .NET SDK on the PATH.");
        }
        (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public int Id => process.Id;

    /// <summary>Sends SIGTERM and waits for the end, whatever its code.</summary>
    public void Terminate()
    {
        using var signal = Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]);
        process.WaitForExit();
    }

    /// <summary>Waits for the end, which must be a success, and returns the standard output.</summary>
    public string WaitForOutput()
    {
        process.WaitForExit();
        if (process.ExitCode != 0) throw new BenchmarkException($"{command} ended with code {process.ExitCode}.\n{output.Result}{errors.Result}");
        return output.Result;
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}

/// <summary>A process that runs under measure.c.</summary>
internal sealed class MeasuredProcess(Command command, string report, params string[] launcher) : ChildProcess(command, launcher)
{
    public Measurement Wait()
    {
        var output = WaitForOutput();
        var figures = Array.ConvertAll(File.ReadAllText(report).Split(' '), double.Parse);
        return new(figures[0], figures[1], (long)figures[2], output);
    }
}
