using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

/// <summary>Runs a scenario to its end under a virtual clock. A broken promise throws a <see cref="SimulationFailure"/>.</summary>
internal sealed class Simulator
{
    private const double ReplacedAfter = 5;

    private readonly List<SimulatedWorker> workers = [];
    private readonly List<string> log = [];
    private readonly HashSet<RunId> inFatalShards = [];
    private readonly Dictionary<ulong, double> trials = [];
    private readonly IdealTime ideal;
    private double headDownFor, quietSince, wakesAt;
    private long entered;
    private int heads = 1;
    private bool isDone;

    public Simulator(Scenario scenario, int seed)
    {
        (Scenario, Random, ideal) = (scenario, new Random(seed), new IdealTime(scenario));
        Welcome = new Welcome("sweep", SettingsChunks: 0, scenario.Config.CheckpointEvery, scenario.Config.LeaseTimeout, Folder: "", Token: Guid.Empty);
        CheckpointPayload = new Payload([.. Enumerable.Repeat(new byte[Payload.ChunkBytes], scenario.CheckpointChunks)]);
    }

    public Scenario Scenario { get; }

    public Random Random { get; }

    public VirtualTime Time { get; } = new();

    public SimulatedFolder Folder { get; } = new();

    /// <summary>Null unless a head is to be replaced.</summary>
    public ContestedFolder Disk { get; init; }

    public SimulatedHead Head { get; private set; }

    public Welcome Welcome { get; }

    public Payload CheckpointPayload { get; }

    public int PoisonDeaths { get; private set; }

    public double IdealSeconds => Math.Min(ideal.Seconds, Time.Seconds);

    public IReadOnlyList<string> Log => log;

    /// <summary>
    /// What no schedule can win back when it befalls the last run: a lease's time-out and a checkpoint's interval. That is
    /// granted once, and again for each head that ends and each worker that a poisonous shard kills. Each group of suspects
    /// that is tried adds an interval, and each result larger than the head's buffer the two commits that make room for it.
    /// </summary>
    public double Allowance => (heads + PoisonDeaths) * (Scenario.Config.LeaseTimeout + Scenario.Config.CheckpointEvery).TotalSeconds
        + trials.Values.Sum() * Scenario.Config.CheckpointEvery.TotalSeconds + LargeResults * 4 * Scenario.SyncSeconds;

    public int LargeResults { get; set; }

    public static void Require(bool holds, string otherwise)
    {
        if (!holds) throw new SimulationFailure(otherwise);
    }

    public void Run()
    {
        StartHead();
        foreach (var (at, machine) in Scenario.Joins) Time.After(at, () => Join(machine));
        foreach (var fault in Scenario.Faults) Time.After(fault.At, () => Cause(fault));
        Watch();
        while (!isDone) Time.Step();
        var took = Time.Seconds;
        while (took < wakesAt && Time.Seconds < wakesAt + Scenario.Config.LeaseTimeout.TotalSeconds) Time.Step();

        var sweep = Scenario.Sweep;
        var replicas = Enumerable.Range(0, sweep.Replicas);
        var all = sweep.Grid.Points.SelectMany(point => replicas.Select(replica => RunId.Of(sweep.Settings, point, replica))).ToList();
        Require(Folder.Runs.IsSubsetOf(all), "a run is stored that is none of the sweep's");
        var isAccountedFor = all.All(run => Folder.Runs.Contains(run) || inFatalShards.Contains(run));
        Require(isAccountedFor, "a run is missing, and no shard with it was poisonous");
        Require(all.Count - Folder.Runs.Count == Head.Dispatcher.Received.FailedRuns, "a missing run is not reported");
    }

    public void Note(string notice) => log.Add($"{Time.Seconds:0.0} {notice}");

    public void HeadSays(string notice)
    {
        quietSince = Time.Seconds;
        Note(notice);
    }

    /// <returns>When the frozen head wakes.</returns>
    public double ReplaceHead()
    {
        Note("The head freezes.");
        headDownFor = Scenario.Config.LeaseTimeout.TotalSeconds;
        HeadEnded(Head, isExhausted: false);
        return wakesAt = Time.Seconds + headDownFor + Scenario.FreezeSeconds;
    }

