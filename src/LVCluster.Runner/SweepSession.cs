using LVCluster.Analysis;
using LVCluster.Cluster;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Runner;

/// <param name="Status">Null for a head that was stopped before it became active.</param>
internal sealed record SessionEnding(SweepStatus? Status, Findings? Findings);

/// <summary>Joins the cluster to the analysis, which know nothing of each other: refinement during a sweep, and the report after it.</summary>
internal static class SweepSession
{
    public static ResultFolder FolderOf(Sweep sweep, string? given) =>
        given is not null && string.IsNullOrWhiteSpace(given)
            ? throw new BadInputException("--out is empty. Name a folder, or leave the option out.")
            : new(given ?? Path.Combine("results", sweep.Name));

    /// <param name="onRunsEnded">Called once the runs have ended, before the report is written.</param>
    public static async Task<SessionEnding> RunAsync(HeadOptions options, CancellationToken stop, Action? onRunsEnded = null)
    {
        var (sweep, folder) = (options.Sweep, options.Folder);
        if (options.Listen is null) DemandMemory(sweep, options.Own);
        using var head = new Head(sweep.Threshold?.Tolerance is null ? options : options with { Refine = () => Refinement.Plan(sweep, folder) });
        var warmUp = sweep.Runs == 1 ? Task.CompletedTask : Task.Run(SweepReport.WarmUp, CancellationToken.None);
        var status = await head.RunAsync(stop).ConfigureAwait(false);
        onRunsEnded?.Invoke();
        await warmUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return new SessionEnding(status, status is null ? null : SweepReport.Write(sweep, folder));
    }

    /// <summary>The sweep that a folder holds, as its last head wrote it down.</summary>
    public static Sweep SweepOf(ResultFolder folder, Models.ModelCatalog models)
    {
        if (!File.Exists(folder[ResultFolder.SweepFileName]))
            throw new BadInputException($"{folder.Name} has no {ResultFolder.SweepFileName}. Run the sweep into it again, which computes only what is missing.");
        var sweep = SweepFile.Read(Path.Combine(folder.Name, ResultFolder.SweepFileName), [], models);
        var origin = SweepOrigin.Read(folder);
        return sweep with { Name = origin?.Name ?? Path.GetFileName(Path.TrimEndingDirectorySeparator(folder.Root)), Source = origin?.Source ?? sweep.Source };
    }

    private static void DemandMemory(Sweep sweep, Allocation own)
    {
        var (point, bytes) = sweep.Grid.Sample(256).Append(sweep.Grid[sweep.Grid.Count - 1])
            .Select(point => (Point: point, new Shard(sweep.Settings, [Batch.Of(sweep.Settings, [point], 0, 1)]).Bytes)).MaxBy(run => run.Bytes);
        if (bytes <= own.MemoryBytes) return;
        throw new BadInputException(
            $"A run at {point} needs {Quantities.Bytes(bytes)} of memory, and this process may use {Quantities.Bytes(own.MemoryBytes)}. Use a smaller size, record less, or use a larger machine.");
    }
}
