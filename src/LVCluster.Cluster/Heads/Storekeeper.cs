using Akka.Actor;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Opens, fills and closes the result folder for the coordinator, in order and on a thread of its own. After one failure it does no more.</summary>
internal sealed class Storekeeper : ReceiveActor
{
    private readonly HeadOptions options;
    private readonly RunSettings settings;
    private readonly Welcome terms;
    private readonly PartWriter writer;
    private readonly CheckpointFiles checkpoints;
    private bool hasFailed;

    /// <param name="stop">Cuts short what can be left undone.</param>
    public Storekeeper(HeadOptions options, Journal journal, Welcome terms, CancellationToken stop)
    {
        (this.options, settings, this.terms) = (options, options.Sweep.Settings, terms);
        writer = new PartWriter(options.Folder, settings, journal.ConfirmLock);
        checkpoints = new CheckpointFiles(options.Folder, settings);

        Answer<Open>(open => OpenFolder(open.Journalled, stop));
        Answer<Sheaf>(sheaf => new Written(new PartsChanged(writer.Write(sheaf.Runs, sheaf.Timings), [])));
        Answer<SweepStatus>(status =>
        {
            journal.ConfirmLock();
            status.Write(options.Folder);
            return new Shown();
        });
        Answer<Refine>(_ => new Refined(RefinedExtent()));
        Answer<Close>(close =>
        {
            if (close.IsComplete)
            {
                SortCheckpoints(close.Ledger, Extent.Of(options.Sweep));
                WorkerMarks.MarkDone(options.Folder, terms.Sweep);
            }
            var (added, removed) = SumsMerger.Merge(options.Folder, settings, writer, stop);
            return new Closed(new PartsChanged(added, removed));
        });
    }

    public sealed record Open(IReadOnlySet<Part> Journalled);

    public sealed record Opened(Reconciliation Found, Extent Extent, Tally Tally, Resumption Resumption);

    public sealed record Written(PartsChanged Change);

    public sealed record Shown;

    public sealed record Refine;

    /// <param name="Extent">Null if a stop cut the planning short.</param>
    public sealed record Refined(Extent? Extent);

    /// <param name="Ledger">No longer changed by the coordinator.</param>
    public sealed record Close(Ledger Ledger, bool IsComplete);

    public sealed record Closed(PartsChanged Change);

    public sealed record Failed(Exception Cause);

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
            Context.Parent.Tell(new Failed(failure));
        }
    });

    private Opened OpenFolder(IReadOnlySet<Part> journalled, CancellationToken stop)
    {
        var folder = options.Folder.StoppedBy(stop);
        if (Directory.Exists(folder.State("tmp")))
            foreach (var leftover in Directory.GetFiles(folder.State("tmp"))) File.Delete(leftover);
        var found = Reconciliation.Of(folder, settings, journalled, options.Notify);
        FolderCheck.NotePluginBuild(folder, settings.Model, options.Notify);
        SweepHistory.TakeOn(folder, options.Sweep, options.Notify);
        WorkerMarks.Begin(folder, terms.Token);

        var extent = options.Refine?.Invoke() ?? Extent.Of(options.Sweep);
        stop.ThrowIfCancellationRequested();
        return new Opened(found, extent, found.Ledger.Count(extent), SortCheckpoints(found.Ledger, extent));
    }

    private Extent? RefinedExtent()
    {
        try
        {
            return options.Refine?.Invoke() ?? Extent.Of(options.Sweep);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>Deletes the checkpoints that are spent, and those whose very definition is damaged.</summary>
    private Resumption SortCheckpoints(Ledger ledger, Extent extent)
    {
        var found = new List<(CheckpointId, Shard)>();
        foreach (var generations in checkpoints.List().GroupBy(id => id.Shard).OrderBy(generations => generations.Key))
        {
            var left = generations.OrderByDescending(id => id.Progress).ToList();
            Shard? shard = null;
            while (left is [var furthest, ..] && checkpoints.Exists(furthest) && (shard = checkpoints.ShardOf(furthest)) is null)
            {
                checkpoints.Delete(furthest);
                left.RemoveAt(0);
                options.Notify(CheckpointIndex.FallbackNotice(furthest, "is damaged", hasEarlier: left.Count > 0));
            }
            if (shard is not null) found.AddRange(left.Select(id => (id, shard)));
        }

        var resumption = Resumption.Of(found, ledger, extent);
        foreach (var id in resumption.Spent) checkpoints.Delete(id);
        return resumption;
    }
}
