using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Says why nothing is under way while work is left, when that begins and ever more rarely while it lasts.</summary>
/// <param name="address">Where workers can join; null if none can.</param>
internal sealed class Standstill(Schedule schedule, ClusterSettings rules, string? address, Action<string> notify)
{
    private string? latest;
    private TimeSpan? aloneSince;
    private TimeSpan stillSince, nextNotice, nextAloneNotice;

    /// <summary>Null while the sweep moves.</summary>
    public string? Reason { get; private set; }

    /// <param name="diskIsBehind">Whether finished runs have long waited for room at the head.</param>
    public void Watch(bool diskIsBehind, TimeSpan now)
    {
        if (address is null) SetAsideOversize();
        var isMoving = schedule.Leases.Any(lease => schedule.IsInTouch(lease.Holder, now) && (!diskIsBehind || lease.RunsDone < lease.Work.Needed));
        var reason = isMoving || schedule.IsExhausted ? null : Explain(diskIsBehind, now);
        if (reason is null) WatchForWorkers(now);
        // Shards that have just come back wait for a moment, which is no news.
        if (reason != latest) (latest, Reason, stillSince, nextNotice) = (reason, null, now, now + 2 * rules.RetryAfter);
        if (reason is null || now < nextNotice) return;
        notify(Reason = reason);
        nextNotice = now + 2 * rules.LeaseTimeout + (now - stillSince);
    }

    private string Explain(bool diskIsBehind, TimeSpan now)
    {
        var present = schedule.Crew.Values.Where(worker => schedule.IsInTouch(worker, now)).ToList();
        if (diskIsBehind) return "Waiting for the disk: finished runs cannot be stored as fast as they come.";
        if (schedule.LeaseCount > 0)
            return $"Waiting for silent workers. Their shards go to others after {Quantities.Time(rules.LeaseTimeout.TotalSeconds)} of silence.";
        if (present.Count == 0) return $"Waiting for a worker: none is here. {HowToJoin}";

        var (offered, shards) = (present.Max(worker => worker.Hello.MemoryBytes), schedule.Queue.Waiting);
        if (shards.Min(work => work.Shard.SmallestBytes) is var least && least > offered) return $"{TooLarge(least, offered)} Waiting for a larger worker.";
        if (shards.FirstOrDefault(work => work.Shard.Bytes > offered && schedule.Checkpoints.Furthest(work.Shard.Id) is not null) is { } saved)
        {
            return $"A checkpoint needs {Quantities.Bytes(saved.Shard.Bytes)} of memory, and the most on offer is {Quantities.Bytes(offered)}. "
                + $"Waiting for a larger worker for up to {Quantities.Time(rules.LeaseTimeout.TotalSeconds)}, before its runs start again in parts.";
        }
        return shards.Any(work => work.Crashes.Deaths > 0)
            ? "Waiting for a worker to take shards with which others have died. The head's own threads leave them to any worker that can hold them."
            : "Waiting for the workers, which have not asked for work: they are still sending results, or ending shards that are no longer needed.";
    }

    private string HowToJoin => $"Start one with `lvcluster worker --join {address}`, or check that it can reach that address.";

    private static string TooLarge(long needed, long offered) =>
        $"A run needs {Quantities.Bytes(needed)} of memory, and the most on offer is {Quantities.Bytes(offered)}.";

    /// <summary>A head that computes alone looks busy, although its workers may be dialling the wrong address.</summary>
    private void WatchForWorkers(TimeSpan now)
    {
        if (address is null || schedule.Crew.Values.Any(worker => !worker.IsLocal))
        {
            aloneSince = null;
            return;
        }
        if (aloneSince is null) (aloneSince, nextAloneNotice) = (now, now + rules.LeaseTimeout);
        if (now < nextAloneNotice) return;
        var alone = now - aloneSince.Value;
        notify($"No worker has been here for {Quantities.Time(alone.TotalSeconds)}, so the head computes alone. {HowToJoin}");
        nextAloneNotice = now + 9 * alone;
    }

    /// <summary>With no other worker to come, a run that does not fit never will.</summary>
    private void SetAsideOversize()
    {
        if (schedule.LeaseCount > 0 || schedule.Crew.Count == 0) return;
        var offered = schedule.Crew.Values.Max(worker => worker.Hello.MemoryBytes);
        foreach (var work in schedule.Queue.Waiting.Where(work => work.Shard.SmallestBytes > offered).ToList())
            schedule.SetAside(work, TooLarge(work.Shard.SmallestBytes, offered));
    }
}
