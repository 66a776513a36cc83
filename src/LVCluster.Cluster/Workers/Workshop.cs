using System.Collections.Concurrent;
using System.Diagnostics;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A worker's jobs, and what they have made that the head does not have yet. It outlives each connection to a head, so that
/// the engines keep running while the worker looks for the next one. One actor at a time uses it.
/// </summary>
internal sealed class Workshop(Allocation allocation, ModelCatalog models, Action<string> notify, IEngines? engines = null) : IDisposable
{
    /// <summary>Results that a head has received are kept until it commits them, in case it dies; but no more than this.</summary>
    private const long MostSpareBytes = 64 << 20;

    private readonly IEngines engines = engines ?? new EngineThreads(allocation.Threads);
    private readonly ConcurrentQueue<JobNews> news = new();
    private readonly List<Job> jobs = [];
    private readonly List<Parcel> results = [], checkpoints = [];
    private readonly Queue<(long Receipt, Parcel Parcel)> uncommitted = new();
    private readonly HashSet<string> warned = [];
    private Welcome? terms;
    private RunSettings? settings;
    private long spareBytes;
    private bool isLocal, hasLeft;

    public Hello Hello => field ??= new(
        Hello.CurrentProtocol, Guid.NewGuid(), Node.ProcessName, allocation.Threads, allocation.MemoryBytes, models.Models.ToDictionary(model => model.Name, ModelBuild.Describe));

    /// <summary>Called on an engine thread when there is something to <see cref="Collect"/>.</summary>
    public Action OnDelivery { get; set; } = () => { };

    public IReadOnlyList<Parcel> Results => results;

    /// <summary>The latest of each job, in the order in which they were made.</summary>
    public IReadOnlyList<Parcel> Checkpoints => checkpoints;

    /// <summary>For the head, as are <see cref="Unusable"/>. Whoever has delivered them removes them.</summary>
    public List<string> Warnings { get; } = [];

    public List<UnusableCheckpoint> Unusable { get; } = [];

    public Job? NextAwaitingCheckpoint => jobs.Find(job => job.AwaitsCheckpoint);

    public bool IsEmpty => jobs.Count == 0 && results.Count == 0 && checkpoints.Count == 0;

    public bool SeesSweepDone => engines.SeesSweepDone;

    /// <summary>Results that pile up hold back new work, which is how a slow disk on the head slows the workers.</summary>
    public int Wanted => results.Count > allocation.Threads ? 0 : allocation.Threads - jobs.Count;

    public long FreeBytes => allocation.MemoryBytes - jobs.Sum(job => job.Shard.Bytes)
        - results.Concat(checkpoints.Where(parcel => parcel.Kind == UploadKind.LastCheckpoint)).Sum(parcel => parcel.Payload!.Length);

    public IReadOnlyList<Holding> Holdings => [.. Held.Select(job => job.Holding)];

    /// <summary>A shard counts as held until its last parcel has reached the head. A report has room for only so many.</summary>
    private IEnumerable<Job> Held => jobs.Concat(checkpoints.Concat(results).Select(parcel => parcel.Job))
        .Where(job => !job.IsDropped).DistinctBy(job => job.Shard.Id).Take(2 * Allocation.MostThreads);

    /// <summary>Offers a new head of the same sweep all that the last one did not commit, or forgets the work of another sweep.</summary>
    /// <param name="isLocal">Whether the head is this very process.</param>
    public void Serve(Welcome welcome, string sharedFolder, bool isLocal)
    {
        results.AddRange(uncommitted.Select(entry => entry.Parcel));
        uncommitted.Clear();
        spareBytes = 0;
        if (terms?.Sweep != welcome.Sweep)
        {
            foreach (var job in jobs.ToList()) Cut(job.Shard.Id, 0);
            results.Clear();
            RemoveCheckpoints(_ => true);
            settings = ShardCodec.DecodeSettings(welcome.Settings, models);
        }
        (terms, this.isLocal) = (welcome, isLocal);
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
        Unusable.Add(new UnusableCheckpoint(job.Checkpoint!.Value, reason));
    }

    public Definition? Define(ulong shard) =>
        Held.FirstOrDefault(job => job.Shard.Id == shard) is { } job ? new Definition(Hello.Worker, ShardCodec.Encode(job.Shard), job.Limit) : null;

