using LVCluster.Cluster;
using LVCluster.Models;
using LVCluster.Sweeps;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace LVCluster.Runner;

/// <summary>Does what <c>lvcluster run</c> does on one machine.</summary>
public static class SweepRunner
{
    /// <summary>About 300 years, well within what a <see cref="TimeSpan"/> holds.</summary>
    private const double LongestForecastSeconds = 1e10;

    /// <summary>Runs what the result folder lacks, then writes its tables, figures and report.</summary>
    /// <param name="stop">Stops the sweep as Ctrl-C does: the task ends normally, and the same call later resumes it.</param>
    /// <exception cref="BadInputException">The file, the options or the folder cannot be used.</exception>
    public static Task<SweepResult> RunAsync(
        string sweepFile, SweepOptions? options = null, IProgress<SweepProgress>? progress = null, CancellationToken stop = default) =>
        Task.Run(() => RunOnPoolAsync(sweepFile, options ?? new SweepOptions(), progress, stop), CancellationToken.None);

    private static async Task<SweepResult> RunOnPoolAsync(
        string sweepFile, SweepOptions options, IProgress<SweepProgress>? progress, CancellationToken stop)
    {
        if (options.Threads < 1) throw new BadInputException($"Threads = {options.Threads} leaves nobody to do the work. Use 1 or more.");
        var sweep = SweepFile.Read(sweepFile, options.Set, Plugins.With(options.Models));
        var folder = SweepSession.FolderOf(sweep, options.Out is null ? null : UserPath.Resolve(options.Out));
        sweep = SweepSession.AsBegunIn(folder, sweep);
        var log = new SweepLog(options.Logger ?? NullLogger.Instance);
        var heading = $"{sweep.Model}: {Quantities.Count(sweep.Runs, "run")}, into {folder.Name}";
        log.Inform(string.Join('\n', SweepSummary.Lines(sweep).Prepend(heading)));
        foreach (var note in sweep.Notes) log.Warn(note);

        var head = new HeadOptions(sweep, folder, new ClusterSettings(), Allocation.Detect(options.Threads))
        {
            Inform = log.Inform,
            Notify = log.Warn,
            Show = status => progress?.Report(ProgressOf(status)),
        };
        var ending = await SweepSession.RunAsync(head, stop).ConfigureAwait(false);
        if (ending.Status is not null) log.Conclude(ending.Status);

        var runs = ending.Status is null ? new SweepProgress { TotalRuns = sweep.Runs } : ProgressOf(ending.Status);
        return new SweepResult
        {
            Folder = folder.Root,
            IsComplete = ending.Status?.State == SweepState.Done,
            Runs = runs,
            Summary = ending.Findings?.Summary ?? [],
            Warnings = log.Warnings,
            Failures = [.. (ending.Status?.Failures ?? []).Select(failure => new SweepFailure(failure))],
        };
    }

    private static SweepProgress ProgressOf(SweepStatus status) => new()
    {
        TotalRuns = status.TotalRuns,
        DoneRuns = status.DoneRuns,
        FailedRuns = status.FailedRuns,
        Fraction = status.Progress,
        TimeLeft = status.SecondsLeft is < LongestForecastSeconds and var seconds ? TimeSpan.FromSeconds(seconds) : null,
    };
}

/// <summary>The counterparts of the options of <c>lvcluster run</c>.</summary>
public sealed class SweepOptions
{
    /// <summary>The result folder; by default <c>results/</c> and the sweep file's name. A leading <c>~</c> is the home folder.</summary>
    public string? Out { get; init; }

    /// <summary>Overrides such as <c>parameters.size=128</c>.</summary>
    public IReadOnlyList<string> Set { get; init; } = [];

    /// <summary>By default, all the cores that the process may use.</summary>
    public int? Threads { get; init; }

    /// <summary>Models of your own, besides those built in.</summary>
    public IReadOnlyList<Model> Models { get; init; } = [];

    /// <summary>Gets the settings and notices as information, each warning as it arises, and at the end each failed run as an error.</summary>
    public ILogger? Logger { get; init; }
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

    /// <summary>What <c>lvcluster run</c> warns of, such as a range that misses its end or a damaged part that was run again.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The first hundred runs that failed. <see cref="SweepProgress.FailedRuns"/> counts them all.</summary>
    public IReadOnlyList<SweepFailure> Failures { get; internal init; } = [];
}

/// <summary>A run that was not stored. The same call tries it again.</summary>
public sealed class SweepFailure
{
    private readonly RunFailure failure;

    internal SweepFailure(RunFailure failure) => this.failure = failure;

    public string RunId => failure.RunId;

    /// <summary>The point, as in <c>size = 64, lambda = 0.1</c>.</summary>
    public string Parameters => failure.Parameters;

    public int Replica => failure.Replica;

    /// <summary>The type and message of what the run threw.</summary>
    public string Error => failure.Error;

    public override string ToString() => $"{Parameters}, replica {Replica}: {Error}";
}
