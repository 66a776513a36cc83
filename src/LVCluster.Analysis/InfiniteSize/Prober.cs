namespace LVCluster.Analysis;

/// <summary>The runs at one size and one value of the axis.</summary>
internal sealed record Probe(int Rung, double X, int Steps, int Replicas, TypicalLifetime Lifetime)
{
    public double Log => Lifetime.Log;
}

/// <param name="ExpectedLog">A guess at ln T, which sets the first length of the runs.</param>
/// <param name="MostLog">Runs are lengthened until they show T, or show that ln T is above this.</param>
internal readonly record struct ProbeRequest(int Rung, double X, double ExpectedLog, double MostLog)
{
    /// <summary>Zero leaves the number to the cost of a run.</summary>
    public int Replicas { get; init; }
}

/// <summary>The lifetimes of the first so many replicas of a point, in their order; null unless all are stored.</summary>
internal delegate double[]? LifetimeSource(PlannedPoint planned);

/// <summary>Turns a search's questions into rounds of runs. An answer rests only on runs that were asked for.</summary>
/// <param name="leastSteps">Runs must be longer than the sweep's `discard`.</param>
internal sealed class Prober(SizeLadder ladder, LifetimeSource source, Resampler resampler, int leastSteps, Budget budget, SearchMemory memory)
{
    private const int MostPilotBundles = 32;

    /// <summary>The cost of a first look at a point for each run of a bundle, unless even the least bundles cost more.</summary>
    private const double PilotCost = 3e8 / Bundle.Replicas;

    /// <summary>What storing a run and observing one step of it cost, in site updates of a bundle.</summary>
    private const double RunOverhead = 150_000, StepOverhead = 32;

    private const double FirstMargin = 1.4, Lengthening = 4, LongestSteps = 1e9;

    private readonly Dictionary<(int Rung, double X), Probe> probes = [];
    private readonly Dictionary<(int Rung, double X, int Steps), int> planned = [];

    public Budget Budget => budget;

    public IEnumerable<PlannedPoint> Planned =>
        planned.Select(entry => new PlannedPoint(ladder.PointAt(entry.Key.Rung, entry.Key.X, entry.Key.Steps), entry.Value));

    /// <summary>The latest of each size and value.</summary>
    public IEnumerable<Probe> Probes => probes.Values;

    private bool IsWide => resampler == Resampler.OfWideBundles;

    /// <summary>Of one run, in site updates.</summary>
    public static double CostOf(double sites, double steps) => (sites + StepOverhead) * steps + RunOverhead;

    public bool CanAfford(IEnumerable<ProbeRequest> requests) => CanAfford([.. requests.Select(FirstTry)]);

    /// <exception cref="SearchHalted"/>
    public Probe[] Measure(IReadOnlyList<ProbeRequest> requests)
    {
        var round = requests.Select(FirstTry).ToList();
        while (round.Count > 0)
        {
            Run(round);
            round = [.. requests.Where(IsTooShort).Select(Lengthened)];
        }
        return [.. requests.Select(request => probes[(request.Rung, request.X)])];
    }

    private bool IsTooShort(ProbeRequest request) =>
        probes[(request.Rung, request.X)] is { Lifetime.IsKnown: false } probe && probe.Steps < StepsFor(request.MostLog, 1);

    private Probe Lengthened(ProbeRequest request)
    {
        var steps = Math.Min(RoundNumbers.Above(Lengthening * probes[(request.Rung, request.X)].Steps), StepsFor(request.MostLog, 1));
        return Unread(request, (int)steps);
    }

    private Probe FirstTry(ProbeRequest request)
    {
        if (!probes.TryGetValue((request.Rung, request.X), out var known))
            return Unread(request, Math.Min(StepsFor(request.ExpectedLog, FirstMargin), StepsFor(request.MostLog, 1)));
        if (request.Replicas <= known.Replicas || !known.Lifetime.IsKnown) return known;

        // Another length means making the known runs again. That is weighed against a need of twice the replicas now asked for.
        var fitting = StepsFor(known.Log + 3 * known.Lifetime.Error, 1.03);
        var isWorthChanging = fitting > known.Steps
            ? request.Replicas >= 3 * known.Replicas
            : 2.0 * request.Replicas * fitting < (2.0 * request.Replicas - known.Replicas) * known.Steps;
        return Unread(request, isWorthChanging ? fitting : known.Steps);
    }

    private Probe Unread(ProbeRequest request, int steps)
    {
        // The runs of a wide bundle are more alike, so even a first look must see how whole bundles scatter.
        var (inABundle, least) = IsWide ? (Bundle.WideReplicas, TypicalLifetime.LeastBundlesToCompare) : (Bundle.Replicas, 2);
        var pilot = Math.Clamp(PilotCost / CostOf(ladder.Sites(request.Rung), steps), least, MostPilotBundles);
        var bundles = (int)Math.Ceiling(Math.Max((double)request.Replicas / inABundle, pilot));
        return new Probe(request.Rung, request.X, steps, bundles * inABundle, default);
    }

    private int StepsFor(double log, double margin) =>
        (int)Math.Clamp(RoundNumbers.Above(margin * TypicalLifetime.Cut * PortableMath.Exp(Math.Min(log, 40))), leastSteps, LongestSteps);

    private int Added(Probe probe) => Math.Max(0, probe.Replicas - planned.GetValueOrDefault((probe.Rung, probe.X, probe.Steps)));

    private double AddedUpdates(Probe probe) => ladder.Sites(probe.Rung) * probe.Steps * Added(probe);

    private bool CanAfford(List<Probe> round) => budget.Covers(round.Sum(AddedUpdates), round.Sum(probe => (double)Added(probe)));

    private void Run(List<Probe> round)
    {
        budget.Spend(round.Sum(AddedUpdates), round.Sum(probe => (double)Added(probe)));
        var unread = round.Where(probe => probe != probes.GetValueOrDefault((probe.Rung, probe.X))).ToList();
        foreach (var probe in unread.Where(probe => Added(probe) > 0)) planned[(probe.Rung, probe.X, probe.Steps)] = probe.Replicas;
        foreach (var probe in unread)
        {
            var runs = new PlannedPoint(ladder.PointAt(probe.Rung, probe.X, probe.Steps), probe.Replicas);
            var lifetime = memory.Recall(runs, () => TypicalLifetime.Of(source(runs) ?? throw new SearchHalted(isBudgetSpent: false), probe.Steps, resampler));
            probes[(probe.Rung, probe.X)] = probe with { Lifetime = lifetime };
        }
    }
}
