using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Who works on which shard, as plain state: leases, their expiry, backups of stragglers, and shards that crash workers.</summary>
/// <param name="expectsWorkers">Whether others may yet join, for whom a shard that fits nobody can wait.</param>
internal sealed class Schedule(Harvest harvest, ClusterSettings rules, Action<string> notify, bool expectsWorkers = true)
{
    /// <summary>The definitions of the shards in one answer must fit a frame.</summary>
    private const int MostGrantBytes = 40_000;

    private readonly Dictionary<Guid, CrewMember> crew = [];
    private readonly Dictionary<ulong, List<Lease>> leases = [];
    private readonly Dictionary<ulong, int> crashes = [];
    private readonly Dictionary<ulong, double> checkpoints = [];
    private ShardQueue queue = new([], _ => true);
    private int threads;
    private bool toldOfMemory;

    public IReadOnlyDictionary<Guid, CrewMember> Crew => crew;

    public IEnumerable<Lease> Leases => leases.Values.SelectMany(holders => holders);

    public bool HasLeases => leases.Count > 0;

    public bool IsExhausted => !HasLeases && queue.IsEmpty;

    public int LostWorkers { get; private set; }

    /// <summary>Runs' worth of work in shards that are under way or checkpointed.</summary>
    public double RunsUnderWay => leases.Sum(shard => Math.Max(0, shard.Value.Max(lease => lease.RunsDone) - checkpoints.GetValueOrDefault(shard.Key))) + checkpoints.Values.Sum();

    /// <param name="resumable">Checkpointed shards of the extent that do not overlap. They go first, as they are.</param>
    public void Plan(Extent extent, IReadOnlyList<(Shard Shard, double RunsDone)> resumable)
    {
        var reserved = resumable.SelectMany(entry => entry.Shard.Runs).Select(run => run.Id).ToHashSet();
        var planner = new ShardPlanner(extent, run => harvest.IsFinished(run) || (reserved.Count > 0 && reserved.Contains(run)), rules.ShardTime.TotalSeconds);
        queue = new ShardQueue(planner.Shards(), harvest.IsFinished);
        foreach (var (shard, runsDone) in resumable)
        {
            queue.Return(shard);
            checkpoints[shard.Id] = runsDone;
        }
    }

    public void Join(Hello hello, bool isLocal, TimeSpan now)
    {
        if (!crew.TryAdd(hello.Worker, new CrewMember(hello, isLocal, now))) return;
        threads += hello.Threads;
        if (!isLocal) notify($"Worker {hello.Name} joined with {Quantities.Count(hello.Threads, "thread")} and {Quantities.Bytes(hello.MemoryBytes)}.");
    }

    /// <summary>Makes a worker's leases agree with what it says it holds.</summary>
    /// <returns>The shards that it should drop.</returns>
    public IReadOnlyList<ulong> Hear(Report report, TimeSpan now)
    {
        var worker = crew[report.Worker];
        var held = report.Holdings.Select(holding => holding.Shard).ToHashSet();
        foreach (var lease in worker.Leases.Values.Where(lease => !held.Contains(lease.Shard.Id)).ToList()) Release(lease);
        worker.Overtaken.IntersectWith(held);

        foreach (var (id, runsDone) in report.Holdings)
        {
            // It may have the shard from an earlier head, or from before its leases expired.
            if (!worker.Leases.ContainsKey(id) && (leases.GetValueOrDefault(id)?[0].Shard ?? queue.Withdraw(id)) is { } known) Let(known, worker, now);
            if (worker.Leases.TryGetValue(id, out var lease)) lease.RunsDone = Math.Clamp(runsDone, 0, lease.Shard.RunCount);
        }
        return [.. worker.Overtaken];
    }

    public IReadOnlyList<Grant> Grant(Report report, TimeSpan now)
    {
        var worker = crew[report.Worker];
        var grants = new List<Grant>();
        var free = report.FreeBytes;
        for (var bytes = 0; grants.Count < report.Wanted && bytes < MostGrantBytes; bytes += grants[^1].Shard.Length + 50)
        {
            var idle = Math.Max(report.Wanted - grants.Count, threads - leases.Count);
            var appetite = new Appetite(free, worker.Hello.MemoryBytes / Math.Max(1, worker.Hello.Threads), worker.Hello.MemoryBytes, idle);
            if ((queue.Take(appetite, shard => MayTake(worker, shard)) ?? Straggler(worker, free, now)) is not { } shard) break;
            Let(shard, worker, now);
            free -= shard.Bytes;
            grants.Add(new Grant(ShardCodec.Encode(shard), checkpoints.ContainsKey(shard.Id)));
        }
        worker.IsHungry = grants.Count < report.Wanted;
        if (worker.IsHungry && !HasLeases && report.Holdings.Count == 0) HandleOversize(worker);
        return grants;
    }

