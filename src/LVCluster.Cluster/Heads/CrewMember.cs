namespace LVCluster.Cluster;

/// <summary>A worker as its head knows it.</summary>
/// <param name="isLocal">Whether these are the head's own threads.</param>
internal sealed class CrewMember(Hello hello, bool isLocal, TimeSpan now)
{
    public Hello Hello { get; } = hello;

    public bool IsLocal { get; } = isLocal;

    public TimeSpan LastHeard { get; set; } = now;

    public Dictionary<ulong, Lease> Leases { get; } = [];

    /// <summary>Shards that it still works on although another worker has finished them.</summary>
    public HashSet<ulong> Overtaken { get; } = [];

    /// <summary>Whether it last asked for more than it got.</summary>
    public bool IsHungry { get; set; }

    public long DoneRuns { get; set; }

    public RateMeter Rate { get; } = new();

    public WorkerStatus Status(TimeSpan now)
    {
        Rate.Observe(now, DoneRuns + Leases.Values.Sum(lease => lease.RunsDone));
        return new WorkerStatus(Hello.Name, Hello.Threads, Hello.MemoryBytes, Leases.Count, DoneRuns, Rate.PerSecond, (now - LastHeard).TotalSeconds);
    }
}

/// <summary>One worker's hold on a shard. It lasts as long as the worker's reports list it.</summary>
internal sealed class Lease(Sweeps.Shard shard, CrewMember holder, TimeSpan since)
{
    public Sweeps.Shard Shard { get; } = shard;

    public CrewMember Holder { get; } = holder;

    public TimeSpan Since { get; } = since;

    public double RunsDone { get; set; }

    public LeaseStatus Status(TimeSpan now) => new($"s{Shard.Id:x16}", Holder.Hello.Name, Shard.RunCount, RunsDone / Shard.RunCount, (now - Since).TotalSeconds);
}
