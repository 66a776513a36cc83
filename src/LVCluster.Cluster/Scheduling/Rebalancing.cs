using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// Finds work for threads that the queue leaves idle, the cheapest remedy first: divide what waits, take back what has not
/// begun, restart a begun batch in parts, and copy a shard that is stalled or slow.
/// </summary>
internal sealed class Rebalancing(Assignments assignments, ClusterSettings config)
{
    /// <summary>Progress is given up, or a copy begun, only to end in this share of the time at most. Estimates are rough.</summary>
    private const double ClearlySooner = 0.8;

    private const int ResultsRemembered = 100;

    private readonly ShardQueue queue = assignments.Queue;
    private readonly Queue<double> recentSlowness = [];
    private List<Lease> stragglers = [];

    /// <summary>Measured time over estimated time, for a shard that has no measure of its own.</summary>
    public double UsualSlowness { get; private set; } = 1;

    /// <summary>What it costs to move work, in heartbeats and their answers.</summary>
    private double Overhead => config.RetryAfter.TotalSeconds;

    public void NoteResult(ShardResult result)
    {
        recentSlowness.Enqueue(result.Seconds / result.Shard.Seconds);
        if (recentSlowness.Count > ResultsRemembered) recentSlowness.Dequeue();
    }

    public void DivideWaiting(TimeSpan now)
    {
        var waiting = queue.Waiting.Count;
        if (waiting == 0 || queue.HasUnplanned) return;
        var present = assignments.Workers.Values.Where(worker => assignments.IsInTouch(worker, now));
        var idle = new IdleThreads(present.Select(worker => (worker.IdleThreads, worker.FreeBytes)));
        if (idle.Count <= waiting) return;

        var whole = queue.Waiting.Where(work => IsDivisible(work) && IsUntouched(work)).ToList();
        var steps = Division.Shorten(
            [.. whole.Select(work => (Divisible: (Shard?)work.Shard, work.Shard.Seconds, Slowness: 1.0))],
            idleThreads: bytes => idle.WithRoomFor(bytes) - waiting);
        foreach (var (work, divisions) in whole.Zip(steps).Reverse())
        {
            if (divisions.Count == 1) continue;
            queue.Close(work);
            queue.AddParts(work, divisions[^1].Parts, now);
        }
    }

    /// <summary>Called once a heartbeat.</summary>
    public void DivideLeased(TimeSpan now)
    {
        stragglers = [];
        var withoutWork = assignments.Workers.Values.Where(worker => worker.FoundNothingIn == queue.Version && assignments.IsInTouch(worker, now));
        var idle = new IdleThreads(withoutWork.Select(worker =>
        {
            var copies = SpareCopies(worker, now).ToList();
            return (worker.IdleThreads + copies.Count, worker.FreeBytes + copies.Sum(copy => copy.Work.Shard.Bytes));
        }));
        if (idle.Count == 0) return;

        var measured = assignments.Leases.Select(lease => lease.Slowness).OfType<double>().Concat(recentSlowness).Order().ToList();
        if (measured.Count > 0) UsualSlowness = measured[(measured.Count - 1) / 2]; // the median
        var running = assignments.Leases.Where(lease => !IsStalled(lease, now) && !IsSpare(lease, now) && SecondsLeft(lease) > Overhead).ToList();
        if (TakeBackUnbegun(running, idle, now) || RestartInParts(running, idle, now)) return;
        stragglers = [.. assignments.Leases.Where(lease => IsWorthCopying(lease, now)).OrderByDescending(SecondsLeft)];
    }

    /// <summary>The head's own threads copy nothing of a silent worker's, which one of its shards may have killed.</summary>
    public OpenShard? BackupFor(ConnectedWorker worker, TimeSpan now)
    {
        foreach (var lease in stragglers)
        {
            var work = lease.Work;
            var isOnlyCopy = work.Leases is [var only] && only == lease;
            var canHold = lease.Holder != worker && work.Shard.Bytes <= worker.FreeBytes && !worker.Dropping.Contains(work.Shard.Id);
            var isSafe = !worker.IsLocal || assignments.IsInTouch(lease.Holder, now);
            if (isOnlyCopy && canHold && isSafe) return work;
        }
        return null;
    }

    /// <summary>A worker's leases on shards that another is set to finish first.</summary>
    public IEnumerable<Lease> SpareCopies(ConnectedWorker worker, TimeSpan now) => worker.Leases.Values.Where(lease => IsSpare(lease, now));

    private static bool IsDivisible(OpenShard work) => work.Crashes.Suspicion <= 1;

    /// <summary>Neither cut short nor checkpointed.</summary>
    private bool IsUntouched(OpenShard work) => work.Needed == work.Shard.RunCount && assignments.Checkpoints.Furthest(work.Shard.Id) is null;