    /// <returns>Whether the checkpoint is worth storing.</returns>
    public bool NoteCheckpoint(Guid worker, Holding checkpoint)
    {
        if (!crew[worker].Leases.ContainsKey(checkpoint.Shard)) return false;
        if (checkpoint.RunsDone > checkpoints.GetValueOrDefault(checkpoint.Shard)) crashes.Remove(checkpoint.Shard);
        checkpoints[checkpoint.Shard] = Math.Max(checkpoint.RunsDone, checkpoints.GetValueOrDefault(checkpoint.Shard));
        return true;
    }

    public void Complete(ulong shard, Guid finisher)
    {
        queue.Withdraw(shard);
        crashes.Remove(shard);
        checkpoints.Remove(shard);
        if (!leases.Remove(shard, out var holders)) return;
        foreach (var holder in holders.Select(lease => lease.Holder))
        {
            holder.Leases.Remove(shard);
            if (holder.Hello.Worker != finisher) holder.Overtaken.Add(shard);
        }
    }

    /// <summary>Workers that have been silent for too long.</summary>
    public IReadOnlyList<Guid> Overdue(TimeSpan now) =>
        [.. crew.Values.Where(worker => !worker.IsLocal && now - worker.LastHeard > rules.LeaseTimeout).Select(worker => worker.Hello.Worker)];

    /// <param name="isLost">It vanished, so one of its shards may have killed it.</param>
    public void Remove(Guid id, bool isLost)
    {
        if (!crew.Remove(id, out var worker)) return;
        threads -= worker.Hello.Threads;
        if (isLost)
        {
            LostWorkers++;
            notify($"Worker {worker.Hello.Name} is lost. Others take over {Quantities.Count(worker.Leases.Count, "shard")}.");
        }
        foreach (var lease in worker.Leases.Values.ToList())
        {
            if (isLost) crashes[lease.Shard.Id] = crashes.GetValueOrDefault(lease.Shard.Id) + 1;
            Release(lease);
        }
    }

    /// <summary>One suspect to a worker keeps the innocent from sharing its blame, and none goes to the head while others can take it.</summary>
    private bool MayTake(CrewMember worker, Shard shard) =>
        !crashes.ContainsKey(shard.Id) || (!worker.Leases.Keys.Any(crashes.ContainsKey) && (!worker.IsLocal || crew.Count == 1));

    private Shard? Straggler(CrewMember worker, long freeBytes, TimeSpan now) => !queue.IsEmpty ? null : leases.Values
        .Where(holders => holders is [var only] && only.Holder != worker && now - only.Since > rules.BackupAfter && only.Shard.Bytes <= freeBytes && MayTake(worker, only.Shard))
        .MinBy(holders => holders[0].Since)?[0].Shard;

    private void Let(Shard shard, CrewMember worker, TimeSpan now)
    {
        var lease = new Lease(shard, worker, now) { RunsDone = checkpoints.GetValueOrDefault(shard.Id) };
        if (!worker.Leases.TryAdd(shard.Id, lease)) return;
        leases[shard.Id] = [.. leases.GetValueOrDefault(shard.Id, []), lease];
    }

    private void Release(Lease lease)
    {
        var shard = lease.Shard;
        lease.Holder.Leases.Remove(shard.Id);
        leases[shard.Id].Remove(lease);
        if (leases[shard.Id].Count > 0) return;
        leases.Remove(shard.Id);

        var count = crashes.GetValueOrDefault(shard.Id);
        if (count < rules.MaxCrashes)
        {
            queue.Return(shard);
            return;
        }
        SetAside(shard, $"Set aside: {Quantities.Count(count, "worker")} died while running its shard s{shard.Id:x16}.");
    }

    private void SetAside(Shard shard, string reason)
    {
        foreach (var (id, point) in shard.Runs) harvest.Fail(id, point, reason);
        checkpoints.Remove(shard.Id);
        notify($"{reason} The sweep goes on without {Quantities.Count(shard.RunCount, "run")}.");
    }

    /// <summary>Nothing runs, and an idle worker could take nothing: what waits is too large for it.</summary>
    private void HandleOversize(CrewMember worker)
    {
        if (queue.Peek() is not { } shard || crew.Values.Any(other => other.Hello.MemoryBytes >= shard.Bytes)) return;
        var reason = $"A run needs {Quantities.Bytes(shard.Bytes)} of memory, and the most on offer is {Quantities.Bytes(worker.Hello.MemoryBytes)}.";
        if (!expectsWorkers) SetAside(queue.Withdraw(shard.Id)!, reason);
        else if (!toldOfMemory) notify($"{reason} Waiting for a larger worker.");
        toldOfMemory = true;
    }
}