    public void HeadEnded(SimulatedHead head, bool isExhausted)
    {
        if (head != Head) return;
        isDone = isExhausted;
        workers.Find(worker => worker.IsLocal && worker.IsAlive)?.Kill();
        heads += isDone ? 0 : 1;
        if (!isDone) Time.After(headDownFor, StartHead);
    }

    public void Poisoned(SimulatedWorker worker, Shard shard)
    {
        Note($"{shard}, of {shard.RunCount} runs, kills its worker.");
        inFatalShards.UnionWith(shard.Runs.Select(run => run.Id));
        worker.Kill();
        Time.After(ReplacedAfter, () => Join(worker.Machine));
        // Dividing a shard, and a new head, lose count.
        Require(++PoisonDeaths <= heads * Scenario.Poison.Count * 3 * Scenario.Config.MaxCrashes, "a poisonous shard kills too many workers");
    }

    private void StartHead()
    {
        Head = new SimulatedHead(this);
        if (Scenario.Head is { } own) workers.Add(new SimulatedWorker(this, own, isLocal: true));
    }

    private void Join(Machine machine) => workers.Add(new SimulatedWorker(this, machine, isLocal: false));

    private void KillHead()
    {
        Head.IsAlive = false;
        HeadEnded(Head, isExhausted: false);
    }

    private void Cause(Fault fault)
    {
        Note($"{fault}");
        if (fault.Kind is FaultKind.KillHead or FaultKind.StopHead)
        {
            if (!Head.IsAlive) return;
            headDownFor = fault.Seconds;
            if (fault.Kind == FaultKind.StopHead) Head.Stop();
            else KillHead();
            return;
        }

        if (workers.FindAll(worker => worker.CanWork && !worker.IsLocal) is not [_, ..] candidates) return;
        var victim = candidates[fault.Victim % candidates.Count];
        if (fault.Kind == FaultKind.Stall) victim.Stall(fault.Seconds);
        else if (fault.Kind == FaultKind.Kill) victim.Kill();
        else victim.Terminate();
        if (fault.Kind != FaultKind.Stall && double.IsFinite(fault.Seconds)) Time.After(fault.Seconds, () => Join(victim.Machine));
    }

    /// <summary>Once a second: the time is within its bound, and a head with nothing under way says why.</summary>
    private void Watch()
    {
        Time.After(1, Watch);
        if (isDone) return;
        workers.RemoveAll(worker => !worker.IsAlive);
        foreach (var lease in Head.Dispatcher.Assignments.Leases.Where(lease => PoisonDeaths > 0 && lease.Work.Crashes.Suspicion > 1))
            trials[lease.Work.Shard.Id] = 1.0 / lease.Work.Crashes.LargestGroup(lease.Holder.Hello.Threads, Scenario.Config.MaxCrashes);
        ideal.Pass(1, [.. workers.Where(worker => worker.CanWork && Head.IsAtWork).Select(worker => worker.Machine)]);
        Require(
            Time.Seconds <= Scenario.Factor * ideal.Seconds + Allowance,
            $"it takes more than {Scenario.Factor} times the ideal {ideal.Seconds:0} s, plus {Allowance:0} s");

        var enteredNow = Head.Dispatcher.Received.Entered;
        var isMoving = enteredNow != entered || workers.Any(worker => worker.CanWork && worker.Engines.BusyThreads > 0);
        if (isMoving || !Head.IsAtWork || Head.Dispatcher.Waiting is not null) (quietSince, entered) = (Time.Seconds, enteredNow);
        var longestQuiet = 2 * Scenario.Config.LeaseTimeout.TotalSeconds;
        Require(Time.Seconds - quietSince <= longestQuiet, "nothing is under way, and the head does not say why");
        var assignments = Head.Dispatcher.Assignments;
        Note($"{workers.Sum(worker => worker.Engines.BusyThreads)} of {workers.Sum(worker => worker.Machine.Threads)} threads busy, "
            + $"{assignments.LeaseCount} leases, {assignments.Queue.Waiting.Count} shards waiting, "
            + $"{Folder.Runs.Count} of {Scenario.Sweep.Runs} runs stored");
    }
}