    private bool IsStalled(Lease lease, TimeSpan now) =>
        !assignments.IsInTouch(lease.Holder, now) || (lease.RunsDone < lease.Work.Needed && now - lease.ProgressedAt > config.BackupAfter);

    private bool IsSpare(Lease lease, TimeSpan now) =>
        lease.Work.Leases.Count > 1 && lease != lease.Work.Leases.MinBy(copy => (IsStalled(copy, now), SecondsLeft(copy)));

    private bool IsWorthCopying(Lease lease, TimeSpan now)
    {
        if (lease.Work.Leases.Count > 1 || lease.Work.Crashes.Deaths > 0 || now - lease.Since <= config.BackupAfter) return false;
        var hasStopped = IsStalled(lease, now) && now - lease.ProgressedAt > config.BackupAfter;
        var copySeconds = UsualSlowness * lease.Work.SecondsFrom(assignments.Checkpoints.RunsDone(lease.Work.Shard.Id));
        return hasStopped || copySeconds + Overhead < ClearlySooner * SecondsLeft(lease);
    }

    /// <summary>Each of the longest shards keeps its begun runs and an even share of the rest. No work is lost.</summary>
    private bool TakeBackUnbegun(List<Lease> running, IdleThreads idle, TimeSpan now)
    {
        int BegunThrough(Lease lease)
        {
            var positionAtNextHeartbeat = lease.RunsDone + lease.RunsPerSecond * config.Heartbeat.TotalSeconds;
            return lease.Work.Shard.EngineAt(positionAtNextHeartbeat).End;
        }

        var longest = running
            .Where(lease => IsDivisible(lease.Work) && SlownessOf(lease) * lease.Work.SecondsFrom(BegunThrough(lease)) > Overhead)
            .Where(lease => idle.WithRoomFor(lease.Work.Shard.SmallestBytes) > 0)
            .OrderByDescending(SecondsLeft).Take(idle.Count).ToList();
        foreach (var lease in longest)
        {
            var (work, shard) = (lease.Work, lease.Work.Shard);
            var threads = 1 + idle.Count / longest.Count;
            var evenShare = shard.PositionAfter(shard.SecondsUpTo(lease.RunsDone) + work.SecondsFrom(lease.RunsDone) / threads);
            var keep = Math.Max(BegunThrough(lease), shard.EngineAt(evenShare).Start);
            work.Slowness = SlownessOf(lease);
            queue.AddParts(work, [shard.Slice(keep, work.Needed)], now);
            work.Needed = keep;
        }
        return longest.Count > 0;
    }

    /// <summary>Gives up the progress of the batches that would end last, if the whole sweep then ends clearly sooner.</summary>
    private bool RestartInParts(List<Lease> running, IdleThreads idle, TimeSpan now)
    {
        if (running.Count == 0) return false;
        int StartOf(Lease lease) => lease.Work.Shard.EngineAt(lease.RunsDone).Start;
        Shard? Divisible(Lease lease) => IsDivisible(lease.Work) ? lease.Work.Shard.Slice(StartOf(lease), lease.Work.Needed) : null;

        var candidates = running.ConvertAll(lease => (Divisible(lease), SecondsLeft(lease), SlownessOf(lease)));
        var steps = Division.Shorten(candidates, idle.WithRoomFor);
        var (before, after) = (steps.Max(divisions => divisions[0].Seconds), steps.Max(divisions => divisions[^1].Seconds));
        if (after + Overhead > ClearlySooner * before) return false;

        foreach (var (lease, divisions) in running.Zip(steps))
        {
            if (divisions[0].Seconds <= after) continue;
            var (work, finished) = (lease.Work, StartOf(lease));
            work.Slowness = SlownessOf(lease);
            if (finished > 0) work.Needed = finished;
            else
            {
                assignments.Close(work);
                assignments.Checkpoints.DeleteAll(work.Shard.Id);
            }
            queue.AddParts(work, divisions.First(division => division.Seconds <= after).Parts, now);
        }
        return true;
    }

    private double SlownessOf(Lease lease) => lease.Slowness ?? lease.Work.Slowness ?? UsualSlowness;

    private double SecondsLeft(Lease lease) => SlownessOf(lease) * lease.Work.SecondsFrom(lease.RunsDone);

    private sealed class IdleThreads(IEnumerable<(int Threads, long FreeBytes)> workers)
    {
        private readonly List<(int Threads, long FreeBytes)> workers = [.. workers.Where(worker => worker.Threads > 0)];
        private readonly Dictionary<long, int> counted = [];

        public int Count => WithRoomFor(0);

        public int WithRoomFor(long bytes)
        {
            if (counted.TryGetValue(bytes, out var threads)) return threads;
            return counted[bytes] = workers.Sum(worker => (int)Math.Clamp(worker.FreeBytes / Math.Max(1, bytes), 0, worker.Threads));
        }
    }
}
