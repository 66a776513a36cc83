using Akka.Actor;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// The actor that opens, fills and closes the result folder for the coordinator, in order and on a thread of its own.
/// After one failure it does no more.
/// </summary>
internal sealed class ResultStore : ReceiveActor
{
    private readonly HeadOptions options;
    private readonly RunSettings settings;
    private readonly Journal journal;
    private readonly Welcome welcome;
    private readonly PartWriter writer;
    private readonly CheckpointFiles checkpoints;
    private bool hasFailed;

    /// <param name="stop">Cuts short what can be left undone.</param>
    public ResultStore(HeadOptions options, Journal journal, Welcome welcome, CancellationToken stop)
    {
        (this.options, settings, this.journal, this.welcome) = (options, options.Sweep.Settings, journal, welcome);
        writer = new PartWriter(options.Folder, settings, journal.ConfirmLock);
        checkpoints = new CheckpointFiles(options.Folder, settings);

        Answer<Open>(open => OpenFolder(open.Journalled, stop));
        Answer<Survey>(survey => SurveyFolder(survey, stop));
        Answer<Fetch>(fetch => new Fetched(fetch.Extent, ShelfOf(options.Folder, fetch.Extent).Fetch(), Shelf.CountRuns(options.Folder)));
        Answer<PendingResults>(pending => new Written(new PartsChanged(Added: writer.Write(pending.Runs, pending.Timings), Removed: [])));
        Answer<SweepStatus>(status =>
        {
            journal.ConfirmLock();
            status.Write(options.Folder);
            Shelf.NoteJournalled(options.Folder);
            return new StatusWritten();
        });
        Answer<Close>(close => CloseFolder(close.Ledger, close.IsComplete, stop));
    }

    /// <summary>Check the stored parts against the journal.</summary>
    public sealed record Open(IReadOnlySet<Part> Journalled);

    public sealed record Opened(Reconciliation Found);

    /// <summary>Give the folder to this sweep, and find what is stored and what is checkpointed of the first round.</summary>
    public sealed record Survey(Reconciliation Found, IReadOnlySet<Part> Journalled, Extent Extent);

    public sealed record Surveyed(Reconciliation Found, Extent Extent, RunCounts Counts, Resumption Resumption);

    /// <summary>Bring back the runs of a later round that an earlier sweep has left.</summary>
    public sealed record Fetch(Extent Extent);

    public sealed record Fetched(Extent Extent, IReadOnlyList<FetchedPart> Parts, long EarlierRuns);

    public sealed record Written(PartsChanged Change);

    public sealed record StatusWritten;

    /// <param name="Ledger">No longer changed by the coordinator.</param>
    public sealed record Close(Ledger Ledger, bool IsComplete);

    public sealed record Closed(PartsChanged Change);

    private void Answer<T>(Func<T, object> work) => Receive<T>(message =>
    {
        if (hasFailed) return;
        try
        {
            Context.Parent.Tell(work(message));
        }
        catch (Exception failure)
        {
            hasFailed = true;
            Context.Parent.Tell(new Coordinator.Failed(failure));
        }
    });

    private Opened OpenFolder(IReadOnlySet<Part> journalled, CancellationToken stop)
    {
        var folder = options.Folder.StoppedBy(stop);
        if (Directory.Exists(folder.State("tmp")))
            foreach (var leftover in Directory.GetFiles(folder.State("tmp"))) folder.Delete(leftover);
        var found = Reconciliation.Of(folder, settings, journalled, options.Notify);
        PluginCheck.Admit(folder, settings, options.Inform);
        WorkerMarks.Begin(folder, welcome.Token);
        return new Opened(found);
    }

    /// <summary>In this order a table's folder never has a run that `sweep.conf` lacks.</summary>
    private Surveyed SurveyFolder(Survey survey, CancellationToken stop)
    {
        var ((found, journalled, extent), folder) = (survey, options.Folder.StoppedBy(stop));
        var shelf = ShelfOf(folder, extent);
        var left = shelf.Clear();
        SweepHistory.TakeOn(folder, options.Sweep, options.Notify);
        if (shelf.Fetch().Count + left.Count > 0)
        {
            found = Reconciliation.Of(folder, settings, journalled, options.Notify);
            found = found with { Lost = [.. found.Lost.Union(left.Where(part => !File.Exists(folder[part.Path])))] };
        }
        stop.ThrowIfCancellationRequested();
        return new Surveyed(found, extent, found.Ledger.Count(extent) with { Outside = Shelf.CountRuns(folder) }, FindResumable(found.Ledger, extent));
    }

    private Shelf ShelfOf(ResultFolder folder, Extent extent) => new(folder, extent, journal.ConfirmLock, options.Notify);

    private Closed CloseFolder(Ledger ledger, bool isComplete, CancellationToken stop)
    {
        if (isComplete)
        {
            _ = FindResumable(ledger, Extent.Of(options.Sweep)); // for the checkpoints that it deletes
            WorkerMarks.MarkDone(options.Folder, welcome.Sweep);
        }
        Shelf.NoteJournalled(options.Folder);
        var (added, removed) = SumsMerger.Merge(options.Folder, settings, writer, stop);
        return new Closed(new PartsChanged(added, removed));
    }

    /// <summary>Deletes the checkpoints that are spent, and those whose very definition is damaged.</summary>
    private Resumption FindResumable(Ledger ledger, Extent extent)
    {
        var found = new List<(CheckpointId, Shard)>();
        foreach (var generations in checkpoints.List().GroupBy(id => id.Shard).OrderBy(generations => generations.Key))
        {
            var left = generations.OrderByDescending(id => id.Progress).ToList();
            Shard? shard = null;
            while (left is [var furthest, ..])
            {
                shard = checkpoints.ShardOf(furthest);
                if (shard is not null) break;
                left.RemoveAt(0);
                if (!checkpoints.Exists(furthest)) continue;
                checkpoints.Delete(furthest);
                options.Notify(CheckpointIndex.FallbackNotice(furthest, "is damaged", hasEarlier: left.Count > 0));
            }
            if (shard is not null) found.AddRange(left.Select(id => (id, shard)));
        }

        var resumption = Resumption.Of(found, ledger, extent);
        foreach (var id in resumption.Spent) checkpoints.Delete(id);
        return resumption;
    }
}
