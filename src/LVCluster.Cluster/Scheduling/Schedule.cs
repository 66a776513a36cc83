using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// Who holds which shard, as plain state. <see cref="Granting"/> chooses what a worker gets, and <see cref="Rebalancing"/>
/// divides the work when threads are idle.
/// </summary>
internal sealed class Schedule(Harvest harvest, CheckpointIndex checkpoints, ClusterSettings rules, Action<string> notify)
{
    private readonly Dictionary<Guid, CrewMember> crew = [];
    private readonly HashSet<Guid> everLost = [];
    private readonly List<ulong> spentCheckpoints = [];

    public ShardQueue Queue { get; } = new(harvest.IsFinished);

    public CheckpointIndex Checkpoints => checkpoints;

    public IReadOnlyDictionary<Guid, CrewMember> Crew => crew;

    public IEnumerable<Lease> Leases => crew.Values.SelectMany(worker => worker.Leases.Values);

    public int LeaseCount { get; private set; }

    public int Threads { get; private set; }

    public bool IsExhausted => LeaseCount == 0 && Queue.IsEmpty;

    public int LostWorkers { get; private set; }

    /// <summary>Runs' worth of work in shards that are under way or checkpointed.</summary>
    public double RunsUnderWay => Queue.Open.Values.Sum(work =>
        Math.Min(work.Needed, work.Leases.Select(lease => lease.RunsDone).Append(checkpoints.RunsDone(work.Shard.Id)).Max()));

    public void Plan(Extent extent, Resumption resumption, TimeSpan now)
    {
        Queue.Plan(extent, rules.ShardTime.TotalSeconds);
        foreach (var checkpoint in resumption.Kept) checkpoints.Add(checkpoint);
        foreach (var (shard, runs) in resumption.Shards) Queue.Reserve(shard, runs, now);
    }

    public void Join(Hello hello, bool isLocal, TimeSpan now)
    {
        if (crew.TryGetValue(hello.Worker, out var known))
        {
            known.LastHeard = now;
            return;
        }
        crew.Add(hello.Worker, new CrewMember(hello, isLocal, now));
        Threads += hello.Threads;
        if (!isLocal) notify($"Worker {hello.Name} joined with {Quantities.Count(hello.Threads, "thread")} and {Quantities.Bytes(hello.MemoryBytes)}.");
    }

    public bool IsInTouch(CrewMember worker, TimeSpan now) => now - worker.LastHeard <= rules.RetryAfter;

    public int FirstUnfinished(OpenShard work) => work.FirstUnfinished(harvest.IsFinished);

    /// <summary>Makes a worker's leases agree with what it says it holds.</summary>
    /// <returns>The shards that it has from an earlier head.</returns>
    public IReadOnlyList<ulong> Hear(CrewMember worker, IReadOnlyList<Holding> holdings, TimeSpan now)
    {
        var held = holdings.Select(holding => holding.Shard).ToHashSet();
        foreach (var lease in worker.Leases.Values.Where(lease => !held.Contains(lease.Work.Shard.Id)).ToList()) Release(lease, now);
        worker.Dropping.IntersectWith(held);

        var (unknown, hasComeBack) = (new List<ulong>(), everLost.Contains(worker.Hello.Worker));
        foreach (var holding in holdings.Where(holding => !worker.Dropping.Contains(holding.Shard)))
        {
            if (worker.Leases.TryGetValue(holding.Shard, out var lease)) NoteProgress(lease, holding, now);
            else if (Queue.Open.TryGetValue(holding.Shard, out var work))
            {
                if (hasComeBack) work.Crashes = CrashRecord.None;
                NoteProgress(Let(work, worker, now), holding, now);
            }
            else if (hasComeBack) worker.Dropping.Add(holding.Shard); // finished or divided while it was away
            else unknown.Add(holding.Shard);
        }
        return unknown;
    }

    /// <summary>Takes on a shard that a worker has from an earlier head, so that nobody else is given its runs.</summary>
    public void Adopt(CrewMember worker, Shard shard, int runs, TimeSpan now)
    {
        if (Queue.Open.ContainsKey(shard.Id) || worker.Dropping.Contains(shard.Id)) return;
        var lease = Let(Queue.Reserve(shard, Math.Clamp(runs, 1, shard.RunCount), now), worker, now);
        if (FirstUnfinished(lease.Work) == lease.Work.Needed) Finish(lease.Work);
    }

    public void NoteCheckpoint(CheckpointId checkpoint)
    {
        checkpoints.Add(checkpoint);
        if (Queue.Open.GetValueOrDefault(checkpoint.Shard) is { Crashes: { Deaths: > 0 } crashes } work && checkpoint.RunsDone() > crashes.Place + crashes.Margin)
            work.Crashes = CrashRecord.Cleared;
    }

