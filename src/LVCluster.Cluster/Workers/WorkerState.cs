using System.Collections.Concurrent;
using System.Diagnostics;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A worker's jobs, and the <see cref="Outbox"/> that they fill. It outlives each connection to a head, so that the engines keep
/// running while the worker looks for the next one. One actor at a time uses it.
/// </summary>
internal sealed class WorkerState : IDisposable
{
    /// <summary>In letters, so that a heartbeat fits its frame.</summary>
    private const int LongestRemark = 600;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(10);

    private readonly Allocation allocation;
    private readonly ModelCatalog models;
    private readonly Action<string> notify;
    private readonly IEngines engines;
    private readonly ConcurrentQueue<JobEvent> events = new();
    private readonly List<Job> jobs = [];
    private readonly HashSet<string> warned = [];
    private string? sweep;
    private RunSettings? settings;
    private bool isLocal, hasLeft;

    /// <param name="engines">Null for real threads.</param>
    public WorkerState(Allocation allocation, ModelCatalog models, Action<string> notify, IEngines? engines = null)
    {
        (this.allocation, this.models, this.notify) = (allocation, models, notify);
        this.engines = engines ?? new EngineThreads(allocation.Threads);
        Outbox = new Outbox(this.engines.Release);
    }

    public Hello Hello => field ??= new(
        Hello.CurrentProtocol, Guid.NewGuid(), Node.ProcessName, allocation.Threads, allocation.MemoryBytes, WorkerAbilities.Of(models));

    /// <summary>Called on an engine thread when there is something to <see cref="Collect"/>.</summary>
    public Action OnDelivery { get; set; } = () => { };

    public Outbox Outbox { get; }

    /// <summary>For the head, as are <see cref="Unusable"/>. Whoever has delivered them removes them.</summary>
    public List<string> Warnings { get; } = [];

    public List<UnusableCheckpoint> Unusable { get; } = [];

    public Job? NextAwaitingCheckpoint => jobs.Find(job => job.AwaitsCheckpoint);

    public bool IsEmpty => jobs.Count == 0 && Outbox.IsEmpty;

    public bool SeesSweepDone => engines.SeesSweepDone;

    /// <inheritdoc cref="IEngines.WrittenBytes"/>
    public long WrittenBytes => engines.WrittenBytes;

    /// <summary>Results that pile up hold back new work, which is how a slow disk on the head slows the workers.</summary>
    public int Wanted => Outbox.Results.Count > allocation.Threads ? 0 : allocation.Threads - jobs.Count;

    public long FreeBytes => allocation.MemoryBytes - jobs.Sum(job => job.Shard.Bytes) - Outbox.Bytes;

    public IReadOnlyList<ShardProgress> Holdings => [.. Held.Select(job => job.Progress)];

    /// <summary>A shard counts as held until its last output has reached the head. A heartbeat has room for only so many.</summary>
    private IEnumerable<Job> Held =>
        jobs.Concat(Outbox.Jobs).Where(job => !job.IsDropped).DistinctBy(job => job.Shard.Id).Take(2 * Allocation.MostThreads);

    /// <summary>Offers a new head of the same sweep all that the last one did not commit, or forgets the work of another sweep.</summary>
    /// <param name="isLocal">Whether the head is this very process.</param>
    public void Serve(Welcome welcome, byte[] encodedSettings, string sharedFolder, bool isLocal)
    {
        Outbox.ResendUncommitted();
        if (sweep != welcome.Sweep)
        {
            foreach (var job in jobs.ToList()) Cut(job.Shard.Id, 0);
            Outbox.DropUnsent();
            settings = ShardCodec.DecodeSettings(encodedSettings, models);
        }
        (sweep, this.isLocal) = (welcome.Sweep, isLocal);
        engines.Serve(welcome, settings!, sharedFolder, isLocal ? _ => { } : notify);
    }

    public void Take(Grant grant)
    {
        var job = new Job(ShardCodec.DecodeShard(grant.Shard, settings!), grant.Checkpoint);
        if (jobs.Any(held => held.Shard.Id == job.Shard.Id && !held.IsDropped)) return;
        jobs.Add(job);
        Start(job, null);
    }

    public void Start(Job job, Payload? checkpoint)
    {
        (job.AwaitsCheckpoint, job.Fetched) = (false, checkpoint);
        engines.Start(job, Deliver);
    }

    /// <summary>Ends a job whose checkpoint is of no use. The head deletes that, and gives the shard out again.</summary>
    public void GiveBack(Job job, string reason)
    {
        job.AwaitsCheckpoint = false;
        jobs.Remove(job);
        Unusable.Add(new UnusableCheckpoint(job.Checkpoint!.Value, Spelling.Show(reason, LongestRemark)));
    }

