using System.Diagnostics;
using System.Text;

namespace LVCluster.Cli.Tests;

/// <summary>A real `lvcluster` process.</summary>
internal sealed class Lv : IDisposable
{
    /// <summary>LVCLUSTER may name a precompiled build of the same source, which starts in half the time.</summary>
    public static readonly string Executable = Environment.GetEnvironmentVariable("LVCLUSTER")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "lvcluster.exe" : "lvcluster");

    private readonly Process process;
    private readonly StringBuilder errors = new();
    private readonly Task<string> output;

    public Lv(string directory, IReadOnlyList<string> command, IReadOnlyDictionary<string, string> environment)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        start.Environment.Remove("LVCLUSTER_JOURNAL");
        foreach (var (name, value) in environment) start.Environment[name] = value;
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) =>
        {
            lock (errors) errors.Append(line.Data).Append('\n');
        };
        process.BeginErrorReadLine();
        output = process.StandardOutput.ReadToEndAsync();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Output => output.GetAwaiter().GetResult();

    public string Errors
    {
        get
        {
            lock (errors) return errors.ToString();
        }
    }

    public int ExitCode(TimeSpan? limit = null)
    {
        Assert.True(process.WaitForExit(limit ?? Wait.Limit), $"lvcluster did not end. It said:\n{Errors}");
        process.WaitForExit();
        return process.ExitCode;
    }

    public Lv Exits(int expected, TimeSpan? limit = null)
    {
        Assert.True(ExitCode(limit) == expected, $"lvcluster exited with {process.ExitCode}, not {expected}. It said:\n{Errors}\n{Output}");
        return this;
    }

    public Lv Says(string words)
    {
        Wait.Until(() => Errors.Contains(words, StringComparison.Ordinal) || HasExited, () => $"\"{words}\" in:\n{Errors}");
        if (HasExited) process.WaitForExit();
        Assert.Contains(words, Errors, StringComparison.Ordinal);
        return this;
    }

    /// <param name="signal">TERM, INT, STOP or CONT.</param>
    public Lv Signal(string signal)
    {
        Shell.Try("sh", "-c", $"kill -{signal} {process.Id}");
        return this;
    }

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