    /// <summary>A result of this shard has been entered. It may hold only the first runs, if an earlier head had cut it.</summary>
    public void Complete(ulong shard, TimeSpan now)
    {
        if (!Queue.Open.TryGetValue(shard, out var work)) return;
        var first = FirstUnfinished(work);
        Finish(work);
        if (first < work.Needed) Queue.AddParts(work, [work.Shard.Slice(first, work.Needed)], now);
    }

    /// <summary>Ends the leases of shards whose runs have all come in through other shards.</summary>
    public void EndOvertaken()
    {
        foreach (var work in Leases.Select(lease => lease.Work).Where(work => FirstUnfinished(work) == work.Needed).Distinct().ToList()) Finish(work);
    }

    /// <summary>Shards whose checkpoints can go once the results gathered so far are stored.</summary>
    public IReadOnlyList<ulong> TakeSpentCheckpoints()
    {
        var spent = spentCheckpoints.ToList();
        spentCheckpoints.Clear();
        return spent;
    }

    /// <summary>Workers that have been silent for too long.</summary>
    public IReadOnlyList<CrewMember> Overdue(TimeSpan now) => [.. crew.Values.Where(worker => !worker.IsLocal && now - worker.LastHeard > rules.LeaseTimeout)];

    /// <param name="isLost">It vanished, so one of its shards may have killed it.</param>
    public void Remove(CrewMember worker, bool isLost, TimeSpan now)
    {
        crew.Remove(worker.Hello.Worker);
        Threads -= worker.Hello.Threads;
        var leases = worker.Leases.Values.ToList();
        foreach (var lease in leases) Release(lease, now);
        if (!isLost) return;

        LostWorkers++;
        everLost.Add(worker.Hello.Worker);
        notify($"Worker {worker.Hello.Name} is lost. Others take over {Quantities.Count(leases.Count, "shard")}.");
        Blame(leases.FindAll(lease => lease.RunsDone < lease.Work.Needed));
    }

    public Lease Let(OpenShard work, CrewMember worker, TimeSpan now)
    {
        var lease = new Lease(work, worker, checkpoints.RunsDone(work.Shard.Id), now);
        worker.Leases.Add(work.Shard.Id, lease);
        work.Leases.Add(lease);
        LeaseCount++;
        Queue.Withdraw(work);
        return lease;
    }

    /// <summary>Ends a lease, and puts the shard back in the queue unless it has another.</summary>
    public void Release(Lease lease, TimeSpan now)
    {
        End(lease);
        if (lease.Work.Leases.Count == 0) Queue.Add(lease.Work, now);
    }

    /// <summary>Ends a lease, and has its holder drop the shard.</summary>
    public void Revoke(Lease lease)
    {
        End(lease);
        lease.Holder.Dropping.Add(lease.Work.Shard.Id);
    }

    /// <summary>Forgets a shard whose runs others have finished or taken over.</summary>
    public void Close(OpenShard work)
    {
        foreach (var lease in work.Leases.ToList()) Revoke(lease);
        Queue.Close(work);
    }

    public void SetAside(OpenShard work, string reason)
    {
        Close(work);
        foreach (var (id, point) in work.Shard.Runs.Take(work.Needed)) harvest.Fail(id, point, reason);
        notify($"{reason} The sweep goes on without {Quantities.Count(work.Needed, "run")}.");
    }

    private void Blame(List<Lease> running)
    {
        var alone = running.FindAll(lease => !lease.Work.Crashes.IsCleared) is [var only] ? only : null;
        foreach (var lease in running)
            lease.Work.Crashes = lease.Work.Crashes.AfterDeath(lease.RunsDone, lease.RunsPerSecond * rules.RetryAfter.TotalSeconds, wasAlone: lease == alone);
        if (alone?.Work is { } work && work.Crashes.IsGuilty(rules.MaxCrashes))
            SetAside(work, $"Set aside: {Quantities.Count(work.Crashes.Deaths, "worker")} died while running its shard {work.Shard}.");
    }

    private void Finish(OpenShard work)
    {
        Close(work);
        if (checkpoints.Furthest(work.Shard.Id) is not null) spentCheckpoints.Add(work.Shard.Id);
    }

    private void End(Lease lease)
    {
        lease.Work.Slowness = lease.Slowness ?? lease.Work.Slowness;
        lease.Work.Leases.Remove(lease);
        lease.Holder.Leases.Remove(lease.Work.Shard.Id);
        LeaseCount--;
    }

    private void NoteProgress(Lease lease, Holding holding, TimeSpan now)
    {
        lease.Hear(holding, now);
        if (lease.Work.Crashes is not { Deaths: > 0 } crashes || lease.RunsDone <= crashes.Place) return;
        // The dead worker may have gone on for a moment after its last report.
        lease.PassedCrashAt ??= now;
        if (lease.ProgressedAt - lease.PassedCrashAt >= rules.RetryAfter) (lease.Work.Crashes, lease.PassedCrashAt) = (CrashRecord.Cleared, null);
    }
}
