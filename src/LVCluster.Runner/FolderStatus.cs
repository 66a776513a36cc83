using LVCluster.Analysis;
using LVCluster.Cluster;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Runner;

internal static class FolderStatus
{
    /// <summary>What the running head says of itself, or else what the folder's parts really hold.</summary>
    public static SweepStatus Of(ResultFolder folder, ModelCatalog models)
    {
        var isLive = FolderLease.IsAlive(folder);
        var last = SweepStatus.Read(folder);
        if (isLive && last is { State: SweepState.Running }) return last;

        // A head that has only just started has not written its sweep down yet.
        if (!File.Exists(folder[ResultFolder.SweepFileName]) && FolderMark.Read(folder) is { } mark)
            return new SweepStatus(isLive ? SweepState.Running : SweepState.Stopped, mark.Model.Name, 0, 0, 0);

        // Without a plug-in's model the runs cannot be counted, and the head's last word must do.
        if (last is not null && models.Find(last.Model) is null && FolderMark.Read(folder) is not { Model.Definition.Length: > 0 })
            return last with { State = last.State == SweepState.Running ? SweepState.Stopped : last.State, Workers = [], Leases = [] };

        var sweep = SweepSession.SweepOf(folder, models);
        var ledger = Reconciliation.LedgerOf([.. Part.AllDirectoriesOf(sweep.Settings).Select(directory => Inventory.WithEarlier(folder, directory))]);
        var extent = Refinement.Plan(sweep, folder);
        var counts = ledger.Count(extent);
        var failed = Math.Min(last?.FailedRuns ?? 0, counts.Total - counts.Done);
        var state = isLive ? SweepState.Running : StateWithoutHead(counts, failed);
        // A head that stopped in good order had checkpointed all that it counted as under way.
        var stoppedInOrder = last is { State: SweepState.Stopped } && (last.TotalRuns, last.DoneRuns) == (counts.Total, counts.Done);
        return new SweepStatus(state, sweep.Model.Name, counts.Total, counts.Done, failed)
        {
            OtherRuns = counts.Outside,
            NewRuns = last?.NewRuns ?? 0,
            Progress = stoppedInOrder ? last!.Progress : (counts.Done + failed) * (counts.Done < counts.Total ? extent.Search?.Share ?? 1 : 1) / counts.Total,
            Search = extent.Search,
            UpdatedAt = last?.UpdatedAt ?? DateTime.UtcNow,
            LostWorkers = last?.LostWorkers ?? 0,
            Failures = failed > 0 ? last!.Failures : [],
        };
    }

    private static SweepState StateWithoutHead(RunCounts counts, long failed)
    {
        if (counts.Done == counts.Total) return SweepState.Done;
        return counts.Done + failed == counts.Total ? SweepState.Failed : SweepState.Stopped;
    }
}
