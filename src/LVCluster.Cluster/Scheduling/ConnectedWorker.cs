namespace LVCluster.Cluster;

/// <summary>A worker as its head knows it.</summary>
/// <param name="isLocal">Whether these are the head's own threads.</param>
internal sealed class ConnectedWorker(Hello hello, bool isLocal, TimeSpan now)
{
    public Hello Hello { get; } = hello;

    public bool IsLocal { get; } = isLocal;

    public TimeSpan LastHeard { get; set; } = now;

    public Dictionary<ulong, Lease> Leases { get; } = [];

    /// <summary>Shards that it is told to drop, for as long as it lists them.</summary>
    public HashSet<ulong> Dropping { get; } = [];

    /// <inheritdoc cref="Heartbeat.Saving"/>
    public long Saving { get; set; }

    /// <summary>What it last asked for and did not get. Until it asks, all of its threads.</summary>
    public int IdleThreads { get; set; } = hello.Threads;

    public long FreeBytes { get; set; } = hello.MemoryBytes;

    /// <summary>The <see cref="ShardQueue.Version"/> in which it last found nothing to take.</summary>
    public long FoundNothingIn { get; set; } = -1;

    public long DoneRuns { get; set; }

    public RateMeter Rate { get; } = new();

    public WorkerStatus Status(TimeSpan now)
    {
        Rate.Observe(now, DoneRuns + Leases.Values.Sum(lease => lease.RunsDone));
        var silentSeconds = (now - LastHeard).TotalSeconds;
        return new WorkerStatus(Hello.Name, Hello.Threads, Hello.MemoryBytes, Leases.Count, DoneRuns, Rate.PerSecond, silentSeconds);
    }
}
