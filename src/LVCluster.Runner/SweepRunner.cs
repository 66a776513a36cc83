using LVCluster.Cluster;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Runner;

/// <summary>Does what <c>lvcluster run</c> does on one machine.</summary>
public static class SweepRunner
{
    /// <summary>Runs what the result folder lacks, then writes its tables, figures and report.</summary>
    /// <param name="stop">Stops the sweep as Ctrl-C does: the task ends normally, and the same call later resumes it.</param>
    /// <exception cref="BadInputException">The file, the options or the folder cannot be used.</exception>
    public static Task<SweepResult> RunAsync(string sweepFile, SweepOptions? options = null, IProgress<SweepProgress>? progress = null, CancellationToken stop = default) =>
        Task.Run(() => RunOnPoolAsync(sweepFile, options ?? new SweepOptions(), progress, stop), CancellationToken.None);

    private static async Task<SweepResult> RunOnPoolAsync(string sweepFile, SweepOptions options, IProgress<SweepProgress>? progress, CancellationToken stop)
    {
        if (options.Threads < 1) throw new BadInputException($"Threads = {options.Threads} leaves nobody to do the work. Use 1 or more.");
        var sweep = SweepFile.Read(sweepFile, options.Set, Plugins.With(options.Models));
        var head = new HeadOptions(sweep, SweepSession.FolderOf(sweep, options.Out), new ClusterSettings(), Allocation.Detect(options.Threads))
        {
            Show = status => progress?.Report(ProgressOf(status)),
        };
        var ending = await SweepSession.RunAsync(head, stop).ConfigureAwait(false);

        var runs = ending.Status is null ? new SweepProgress { TotalRuns = sweep.Runs } : ProgressOf(ending.Status);
        return new SweepResult { Folder = head.Folder.Root, IsComplete = ending.Status?.State == SweepState.Done, Runs = runs, Summary = ending.Findings?.Summary ?? [] };
    }

    private static SweepProgress ProgressOf(SweepStatus status) => new()
    {
        TotalRuns = status.TotalRuns,
        DoneRuns = status.DoneRuns,
        FailedRuns = status.FailedRuns,
        Fraction = status.Progress,
        TimeLeft = status.SecondsLeft is < 1e10 and var seconds ? TimeSpan.FromSeconds(seconds) : null,
    };
}

/// <summary>The counterparts of the options of <c>lvcluster run</c>.</summary>
public sealed class SweepOptions
{
    /// <summary>The result folder; by default <c>results/</c> and the sweep file's name.</summary>
    public string? Out { get; init; }

    /// <summary>Overrides such as <c>parameters.size=128</c>.</summary>
    public IReadOnlyList<string> Set { get; init; } = [];

    /// <summary>By default, all the cores that the process may use.</summary>
    public int? Threads { get; init; }

    /// <summary>Models of your own, besides those built in.</summary>
    public IReadOnlyList<Model> Models { get; init; } = [];
}

public sealed class SweepProgress
{
    internal SweepProgress()
    {
    }

    public long TotalRuns { get; internal init; }

    /// <summary>Stored and safe.</summary>
    public long DoneRuns { get; internal init; }

    public long FailedRuns { get; internal init; }

    /// <summary>From 0 to 1, counting runs under way.</summary>
    public double Fraction { get; internal init; }

    public TimeSpan? TimeLeft { get; internal init; }
}

public sealed class SweepResult
{
    internal SweepResult()
    {
    }

    public string Folder { get; internal init; } = "";

    /// <summary>False if the sweep was stopped or a run failed.</summary>
    public bool IsComplete { get; internal init; }

    public SweepProgress Runs { get; internal init; } = new();

    /// <summary>What <c>lvcluster run</c> prints of the findings, such as the thresholds.</summary>
    public IReadOnlyList<string> Summary { get; internal init; } = [];
}
