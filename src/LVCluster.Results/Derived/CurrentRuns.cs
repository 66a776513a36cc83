using System.Runtime.InteropServices;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>The runs of a folder's current sweep, stored or not. `current_runs.parquet` lists them, for a join on run_id.</summary>
internal sealed class CurrentRuns(Dictionary<ulong, int> replicas)
{
    public const string Name = "current_runs", FileName = $"{Name}.parquet";

    /// <summary>A sweep with more runs lists those that are stored when it is reported, and none in advance.</summary>
    public const int MostInAdvance = 4_000_000;

    public static IReadOnlyList<Column> Columns { get; } = [Schemas.RunId];

    public static CurrentRuns Of(Extent extent, CancellationToken stop = default)
    {
        var replicas = new Dictionary<ulong, int>((int)extent.Sweep.Grid.Count + extent.Refined.Count);
        foreach (var planned in extent.Points.Until(stop)) replicas[RunId.EnsembleOf(extent.Sweep.Settings, planned.Point)] = planned.Replicas;
        return new CurrentRuns(replicas);
    }

    /// <summary>For a reader that lacks the model.</summary>
    public static CurrentRuns Read(ResultFolder folder)
    {
        var replicas = new Dictionary<ulong, int>();
        using var input = new ParquetInput(folder[FileName]);
        foreach (var run in Enumerable.Range(0, input.RowGroupCount).SelectMany(input.RunIds))
        {
            ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(replicas, run.Ensemble, out _);
            count = Math.Max(count, run.Replica + 1);
        }
        return new CurrentRuns(replicas);
    }

    public static void Write(ResultFolder folder, RunSettings settings, IEnumerable<PlannedPoint> plannedPoints)
    {
        const int RowsInAGroup = 1 << 16;
        var ids = plannedPoints.SelectMany(planned =>
        {
            var ensemble = RunId.EnsembleOf(settings, planned.Point);
            return Enumerable.Range(0, planned.Replicas).Select(replica => new RunId(ensemble, replica).ToString());
        });
        folder.WriteTable(Name, Columns, ids.Chunk(RowsInAGroup).Select(group => new Table(Columns, [group])));
    }

    public bool Contains(RunId run) => run.Replica < replicas.GetValueOrDefault(run.Ensemble);

    /// <summary>Whether the sweep has this run's point and settings, but fewer replicas.</summary>
    public bool IsSurplus(RunId run) => replicas.TryGetValue(run.Ensemble, out var count) && run.Replica >= count;
}
