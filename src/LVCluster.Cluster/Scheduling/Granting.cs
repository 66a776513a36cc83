using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Chooses the shards for a worker that has threads free.</summary>
internal sealed class Granting(Schedule schedule, Rebalancing rebalancing, StandIns standIns, ClusterSettings rules)
{
    /// <summary>One answer must fit a frame, with its cuts and with a last shard that may be twice this size.</summary>
    private const int MostGrantBytes = 20_000, BytesAroundAGrant = 100;

    private const int LeastLookahead = 32;

    private readonly ShardQueue queue = schedule.Queue;

    public IReadOnlyList<Grant> For(CrewMember worker, Report report, TimeSpan now)
    {
        (worker.IdleThreads, worker.FreeBytes) = (report.Wanted, report.FreeBytes);
        if (report.Wanted > 0)
        {
            queue.LookAhead(Math.Max(LeastLookahead, schedule.Threads - schedule.LeaseCount));
            standIns.ResumeWhatFits(worker, now);
            rebalancing.DivideWaiting(now);
        }

        // A trial keeps a worker's other threads from new work, which would share the blame.
        if (worker.Leases.Values.Any(lease => IsOnLastTrial(lease.Work))) worker.IdleThreads = 0;
        var grants = new List<Grant>();
        for (var bytes = 0; worker.IdleThreads > 0; bytes += grants[^1].Shard.Length + BytesAroundAGrant)
        {
            if (bytes >= MostGrantBytes) return grants;
            if (Choose(worker, now) is not { } work) break;
            schedule.Let(work, worker, now);
            worker.IdleThreads = IsOnLastTrial(work) ? 0 : worker.IdleThreads - 1;
            worker.FreeBytes -= work.Shard.Bytes;
            grants.Add(new Grant(ShardCodec.Encode(work.Shard), schedule.Checkpoints.Furthest(work.Shard.Id)));
        }
        if (!GiveUpSpareCopies(worker, now)) worker.FoundNothingIn = queue.Version;
        return grants;
    }

    private OpenShard? Choose(CrewMember worker, TimeSpan now)
    {
        bool MayTake(OpenShard work) => MayRun(worker, work, now);
        bool IsOrdinary(OpenShard work) => !IsOnLastTrial(work) && MayTake(work);

        // What was broken up for a smaller worker is left to it while there are whole batches, which go much faster.
        return Next(worker, work => !(work.HalvedFor < ShareOf(worker)) && IsOrdinary(work), now)
            ?? Next(worker, IsOrdinary, now)
            ?? (standIns.MakeFor(worker, IsOrdinary, now) ? Next(worker, IsOrdinary, now) : null)
            ?? (worker.Leases.Values.All(lease => lease.Work.Crashes.IsCleared) ? Next(worker, MayTake, now) : null) // a trial idles the other threads, so it comes last
            ?? rebalancing.BackupFor(worker, now);
    }

    /// <summary>The first waiting shard that fits, halved down to one thread's share of the memory unless it has a checkpoint.</summary>
    private OpenShard? Next(CrewMember worker, Func<OpenShard, bool> isAllowed, TimeSpan now)
    {
        var share = ShareOf(worker);
        while (FirstFitting(worker.FreeBytes, isAllowed) is { } work)
        {
            if (HasCheckpoint(work)) return work;
            var lacking = work.Shard.Slice(schedule.FirstUnfinished(work), work.Needed);
            // Each part of a suspect would need a trial of its own.
            var room = work.Crashes.Suspicion > 1 ? worker.FreeBytes : Math.Min(share, worker.FreeBytes);
            Shard[] parts = lacking.Bytes > room && lacking.Halve() is var (first, second) ? [first, second] : [lacking];
            if (parts[0] == work.Shard) return work;
            if (parts.Length > 1) work.HalvedFor = share;
            queue.Close(work);
            queue.AddParts(work, parts, now);
        }
        return null;
    }

    private OpenShard? FirstFitting(long freeBytes, Func<OpenShard, bool> isAllowed) => queue.Candidates().FirstOrDefault(work =>
        (work.Shard.Bytes <= freeBytes || (!HasCheckpoint(work) && CanBeHalvedTo(work.Shard, freeBytes))) && isAllowed(work) && queue.IsStillNeeded(work));

    /// <summary>A worker that could hold not even one run must not break up the lanes for those that can hold them all.</summary>
    private static bool CanBeHalvedTo(Shard shard, long bytes) => shard.SmallestBytes <= bytes;

    private static long ShareOf(CrewMember worker) => worker.Hello.MemoryBytes / Math.Max(1, worker.Hello.Threads);

    private bool HasCheckpoint(OpenShard work) => schedule.Checkpoints.Furthest(work.Shard.Id) is not null;

    private bool MayRun(CrewMember worker, OpenShard work, TimeSpan now)
    {
        if (worker.Dropping.Contains(work.Shard.Id)) return false;
        var suspicion = work.Crashes.Suspicion;
        if (suspicion == 0) return true;

        // Should it kill its process, that had better not be the head's: others get the first chance, and after two deaths the only one.
        var othersComeFirst = suspicion > 1 || now - work.WaitingSince < rules.RetryAfter;
        if (worker.IsLocal && othersComeFirst && schedule.Crew.Values.Any(other => !other.IsLocal && other.Hello.MemoryBytes >= work.Shard.Bytes)) return false;
        return suspicion == 1
            || worker.Leases.Values.Count(lease => lease.Work.Crashes.Suspicion > 1) < work.Crashes.LargestGroup(worker.Hello.Threads, rules.MaxCrashes);
    }

    private bool IsOnLastTrial(OpenShard work) => work.Crashes.IsOnLastTrial(rules.MaxCrashes);

    /// <summary>Work that nobody runs comes before a second copy of work that somebody does.</summary>
    private bool GiveUpSpareCopies(CrewMember worker, TimeSpan now)
    {
        if (queue.Waiting.Count == 0) return false;
        if (worker.Dropping.Count > 0) return true;
        var copies = rebalancing.SpareCopies(worker, now).Take(queue.Waiting.Count).ToList();
        var freeBytes = worker.FreeBytes + copies.Sum(copy => copy.Work.Shard.Bytes);
        if (copies.Count == 0 || FirstFitting(freeBytes, work => !IsOnLastTrial(work) && MayRun(worker, work, now)) is null) return false;
        copies.ForEach(schedule.Revoke);
        return true;
    }
}
