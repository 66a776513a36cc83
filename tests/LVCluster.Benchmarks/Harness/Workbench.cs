using System.Diagnostics;
using System.Runtime.InteropServices;
using LVCluster.Models;

namespace LVCluster.Benchmarks;

/// <summary>Builds the programs under test into artifacts/benchmarks, each once and only if needed, and measures them.</summary>
internal sealed class Workbench(bool isQuick) : IDisposable
{
    private static readonly string Artifacts = Directory.CreateDirectory(Path.Combine(Root, "artifacts", "benchmarks")).FullName;

    // Beside the builds, because the system's temporary folder may be in memory and would flatter the journal.
    private readonly string scratch = Directory.CreateDirectory(Path.Combine(Artifacts, $"scratch-{Environment.ProcessId}")).FullName;
    private int paths;

    public static string Root => field ??= FindRoot();

    /// <summary>Whether a suite should shrink its work to a few seconds.</summary>
    public bool IsQuick => isQuick;

    /// <summary>The command line, published ReadyToRun.</summary>
    public string Lvcluster => field ??= Path.Combine(Publish(Path.Combine(Root, "src", "LVCluster.Cli")), "lvcluster");

    public string Textbook => field ??= Compile("textbook.c");

    public string Reactions => field ??= Compile("reactions.c");

    public string ByHand => field ??= Compile("byhand.c");

    private string Launcher => field ??= Compile("Harness/measure.c");

    public static string DescribeMachine()
    {
        var processor = File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim();
        return $"{processor ?? $"{RuntimeInformation.ProcessArchitecture}"}, {Environment.ProcessorCount} cores, {VectorWidths.Best}; " +
            $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}, gcc {Output(new("gcc", "-dumpfullversion")).Trim()}";
    }

    /// <summary>Runs a command without measuring it.</summary>
    public static string Output(Command command)
    {
        using var process = new ChildProcess(command);
        return process.WaitForOutput();
    }

    /// <summary>Publishes the project in a folder ReadyToRun, leaving its own bin and obj alone, and returns where it went.</summary>
    public static string Publish(string project)
    {
        var folder = Path.Combine(Artifacts, Path.GetFileName(project));
        Console.Error.WriteLine($"Publishing {Path.GetFileName(project)}...");
        Output(new("dotnet", "publish", project, "-c", "Release", "--use-current-runtime", "--no-self-contained", "-p:PublishReadyToRun=true",
            "-p:RunAnalyzers=false", "--disable-build-servers", "--artifacts-path", Path.Combine(Artifacts, "build"), "-o", folder));
        return folder;
    }

    /// <summary>A path at which there is nothing yet. It is deleted when the benchmarks end.</summary>
    public string NewPath(string name) => Path.Combine(scratch, $"{Interlocked.Increment(ref paths)}-{name}");

    /// <summary>Writes a sweep file and returns its path.</summary>
    public string WriteSweep(string text)
    {
        var path = NewPath("sweep.conf");
        File.WriteAllText(path, text);
        return path;
    }

    /// <summary>Starts a command, for those that must run side by side.</summary>
    public MeasuredProcess Start(Command command)
    {
        var report = NewPath("measured.txt");
        string[] pin = command.Cores.Count == 0 ? [] : ["taskset", "-c", string.Join(',', command.Cores.Select(AllowedCore))];
        return new MeasuredProcess(command, report, [.. pin, Launcher, report]);
    }

    public Measurement Measure(Command command)
    {
        using var process = Start(command);
        return process.Wait();
    }

    public void Dispose() => Directory.Delete(scratch, recursive: true);

    private static int AllowedCore(int core)
    {
        using var self = Process.GetCurrentProcess();
        var mask = OperatingSystem.IsLinux() ? (long)self.ProcessorAffinity : 0;
        var allowed = Enumerable.Range(0, 64).Where(bit => (mask >> bit & 1) == 1).ToList();
        return core < allowed.Count ? allowed[core] : throw new BenchmarkException($"This suite needs {core + 1} cores, and there are {allowed.Count}.");
    }

    private static string Compile(string source)
    {
        var program = Path.Combine(Artifacts, Path.GetFileNameWithoutExtension(source));
        Output(new("gcc", "-O3", "-march=native", Path.Combine(Root, "tests", "LVCluster.Benchmarks", source), "-o", program, "-lm"));
        return program;
    }

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
            if (File.Exists(Path.Combine(folder.FullName, "LVCluster.sln"))) return folder.FullName;
        throw new BenchmarkException("The benchmarks build LVCluster from its source, so run them from a checkout.");
    }
}
