using System.Collections.Concurrent;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A worker's engine threads, jobs and undelivered results. It outlives each connection to a head, so that the
/// engines keep running while the worker looks for the next one. One actor at a time uses it.
/// </summary>
internal sealed class Workshop(Allocation allocation, ModelCatalog models, Action<string> notify) : IDisposable
{
    /// <summary>Results that a head has received are kept until it commits them, in case it dies; but no more than this.</summary>
    private const long MostSpareBytes = 64 << 20;

    private readonly BlockingCollection<Job> ready = [];
    private readonly CancellationTokenSource closing = new();
    private readonly ConcurrentQueue<Parcel> delivered = new();
    private readonly List<Job> jobs = [];
    private readonly List<Parcel> outbox = [];
    private readonly Queue<(long Receipt, Parcel Parcel)> uncommitted = new();
    private Welcome? terms;
    private RunSettings? settings;
    private long spareBytes;
    private int threads;

    public Hello Hello => field ??= new(
        Hello.CurrentProtocol, Guid.NewGuid(), Node.ProcessName, allocation.Threads, allocation.MemoryBytes, models.Models.ToDictionary(model => model.Name, ModelBuild.Describe));

    /// <summary>Called on an engine thread when there is something to <see cref="Collect"/>.</summary>
    public Action OnDelivery { get; set; } = () => { };

    /// <summary>The first in line for the head.</summary>
    public Parcel? NextParcel => outbox.Count == 0 ? null : outbox[0];

    public Job? NextAwaitingCheckpoint => jobs.Find(job => job.AwaitsCheckpoint);

    public bool IsEmpty => jobs.Count == 0 && outbox.Count == 0;

    /// <summary>Results that pile up hold back new work, which is how a slow disk on the head slows the workers.</summary>
    public int Wanted => outbox.Count > allocation.Threads ? 0 : allocation.Threads - jobs.Count;

    public long FreeBytes => allocation.MemoryBytes - jobs.Sum(job => job.Shard.Bytes) - outbox.Where(parcel => parcel.IsLast).Sum(parcel => parcel.Payload!.Length);

    /// <summary>A shard counts as held until its last parcel has reached the head.</summary>
    public IReadOnlyList<Holding> Holdings =>
        [.. jobs.Concat(outbox.Select(parcel => parcel.Job)).Where(job => !job.IsDropped).Select(job => job.Holding).DistinctBy(holding => holding.Shard).Take(2 * Allocation.MostThreads)];

    /// <summary>Offers a new head of the same sweep all that the last one did not commit, or forgets the work of another sweep.</summary>
    public void Serve(Welcome welcome)
    {
        outbox.AddRange(uncommitted.Select(entry => entry.Parcel));
        uncommitted.Clear();
        spareBytes = 0;
        if (terms?.Sweep != welcome.Sweep)
        {
            foreach (var job in jobs.ToList()) Drop(job.Shard.Id);
            outbox.Clear();
            settings = ShardCodec.DecodeSettings(welcome.Settings, models);
        }
        terms = welcome;
    }

    public void Take(Grant grant)
    {
        var job = new Job(ShardCodec.DecodeShard(grant.Shard, settings!), grant.HasCheckpoint);
        if (jobs.Any(held => held.Shard.Id == job.Shard.Id && !held.IsDropped)) return;
        jobs.Add(job);
        if (!job.AwaitsCheckpoint) Start(job, null);
    }

    public void Start(Job job, Payload? checkpoint)
    {
        (job.AwaitsCheckpoint, job.ResumeFrom) = (false, checkpoint);
        for (; threads < Math.Min(jobs.Count, allocation.Threads); threads++)
            new Thread(RunJobs) { IsBackground = true, Name = $"engine {threads}" }.Start();
        ready.Add(job);
    }

    public void Drop(ulong shard)
    {
        foreach (var job in jobs.Where(job => job.Shard.Id == shard)) job.Drop();
        jobs.RemoveAll(job => job.IsDropped && job.AwaitsCheckpoint);
    }

    public void PauseAll()
    {
        jobs.RemoveAll(job => job.AwaitsCheckpoint);
        foreach (var job in jobs) job.Pause();
    }

    /// <summary>Moves what the engine threads have delivered into the outbox.</summary>
    public void Collect()
    {
        while (delivered.TryDequeue(out var parcel))
        {
            if (parcel.IsLast) jobs.Remove(parcel.Job);
            if (parcel.Payload is not null && !parcel.Job.IsDropped) outbox.Add(parcel);
        }
    }

    /// <summary>The head has all of <see cref="NextParcel"/>.</summary>
    public void Sent(long receipt)
    {
        var parcel = outbox[0];
        outbox.RemoveAt(0);
        parcel.Job.CheckpointSent();
        if (!parcel.IsResult) return;
        uncommitted.Enqueue((receipt, parcel));
        spareBytes += parcel.Payload!.Length;
        Committed(0);
    }

    public void Committed(long through)
    {
        while (uncommitted.TryPeek(out var oldest) && (oldest.Receipt <= through || spareBytes > MostSpareBytes))
            spareBytes -= uncommitted.Dequeue().Parcel.Payload!.Length;
    }

    /// <summary>Lets the engine threads end after their current slice.</summary>
    public void Dispose() => closing.Cancel();

    private void RunJobs()
    {
        try
        {
            foreach (var job in ready.GetConsumingEnumerable(closing.Token))
            {
                using var dropping = closing.Token.Register(job.Drop);
                job.Run(terms!.CheckpointEvery, Deliver, notify);
            }
        }
        catch (OperationCanceledException)
        {
            // The workshop has closed.
        }
    }

    private void Deliver(Parcel parcel)
    {
        delivered.Enqueue(parcel);
        OnDelivery();
    }
}
