using Akka.Actor;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Does all of the coordinator's work on the disk, in order and on a thread of its own. After one failure it does no more.</summary>
internal sealed class Storekeeper : ReceiveActor
{
    private readonly HeadOptions options;
    private readonly RunSettings settings;
    private readonly PartWriter writer;
    private readonly Lazy<CheckpointStore> checkpoints;
    private bool hasFailed;

    public Storekeeper(HeadOptions options, Journal journal)
    {
        (this.options, settings) = (options, options.Sweep.Settings);
        writer = new PartWriter(options.Folder, settings, journal.ConfirmLock);
        checkpoints = new(() => new CheckpointStore(options.Folder, settings, options.Notify));

        Answer<Open>(open => OpenFolder(open.Journalled));
        Answer<Sheaf>(sheaf => new Written(new PartsChanged(writer.Write(sheaf.Runs, sheaf.Timings), [])));
        Answer<Discard>(discard =>
        {
            foreach (var shard in discard.Shards) checkpoints.Value.Delete(shard);
            return null;
        });
        Answer<Keep>(keep =>
        {
            checkpoints.Value.Save(keep.Checkpoint.Shard, keep.Checkpoint.RunsDone, keep.Payload);
            return new Kept(keep.Payload.Length);
        });
        Answer<Fetch>(ReadChunk);
        Answer<SweepStatus>(status =>
        {
            journal.ConfirmLock();
            status.Write(options.Folder);
            return new Shown();
        });
        Answer<Refine>(_ => new Refined(options.Refine!()));
        Answer<Close>(close =>
        {
            DropFinished(close.Ledger);
            var (added, removed) = SumsMerger.Merge(options.Folder, settings, writer);
            return new Closed(new PartsChanged(added, removed));
        });
    }

    public sealed record Open(IReadOnlySet<Part> Journalled);

    public sealed record Opened(Reconciliation Found, Extent Extent, Tally Tally, IReadOnlyList<(Shard Shard, double RunsDone)> Resumable);

    public sealed record Written(PartsChanged Change);

    public sealed record Discard(IReadOnlyList<ulong> Shards);

    public sealed record Keep(Holding Checkpoint, Payload Payload);

    public sealed record Kept(long Bytes);

    public sealed record Shown;

    public sealed record Refine;

    public sealed record Refined(Extent Extent);

    /// <param name="Ledger">No longer changed by the coordinator.</param>
    public sealed record Close(Ledger Ledger);

    public sealed record Closed(PartsChanged Change);

    public sealed record Failed(Exception Cause);

    private void Answer<T>(Func<T, object?> work) => Receive<T>(message =>
    {
        if (hasFailed) return;
        try
        {
            if (work(message) is { } answer) Sender.Tell(answer, Context.Parent);
        }
        catch (Exception failure)
        {
            hasFailed = true;
            Context.Parent.Tell(new Failed(failure));
        }
    });

    private Opened OpenFolder(IReadOnlySet<Part> journalled)
    {
        var folder = options.Folder;
        if (Directory.Exists(folder.State("tmp")))
            foreach (var leftover in Directory.GetFiles(folder.State("tmp"))) File.Delete(leftover);
        var found = Reconciliation.Of(folder, settings, journalled, options.Notify);
        FolderCheck.NotePluginBuild(folder, settings.Model, options.Notify);
        new SweepOrigin(options.Sweep.Name, options.Sweep.Source).Write(folder);
        folder.WriteText(ResultFolder.SweepFileName, SweepWriter.Resolved(options.Sweep));

        var extent = options.Refine?.Invoke() ?? Extent.Of(options.Sweep);
        return new Opened(found, extent, found.Ledger.Count(extent), Resumable(DropFinished(found.Ledger), extent));
    }

    /// <returns>The checkpointed shards that are still of use.</returns>
    private List<(Shard Shard, double RunsDone)> DropFinished(Ledger ledger)
    {
        var shards = checkpoints.Value.Shards().ToLookup(entry => entry.Shard.Runs.All(run => ledger.IsDone(run.Id)));
        foreach (var (shard, _) in shards[true]) checkpoints.Value.Delete(shard.Id);
        return [.. shards[false]];
    }

    /// <summary>Those that lie wholly within the extent; of two that overlap, the one with more work in it.</summary>
    private List<(Shard, double)> Resumable(List<(Shard Shard, double RunsDone)> shards, Extent extent)
    {
        if (shards.Count == 0) return [];
        var replicas = shards.SelectMany(entry => entry.Shard.Runs).Select(run => run.Id.Ensemble).Distinct().ToDictionary(ensemble => ensemble, _ => 0);
        foreach (var demand in extent.Demands)
            if (RunId.EnsembleOf(settings, demand.Point) is var ensemble && replicas.ContainsKey(ensemble)) replicas[ensemble] = demand.Replicas;

        var (resumable, taken) = (new List<(Shard, double)>(), new HashSet<RunId>());
        foreach (var entry in shards.OrderByDescending(entry => entry.RunsDone))
        {
            var runs = entry.Shard.Runs.Select(run => run.Id).ToList();
            if (runs.Any(run => run.Replica >= replicas[run.Ensemble] || taken.Contains(run))) continue;
            taken.UnionWith(runs);
            resumable.Add(entry);
        }
        return resumable;
    }

    private Fetched ReadChunk(Fetch fetch)
    {
        var store = checkpoints.Value;
        if (fetch.Name is not null && store.ReadChunk(fetch.Shard, fetch.Name, fetch.Index) is var (next, total))
            return new Fetched(fetch.Shard, fetch.Name, fetch.Index, total, next);
        return store.Furthest(fetch.Shard) is { } name && store.ReadChunk(fetch.Shard, name, 0) is var (first, chunks)
            ? new Fetched(fetch.Shard, name, 0, chunks, first)
            : new Fetched(fetch.Shard, null, 0, 0, []);
    }
}
