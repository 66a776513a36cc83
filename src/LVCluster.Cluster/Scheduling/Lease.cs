namespace LVCluster.Cluster;

/// <summary>One worker's hold on a shard. It lasts as long as the worker's heartbeats list it.</summary>
internal sealed class Lease(OpenShard work, ConnectedWorker holder, double runsDone, TimeSpan since)
{
    private float seconds;

    public OpenShard Work { get; } = work;

    public ConnectedWorker Holder { get; } = holder;

    public TimeSpan Since { get; } = since;

    public double RunsDone { get; private set; } = runsDone;

    public TimeSpan ProgressedAt { get; private set; } = since;

    /// <summary>When it came past the place at which an earlier worker died with this shard.</summary>
    public TimeSpan? PassedCrashAt { get; set; }

    /// <summary>Measured time over estimated time, since a model's estimate can be far off. Null until it has made progress.</summary>
    public double? Slowness => seconds > 0 && RunsDone > 0 ? seconds / Work.Shard.SecondsUpTo(RunsDone) : null;

    public ShardProgress Progress => new(Work.Shard.Id, RunsDone, seconds);

    public double RunsPerSecond => seconds > 0 ? RunsDone / seconds : 0;

    public void Hear(ShardProgress progress, TimeSpan now)
    {
        if (progress.RunsDone > RunsDone) ProgressedAt = now;
        (RunsDone, seconds) = (Math.Clamp(progress.RunsDone, 0, Work.Shard.RunCount), progress.Seconds);
    }

    public LeaseStatus Status(TimeSpan now) =>
        new($"{Work.Shard}", Holder.Hello.Name, Work.Needed, Math.Min(1, RunsDone / Work.Needed), (now - Since).TotalSeconds);
}
