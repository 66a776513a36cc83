using System.Globalization;
using System.Text.RegularExpressions;

namespace LVCluster.Cluster;

/// <summary>The threads and memory that a process may use for engines.</summary>
internal sealed partial record Allocation(int Threads, long MemoryBytes)
{
    /// <summary>A heartbeat lists every shard that a worker holds, and must fit one frame.</summary>
    public const int MostThreads = 768;

    /// <summary>Left for the runtime, Akka and results on their way.</summary>
    private const long ReservedBytes = 256 << 20;

    /// <summary>The runtime's own figures already respect CPU affinity and cgroup limits, but not `ulimit`.</summary>
    public static Allocation Detect(int? threads = null, long? memoryBytes = null)
    {
        var processors = Environment.ProcessorCount;
        var memory = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, ProcessLimits.Data ?? long.MaxValue);
        if (ProcessLimits.FreeAddressSpace() is { } free)
        {
            // Each engine's stack takes address space too, and by default they get at most a quarter of it.
            processors = (int)Math.Clamp(free / 4 / ProcessLimits.StackBytes, 1, processors);
            memory = Math.Clamp(free - (threads ?? processors) * ProcessLimits.StackBytes, 0, memory);
        }
        var found = Of(processors, memory, Environment.GetEnvironmentVariable);
        return new Allocation(Math.Min(threads ?? found.Threads, MostThreads), memoryBytes ?? found.MemoryBytes);
    }

    /// <summary>Slurm's variables count too, since not every site enforces them with cgroups.</summary>
    public static Allocation Of(int processors, long memoryBytes, Func<string, string?> environment)
    {
        long? Positive(string name) =>
            long.TryParse(environment(name), CultureInfo.InvariantCulture, out var value) && value > 0 ? value : null;

        // The tasks of a step share their node's memory, and its cgroup too.
        var tasks = TasksOnThisNode(environment("SLURM_STEP_TASKS_PER_NODE"), Positive("SLURM_NODEID") ?? 0);
        var granted = Positive("SLURM_CPUS_PER_TASK") ?? (Positive("SLURM_CPUS_ON_NODE") is { } onNode ? Math.Max(1, onNode / tasks) : processors);
        var mebibytes = Positive("SLURM_MEM_PER_NODE") / tasks ?? Positive("SLURM_MEM_PER_CPU") * granted;
        var limit = Math.Min(memoryBytes / tasks, (mebibytes << 20) ?? long.MaxValue);
        var (nineTenths, quarter) = (limit / 10 * 9, limit / 4);
        return new Allocation((int)Math.Min(processors, granted), Math.Max(quarter, nineTenths - ReservedBytes));
    }

    /// <param name="counts">As `2(x3),1`: two on each of three nodes, then one.</param>
    private static int TasksOnThisNode(string? counts, long node)
    {
        foreach (Match run in TaskCounts().Matches(counts ?? ""))
        {
            node -= run.Groups["nodes"].Success ? int.Parse(run.Groups["nodes"].Value, CultureInfo.InvariantCulture) : 1;
            if (node < 0) return Math.Max(1, int.Parse(run.Groups["tasks"].Value, CultureInfo.InvariantCulture));
        }
        return 1;
    }

    [GeneratedRegex(@"(?<tasks>\d{1,9})(\(x(?<nodes>\d{1,9})\))?")]
    private static partial Regex TaskCounts();
}
