using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// Finds work for threads that the queue leaves idle, the cheapest remedy first: divide what waits, take back what has not
/// begun, restart a begun batch in parts, and copy a shard that is stalled or slow.
/// </summary>
internal sealed class Rebalancing(Schedule schedule, ClusterSettings rules)
{
    /// <summary>Progress is given up, or a copy begun, only to end in this share of the time at most. Estimates are rough.</summary>
    private const double ClearlySooner = 0.8;

    private const int ResultsRemembered = 100;

    private readonly ShardQueue queue = schedule.Queue;
    private readonly Queue<double> recentSlowness = [];
    private List<Lease> stragglers = [];

    /// <summary>Measured time over estimated time, for a shard that has no measure of its own.</summary>
    public double UsualSlowness { get; private set; } = 1;

    /// <summary>What it costs to move work, in reports and their answers.</summary>
    private double Overhead => rules.RetryAfter.TotalSeconds;

    public void NoteResult(ShardResult result)
    {
        recentSlowness.Enqueue(result.Seconds / result.Shard.Seconds);
        if (recentSlowness.Count > ResultsRemembered) recentSlowness.Dequeue();
    }

    public void DivideWaiting(TimeSpan now)
    {
        var waiting = queue.Waiting.Count;
        if (waiting == 0 || queue.HasUnplanned) return;
        var idle = new IdleThreads(schedule.Crew.Values.Where(worker => schedule.IsInTouch(worker, now)).Select(worker => (worker.IdleThreads, worker.FreeBytes)));
        if (idle.WithRoomFor(0) <= waiting) return;

        var whole = queue.Waiting.Where(work => IsDivisible(work) && work.Needed == work.Shard.RunCount && schedule.Checkpoints.Furthest(work.Shard.Id) is null).ToList();
        var steps = Division.Shorten([.. whole.Select(work => ((Shard?)work.Shard, work.Shard.Seconds, 1.0))], bytes => idle.WithRoomFor(bytes) - waiting);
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
        var idle = new IdleThreads(schedule.Crew.Values.Where(worker => worker.FoundNothingIn == queue.Version && schedule.IsInTouch(worker, now)).Select(worker =>
        {
            var copies = SpareCopies(worker, now).ToList();
            return (worker.IdleThreads + copies.Count, worker.FreeBytes + copies.Sum(copy => copy.Work.Shard.Bytes));
        }));
        if (idle.WithRoomFor(0) == 0) return;

        var measured = schedule.Leases.Select(lease => lease.Slowness).OfType<double>().Concat(recentSlowness).Order().ToList();
        if (measured.Count > 0) UsualSlowness = measured[(measured.Count - 1) / 2];
        var running = schedule.Leases.Where(lease => !IsStalled(lease, now) && !IsSpare(lease, now) && lease.SecondsLeft(UsualSlowness) > Overhead).ToList();
        if (TakeBackUnbegun(running, idle, now) || RestartInParts(running, idle, now)) return;
        stragglers = [.. schedule.Leases.Where(lease => IsWorthCopying(lease, now)).OrderByDescending(lease => lease.SecondsLeft(UsualSlowness))];
    }

    /// <summary>The head's own threads copy nothing of a silent worker's, which one of its shards may have killed.</summary>
    public OpenShard? BackupFor(CrewMember worker, TimeSpan now) => stragglers.Find(lease =>
        lease.Work.Leases is [var only] && only == lease && lease.Holder != worker && lease.Work.Shard.Bytes <= worker.FreeBytes
        && !worker.Dropping.Contains(lease.Work.Shard.Id) && (!worker.IsLocal || schedule.IsInTouch(lease.Holder, now)))?.Work;

    /// <summary>A worker's leases on shards that another is set to finish first.</summary>
    public IEnumerable<Lease> SpareCopies(CrewMember worker, TimeSpan now) => worker.Leases.Values.Where(lease => IsSpare(lease, now));

    private static bool IsDivisible(OpenShard work) => work.Crashes.Suspicion <= 1;

    private bool IsStalled(Lease lease, TimeSpan now) =>
        !schedule.IsInTouch(lease.Holder, now) || (lease.RunsDone < lease.Work.Needed && now - lease.ProgressedAt > rules.BackupAfter);

    private bool IsSpare(Lease lease, TimeSpan now) =>
        lease.Work.Leases.Count > 1 && lease != lease.Work.Leases.MinBy(copy => (IsStalled(copy, now), copy.SecondsLeft(UsualSlowness)));

    private bool IsWorthCopying(Lease lease, TimeSpan now)
    {
        if (lease.Work.Leases.Count > 1 || lease.Work.Crashes.Deaths > 0 || now - lease.Since <= rules.BackupAfter) return false;
        var hasStopped = IsStalled(lease, now) && now - lease.ProgressedAt > rules.BackupAfter;
        var copySeconds = UsualSlowness * lease.Work.SecondsFrom(schedule.Checkpoints.RunsDone(lease.Work.Shard.Id));
        return hasStopped || copySeconds + Overhead < ClearlySooner * lease.SecondsLeft(UsualSlowness);
    }

    /// <summary>Each of the longest shards keeps its begun runs and an even share of the rest. No work is lost.</summary>
    private bool TakeBackUnbegun(List<Lease> running, IdleThreads idle, TimeSpan now)
    {
        int BegunThrough(Lease lease) => lease.Work.Shard.EngineAt(lease.RunsDone + lease.RunsPerSecond * rules.Heartbeat.TotalSeconds).End;

        var longest = running
            .Where(lease => IsDivisible(lease.Work) && SlownessOf(lease) * lease.Work.SecondsFrom(BegunThrough(lease)) > Overhead)
            .Where(lease => idle.WithRoomFor(lease.Work.Shard.SmallestBytes) > 0)
            .OrderByDescending(lease => lease.SecondsLeft(UsualSlowness)).Take(idle.WithRoomFor(0)).ToList();
        foreach (var lease in longest)
        {
            var (work, shard) = (lease.Work, lease.Work.Shard);
            var threads = 1 + idle.WithRoomFor(0) / longest.Count;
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

        var steps = Division.Shorten([.. running.Select(lease => (Divisible(lease), lease.SecondsLeft(UsualSlowness), SlownessOf(lease)))], idle.WithRoomFor);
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
                schedule.Close(work);
                schedule.Checkpoints.DeleteAll(work.Shard.Id);
            }
            queue.AddParts(work, divisions.First(division => division.Seconds <= after).Parts, now);
        }
        return true;
    }

    private double SlownessOf(Lease lease) => lease.SlownessOr(UsualSlowness);

    private sealed class IdleThreads(IEnumerable<(int Threads, long FreeBytes)> workers)
    {
        private readonly List<(int Threads, long FreeBytes)> workers = [.. workers.Where(worker => worker.Threads > 0)];
        private readonly Dictionary<long, int> counted = [];

        public int WithRoomFor(long bytes) => counted.TryGetValue(bytes, out var threads)
            ? threads
            : counted[bytes] = workers.Sum(worker => (int)Math.Clamp(worker.FreeBytes / Math.Max(1, bytes), 0, worker.Threads));
    }
}
