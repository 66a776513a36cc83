using LVCluster.Analysis;
using LVCluster.Cluster;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Runner;

/// <param name="Status">Null for a head that was stopped before it became active.</param>
internal sealed record SessionEnding(SweepStatus? Status, Findings? Findings);

/// <summary>Joins the cluster and the analysis, which know nothing of each other: refinement in a sweep, and the report after it.</summary>
internal static class SweepSession
{
    /// <summary>Enough for the report of a small sweep, and little beside the warning that a scheduler gives.</summary>
    private static readonly TimeSpan ReportTimeAfterAStop = TimeSpan.FromSeconds(3);

    public static ResultFolder FolderOf(Sweep sweep, string? given) =>
        given is not null && string.IsNullOrWhiteSpace(given)
            ? throw new BadInputException("--out is empty. Name a folder, or leave the option out.")
            : new(given ?? Path.Combine("results", sweep.Name));

    /// <summary>A search by sizes that was begun with bundled noise goes on with it, unless the file names another.</summary>
    public static Sweep AsBegunIn(ResultFolder folder, Sweep sweep)
    {
        if (sweep.Bundled is not { } bundled || !File.Exists(folder[ResultFolder.SweepFileName])) return sweep;
        try
        {
            var held = SweepOf(folder, new Models.ModelCatalog([sweep.Model]));
            return held is { Settings.IsWide: false, Settings.IsBundled: true, Threshold.Method: ThresholdMethod.Sizes }
                ? sweep with { Settings = bundled.Settings, Threshold = bundled.Threshold, Bundled = null }
                : sweep;
        }
        catch (BadInputException)
        {
            // The folder's own checks will say what is wrong with it.
            return sweep;
        }
    }

    /// <param name="onRunsEnded">Called once the runs have ended, before the report is written.</param>
    public static async Task<SessionEnding> RunAsync(HeadOptions options, CancellationToken stop, Action? onRunsEnded = null)
    {
        var (sweep, folder) = (options.Sweep, options.Folder);
        if (options.Listen is null && LackOfMemory(sweep, options.Own) is { } lack) throw new BadInputException(lack);
        var memory = new SearchMemory();
        if (sweep.Threshold is { AddsRuns: true }) options = options with { Refinement = cancel => Refinement.Plan(sweep, folder.StoppedBy(cancel), memory) };
        var warmUp = sweep.Runs == 1 ? Task.CompletedTask : Task.Run(SweepReport.WarmUp, CancellationToken.None);
        using var head = new Head(options);
        var status = await LeadAsync(head, options, stop).ConfigureAwait(false);
        onRunsEnded?.Invoke();
        await warmUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (status is null) return new SessionEnding(null, null);

        using var afterAStop = new CancellationTokenSource(sweep.Runs < SweepReport.ManyRuns ? ReportTimeAfterAStop : TimeSpan.Zero);
        var findings = SweepReport.Write(sweep, folder, memory, stop.IsCancellationRequested ? afterAStop.Token : stop);
        if (findings.IsCutShort) return new SessionEnding(status with { State = SweepState.Stopped }, findings);

        // Some damage shows only when the rows are read, after the head has counted them as stored.
        var damage = folder.Checks.HasCondemned ? WarningsOf(folder, sweep) : [];
        damage.ForEach(options.Notify);
        if (damage.Count > 0 && status.State == SweepState.Done) status = status with { State = SweepState.Failed };
        return new SessionEnding(status, findings);
    }

    /// <summary>Reports a folder that a head may be writing, and may give to another sweep meanwhile.</summary>
    public static Findings Report(ResultFolder folder, Models.ModelCatalog models, Action<string> notify)
    {
        while (true)
        {
            var sweep = SweepOf(folder, models);
            PluginCheck.Require(folder, sweep.Model);
            var findings = SweepReport.Write(sweep, folder);
            if (SweepWriter.Resolved(sweep) != SweepWriter.Resolved(SweepOf(folder, models))) continue;
            WarningsOf(folder, sweep).ForEach(notify);
            return findings;
        }
    }

    /// <summary>Tells the runs of the sweep that a folder holds. Until `run` has sorted a folder of version 0.2, its `runs` has others too.</summary>
    public static Func<RunId, bool> CurrentRunsOf(ResultFolder folder, Models.ModelCatalog models, Action<string> notify)
    {
        try
        {
            var sweep = SweepOf(folder, models);
            PluginCheck.Require(folder, sweep.Model);
            return CurrentRuns.Of(Refinement.Plan(sweep, folder)).Contains;
        }
        catch (BadInputException unreadable)
        {
            // As without its plug-in.
            var isSorted = Shelf.IsInUse(folder);
            if (!isSorted && File.Exists(folder[CurrentRuns.FileName])) return CurrentRuns.Read(folder).Contains;
            if (!isSorted) notify($"This export may include runs outside the folder's current sweep, which cannot be read: {unreadable.Message}");
            return new Inventory(folder, ResultFolder.RunsTable).Runs.Contains;
        }
    }

    /// <summary>The sweep that a folder holds, as its last head wrote it down.</summary>
    public static Sweep SweepOf(ResultFolder folder, Models.ModelCatalog models)
    {
        if (!File.Exists(folder[ResultFolder.SweepFileName]))
        {
            throw new BadInputException(
                $"{folder.Name} has no {ResultFolder.SweepFileName}. Run the sweep into it again, which computes only what is missing.");
        }
        var sweep = SweepFile.Read(Path.Combine(folder.Name, ResultFolder.SweepFileName), [], models, isStored: true);
        var origin = SweepOrigin.Read(folder);
        var folderName = Path.GetFileName(Path.TrimEndingDirectorySeparator(folder.Root));
        return sweep with { Name = origin?.Name ?? folderName, Source = origin?.Source ?? sweep.Source };
    }

    /// <returns>Null if a stop came before the folder was open.</returns>
    private static async Task<SweepStatus?> LeadAsync(Head head, HeadOptions options, CancellationToken stop)
    {
        try
        {
            return await head.RunAsync(stop).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            options.Notify($"Stopped while {options.Folder.Name} was being opened, so nothing was run or reported. The same command goes on.");
            return null;
        }
    }

    private static List<string> WarningsOf(ResultFolder folder, Sweep sweep) =>
        [.. Part.AllDirectoriesOf(sweep.Settings).SelectMany(directory => Inventory.WithEarlier(folder, directory).Warnings)];

    /// <summary>Why this process alone cannot make the sweep's largest run; null if it can.</summary>
    public static string? LackOfMemory(Sweep sweep, Allocation own)
    {
        long BytesAt(int index) => new Shard(sweep.Settings, [Batch.Of(sweep.Settings, [sweep.Grid[index]], 0, 1)]).Bytes;

        var (bytes, largest) = ParallelEnumerable.Range(0, (int)sweep.Grid.Count).Max(index => (BytesAt(index), index));
        return bytes <= own.MemoryBytes
            ? null
            : $"A run at {sweep.Grid[largest]} needs {Quantities.Bytes(bytes)} of memory, and this process may use {Quantities.Bytes(own.MemoryBytes)}. "
                + "Use a smaller size, record less, or use a larger machine.";
    }
}