    /// <inheritdoc cref="Cluster.Cut"/>
    public void Cut(ulong shard, int runs)
    {
        foreach (var job in jobs.Where(job => job.Shard.Id == shard && !job.IsDropped)) job.Limit = runs;
        if (runs > 0) return;
        RemoveCheckpoints(parcel => parcel.Subject.Shard == shard);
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
        while (news.TryDequeue(out var item))
        {
            switch (item)
            {
                case JobNews.Checkpointed(_, var parcel):
                    Queue(parcel);
                    break;
                case JobNews.Ended(var job, var parcel):
                    jobs.Remove(job);
                    if (parcel is not null) Queue(parcel);
                    break;
                case JobNews.NeedsCheckpoint(var job):
                    job.AwaitsCheckpoint = true;
                    RemoveAwaiting(waiting => waiting.IsDropped || waiting.IsPausing);
                    break;
                case JobNews.CannotResume(var job, var reason):
                    GiveBack(job, reason);
                    break;
                case JobNews.Warning(_, var text):
                    Warn(text);
                    break;
            }
        }
        return before != (jobs.Count, Warnings.Count);
    }

    /// <summary>The head has answered the whole of a parcel.</summary>
    public void Sent(Parcel parcel, UploadReply reply)
    {
        if (parcel.Kind == UploadKind.Result)
        {
            results.Remove(parcel);
            uncommitted.Enqueue((reply.Receipt, parcel));
            spareBytes += parcel.Payload!.Length;
            Committed(0);
        }
        else if (RemoveCheckpoints(sent => sent == parcel, haveArrived: true))
        {
            parcel.Job.HasUnsentCheckpoint = false;
            if (reply.State == UploadState.Complete) parcel.Job.SavedRuns = parcel.Subject.RunsDone();
            else SendThroughHead(parcel);
        }
    }

    public void Committed(long through)
    {
        while (uncommitted.TryPeek(out var oldest) && (oldest.Receipt <= through || spareBytes > MostSpareBytes))
            spareBytes -= uncommitted.Dequeue().Parcel.Payload!.Length;
    }

    /// <summary>For a worker that ends with no head to hand its shards to: checkpoints them, in case it sees the result folder.</summary>
    public void SaveWithoutHead(TimeSpan grace)
    {
        if (hasLeft) return;
        PauseAll();
        for (var watch = Stopwatch.StartNew(); engines.SeesFolder && jobs.Count > 0 && watch.Elapsed < grace; Collect()) Thread.Sleep(10);
        Leave("No head is there to take them.");
    }

    /// <summary>Says what is lost if the worker ends now.</summary>
    /// <returns>The shards that are not saved.</returns>
    public IReadOnlyList<Holding> Leave(string remedy)
    {
        hasLeft = true;
        var unsaved = Held.Where(job => job.Holding.RunsDone > job.SavedRuns).Select(job => (job.Holding, job.SavedRuns)).ToList();
        if (Unsaved.Describe(unsaved) is { } loss) notify($"Warning: {loss} {remedy}");
        return [.. unsaved.Select(shard => shard.Holding)];
    }

    public void Dispose() => engines.Dispose();

    private void Queue(Parcel parcel)
    {
        RemoveCheckpoints(earlier => earlier.Job == parcel.Job);
        if (parcel.Kind == UploadKind.CheckpointInFolder) parcel.Job.SavedRuns = parcel.Subject.RunsDone();
        if (parcel.Kind != UploadKind.Result) checkpoints.Add(parcel);
        else if (!parcel.Job.IsDropped) results.Add(parcel);
        RemoveCheckpoints(unwanted => unwanted.Job.IsDropped);
    }

    private bool RemoveCheckpoints(Predicate<Parcel> isGone, bool haveArrived = false)
    {
        foreach (var copy in checkpoints.FindAll(isGone).Select(parcel => parcel.Payload).OfType<Payload>()) engines.Release(copy, haveArrived);
        return checkpoints.RemoveAll(isGone) > 0;
    }

    private void SendThroughHead(Parcel parcel)
    {
        Warn("Warning: the head does not see the checkpoints that a worker writes into the result folder, so they go through the head.");
        parcel.Job.SavedRuns = 0;
        if (engines.TakeBack(parcel.Subject) is { } payload) Queue(parcel with { Kind = UploadKind.LastCheckpoint, Payload = payload });
        else Warn($"Warning: a checkpoint of shard {parcel.Job.Shard} has vanished from the result folder.");
    }

    private void Warn(string text)
    {
        if (!warned.Add(text)) return;
        Warnings.Add(text);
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

    private void Deliver(JobNews item)
    {
        news.Enqueue(item);
        OnDelivery();
    }
}
