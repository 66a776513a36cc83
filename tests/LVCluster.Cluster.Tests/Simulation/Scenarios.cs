using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

/// <summary>Draws a scenario from a seed. Half have every fault at once; half have one, and must come closer to the ideal.</summary>
internal sealed class Scenarios(int seed)
{
    public const double CalmFactor = 1.5, StormFactor = 3;

    private const long RunBytes = 10_000_000, Plenty = 1L << 40;

    private readonly Random random = new(seed);

    public static Scenario Of(int seed)
    {
        var draw = new Scenarios(seed);
        return (seed % 8) switch
        {
            0 => draw.LargeNodeDies(),
            1 => draw.OnlyTheHeadHasRoom(),
            2 => draw.SmallWorkerAsksFirst(),
            3 => draw.WorkersComeLate(),
            _ => draw.Storm(),
        };
    }

    /// <summary>Runs long enough for checkpoints, all of which pass through the head.</summary>
    public static Scenario HeadFreezes(double freezeSeconds) =>
        new("the head freezes", Sweep(new CostModel(1, 1, RunBytes, 1), points: 6, seconds: 30, spread: 0.2), [(0, new(3, Plenty, SeesFolder: false))])
        {
            FreezeSeconds = freezeSeconds,
            Factor = CalmFactor,
        };

    private Scenario LargeNodeDies()
    {
        var (node, seconds) = (new Machine(Pick(32, 64, 128), Plenty), Between(100, 200));
        return new("a large node dies", Sweep(new CostModel(1, 1, RunBytes, 1), node.Threads, seconds), [(0, node)])
        {
            Faults = [new(Between(2, 0.9 * seconds), FaultKind.Kill, 0, Between(0, 25))],
            Factor = CalmFactor,
        };
    }

    /// <summary>The head's one thread is busy at first, so the large worker gets a run.</summary>
    private Scenario OnlyTheHeadHasRoom()
    {
        var seconds = Between(100, 200);
        var sweep = Sweep(new CostModel(1, 1, RunBytes, 1), points: Pick(4, 6), seconds);
        var (large, small) = (new Machine(1, Plenty), new Machine(Pick(1, 8), RunBytes));
        return new("only the head has room", sweep, [(0, large), (0, small)])
        {
            Head = new(1, Plenty),
            Faults = [new(Between(2, 20), FaultKind.Kill, 0, double.PositiveInfinity)],
            Factor = CalmFactor,
        };
    }

    /// <summary>The large worker comes back before or after the small one has begun parts of its batch.</summary>
    private Scenario SmallWorkerAsksFirst()
    {
        const int Lanes = 16, Gain = 8;
        var seconds = Between(200, 300);
        var leavesAt = Between(0.75, 0.9) * seconds * Lanes / Gain;
        var sweep = Sweep(new CostModel(Lanes, Gain, RunBytes, 1), points: Lanes, seconds);
        var (large, small) = (new Machine(1, Plenty), new Machine(1, Pick(3, 20) * RunBytes));
        return new("a small worker asks first", sweep, [(0, large), (leavesAt - 2, small)])
        {
            Faults = [new(leavesAt, FaultKind.Terminate, 0, Between(2, 25))],
            Factor = CalmFactor,
        };
    }

    /// <summary>The head's threads have either begun all the lanes, or hold replicas that a poor estimate packed together.</summary>
    private Scenario WorkersComeLate()
    {
        var sweep = random.Next(2) == 0
            ? Sweep(new CostModel(16, 4, RunBytes, 1), points: 32, Between(100, 200))
            : Sweep(new CostModel(1, 1, RunBytes, 1e5), points: 1, Between(10, 20), replicas: 2048);
        var node = new Machine(sweep.Replicas == 1 ? 16 : 128, Plenty);
        return new("workers come late", sweep, [(Between(2, 10), node), (Between(2, 10), node)])
        {
            Head = new(2, Plenty),
            Factor = CalmFactor,
        };
    }

    private Scenario Storm()
    {
        var lanes = Pick(1, 1, 16, 64);
        var model = new CostModel(lanes, lanes == 1 ? 1 : lanes / Pick(2, 4), RunBytes, Pick(0.1, 1, 1, 30));
        var workers = random.Next(16) == 0 ? random.Next(100, 300) : random.Next(1, 16);
        var sharedDisk = random.Next(3) > 0;
        Machine NewMachine()
        {
            var threads = workers >= 100 ? Pick(1, 1, 1, 2, 2, 4, 8, 32) : Pick(1, 2, 4, 8, 16, 32, 128);
            var memory = random.Next(3) > 0 ? Plenty : threads * Pick(1, 3, 9, 40) * RunBytes;
            return new(threads, memory, Between(0.8, 1.25), sharedDisk && random.Next(10) > 0);
        }
        List<(double At, Machine Machine)> joins = [(0, NewMachine() with { MemoryBytes = Plenty })];
        while (joins.Count < workers) joins.Add((Between(0, 20), NewMachine()));

        // From less than one engine for each thread to several.
        var (seconds, threads) = (Pick(3.0, 15, 60), joins.Sum(join => join.Machine.Threads));
        var runs = (int)Math.Clamp(threads * lanes * Between(0.05, 1) * 60 / seconds, 1, workers >= 100 ? 6000 : 2000);
        var replicas = Math.Min(runs, Pick(1, 1, 5));
        var sweep = Sweep(model, runs / replicas, seconds, replicas, spread: Pick(0.01, 0.5));
        var poison = Enumerable.Range(0, Pick(0, 0, 0, 1, 2))
            .Select(_ => RunId.Of(sweep.Settings, sweep.Grid[random.NextInt64(sweep.Grid.Count)], random.Next(replicas))).Distinct()
            .ToDictionary(run => run, _ => Pick(0, Between(0, 1)));
        FaultKind[] kinds =
            [FaultKind.Kill, FaultKind.Kill, FaultKind.Kill, FaultKind.Terminate, FaultKind.Terminate, FaultKind.Stall, FaultKind.Stall];
        Fault WorkerFault(int _) => new(At: Between(1, 150), Pick(kinds), Victim: random.Next(), Seconds: Between(0, 20));
        Fault HeadFault(int _) => new(At: Between(1, 100), Pick(FaultKind.KillHead, FaultKind.StopHead), Victim: 0, Seconds: Between(0, 15));
        return new("storm", sweep, joins)
        {
            Head = poison.Count == 0 && random.Next(2) == 0 ? new(Pick(1, 2, 16), Plenty) : null,
            Faults =
            [
                .. Enumerable.Range(0, random.Next(2 + workers / 2)).Select(WorkerFault),
                .. Enumerable.Range(0, Pick(0, 0, 1)).Select(HeadFault),
            ],
            Poison = poison,
            MessageLoss = Pick(0, 0, 0.001, 0.01),
            SyncSeconds = Pick(0.01, 0.05, 0.3),
            CheckpointChunks = Pick(1, 3, 20),
            LargeResultEvery = Pick(int.MaxValue, 300),
            Factor = StormFactor,
        };
    }

    private static Sweep Sweep(CostModel model, int points, double seconds, int replicas = 1, double spread = 0.01) =>
        Scenario.SweepOf(model, Enumerable.Range(0, points).Select(point => seconds * (1 - spread * point / points)), replicas);

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