    public Definition? Define(ulong shard)
    {
        var job = Held.FirstOrDefault(job => job.Shard.Id == shard);
        return job is null ? null : new Definition(Hello.Worker, ShardCodec.Encode(job.Shard), job.Limit);
    }

    /// <inheritdoc cref="Cluster.Cut"/>
    public void Cut(ulong shard, int runs)
    {
        foreach (var job in jobs.Where(job => job.Shard.Id == shard && !job.IsDropped)) job.Limit = runs;
        if (runs > 0) return;
        Outbox.DropCheckpointsOf(shard);
        RemoveAwaiting(job => job.IsDropped);
    }

    public void PauseAll()
    {
        RemoveAwaiting(_ => true);
        foreach (var job in jobs) job.IsPausing = true;
    }

    /// <summary>Takes in what the engine threads have delivered.</summary>
    /// <returns>Whether the head should hear of it before the next heartbeat.</returns>
    public bool Collect()
    {
        var before = (jobs.Count, Warnings.Count);
        while (events.TryDequeue(out var item))
        {
            switch (item)
            {
                case JobEvent.Checkpointed(_, var output):
                    Queue(output);
                    break;
                case JobEvent.Ended(var job, var output):
                    jobs.Remove(job);
                    if (output is not null) Queue(output);
                    break;
                case JobEvent.NeedsCheckpoint(var job):
                    job.AwaitsCheckpoint = true;
                    RemoveAwaiting(waiting => waiting.IsDropped || waiting.IsPausing);
                    break;
                case JobEvent.CannotResume(var job, var reason):
                    GiveBack(job, reason);
                    break;
                case JobEvent.Warning(_, var text):
                    Warn(text);
                    break;
            }
        }
        return before != (jobs.Count, Warnings.Count);
    }

    /// <summary>The head has answered the whole of an upload.</summary>
    public void Sent(JobOutput output, UploadReply reply)
    {
        if (output.Kind == UploadKind.Result) Outbox.ResultArrived(output, reply.Receipt);
        else if (Outbox.CheckpointArrived(output))
        {
            output.Job.HasUnsentCheckpoint = false;
            if (reply.State == UploadState.Complete) output.Job.SavedRuns = output.Subject.RunsDone();
            else SendThroughHead(output);
        }
    }

    /// <summary>For a worker that ends with no head to hand its shards to: checkpoints them, in case it sees the result folder.</summary>
    public void SaveWithoutHead(TimeSpan grace)
    {
        if (hasLeft) return;
        PauseAll();
        var (watch, patience) = (Stopwatch.StartNew(), new StopPatience(grace, TimeSpan.Zero));
        while (engines.SeesFolder && jobs.Count > 0 && !patience.HasRunOut(WrittenBytes, watch.Elapsed))
        {
            Thread.Sleep(PollInterval);
            Collect();
        }
        Leave("No head is there to take them.");
    }

    /// <summary>Says what is lost if the worker ends now.</summary>
    /// <returns>The shards that are not saved.</returns>
    public IReadOnlyList<ShardProgress> Leave(string remedy)
    {
        hasLeft = true;
        var unsaved = Held.Where(job => job.Progress.RunsDone > job.SavedRuns).Select(job => (job.Progress, job.SavedRuns)).ToList();
        if (UnsavedWork.Describe(unsaved) is { } loss) notify($"Warning: {loss} {remedy}");
        return [.. unsaved.Select(shard => shard.Progress)];
    }

    public void Dispose() => engines.Dispose();

    private void Queue(JobOutput output)
    {
        if (output.Kind == UploadKind.CheckpointInFolder) output.Job.SavedRuns = output.Subject.RunsDone();
        Outbox.Add(output);
    }

    private void SendThroughHead(JobOutput output)
    {
        Warn("Warning: the head does not see a checkpoint that a worker wrote into the result folder, so it goes through the head.");
        output.Job.SavedRuns = 0;
        if (engines.TakeBack(output.Subject) is { } payload) Queue(output with { Kind = UploadKind.LastCheckpoint, Payload = payload });
        else Warn($"Warning: a checkpoint of shard {output.Job.Shard} has vanished from the result folder.");
    }

    private void Warn(string text)
    {
        if (!warned.Add(text)) return;
        Warnings.Add(Spelling.Show(text, LongestRemark));
        if (!isLocal) notify(text);
    }

    private void RemoveAwaiting(Predicate<Job> isUnwanted)
    {
        foreach (var job in jobs.FindAll(job => job.AwaitsCheckpoint && isUnwanted(job)))
        {
            job.AwaitsCheckpoint = false;
            jobs.Remove(job);
        }
    }

    private void Deliver(JobEvent item)
    {
        events.Enqueue(item);
        OnDelivery();
    }
}
