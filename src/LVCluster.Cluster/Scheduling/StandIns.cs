namespace LVCluster.Cluster;

/// <summary>
/// For a checkpointed shard that is too large for the workers with time to spare. They run its runs from their start, in parts,
/// while the checkpoint is kept. When a worker that can hold it asks for work, the way that ends sooner goes on.
/// </summary>
/// <param name="expectsWorkers">Whether a larger worker may yet join.</param>
internal sealed class StandIns(Schedule schedule, Rebalancing rebalancing, ClusterSettings rules, bool expectsWorkers, Action<string> notify)
{
    private readonly List<OpenShard> originals = [];

    /// <returns>Whether parts that the worker can hold now wait in the queue.</returns>
    public bool MakeFor(CrewMember worker, Func<OpenShard, bool> isAllowed, TimeSpan now)
    {
        var original = schedule.Queue.Waiting.FirstOrDefault(work =>
            work.Shard.Bytes > worker.Hello.MemoryBytes && Saved(work) > 0 && work.Shard.SmallestBytes <= worker.FreeBytes
            && now - work.WaitingSince >= Patience(work) && isAllowed(work) && schedule.FirstUnfinished(work) < work.Needed);
        if (original is null) return false;

        var lacking = original.Shard.Slice(schedule.FirstUnfinished(original), original.Needed);
        schedule.Close(original);
        originals.Add(original);
        foreach (var part in lacking == original.Shard && lacking.Halve() is var (first, second) ? new[] { second, first } : [lacking])
            schedule.Queue.Add(new OpenShard(part) { Slowness = original.Slowness, StandsInFor = original }, now);
        notify($"The checkpoint of shard {original.Shard} needs {Sweeps.Quantities.Bytes(original.Shard.Bytes)}, which no free worker has. "
            + "Its runs start again in parts, and the checkpoint is kept in case a larger worker can finish sooner.");
        return true;
    }

    public void ResumeWhatFits(CrewMember worker, TimeSpan now)
    {
        var (threads, freeBytes) = (worker.IdleThreads, worker.FreeBytes);
        while (threads > 0 && originals.Find(work => work.Shard.Bytes <= freeBytes) is { } original)
        {
            originals.Remove(original);
            var parts = schedule.Queue.Open.Values.Where(work => work.IsStandInFor(original)).ToList();
            if (original.SecondsFrom(Saved(original)) >= SecondsLeft(parts))
            {
                schedule.Checkpoints.DeleteAll(original.Shard.Id);
                continue;
            }
            parts.ForEach(schedule.Close);
            originals.RemoveAll(nested => nested.IsStandInFor(original));
            schedule.Queue.Add(original, now);
            (threads, freeBytes) = (threads - 1, freeBytes - original.Shard.Bytes);
        }
    }

    private double Saved(OpenShard work) => schedule.Checkpoints.RunsDone(work.Shard.Id);

    /// <summary>A large worker that has left is often replaced at once, but a short checkpoint is not worth a long wait.</summary>
    private TimeSpan Patience(OpenShard work)
    {
        var savedSeconds = (work.Slowness ?? rebalancing.UsualSlowness) * work.Shard.SecondsUpTo(Saved(work));
        return expectsWorkers ? TimeSpan.FromSeconds(Math.Min(savedSeconds, rules.LeaseTimeout.TotalSeconds)) : TimeSpan.Zero;
    }

    /// <summary>In estimated time, on the threads that the parts have now.</summary>
    private double SecondsLeft(List<OpenShard> parts)
    {
        var seconds = parts.Select(part => part.SecondsFrom(part.Leases.Select(lease => lease.RunsDone).Append(Saved(part)).Max())).DefaultIfEmpty().ToList();
        return Math.Max(seconds.Max(), seconds.Sum() / Math.Max(1, parts.Count(part => part.Leases.Count > 0)));
    }
}
