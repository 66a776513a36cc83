namespace LVCluster.Models.Reactions;

/// <summary>Runs reactions on a lattice. A subclass says what they are.</summary>
internal abstract class ReactionLatticeModel : LaneModel
{
    /// <summary>The most that the rates of one pair of occupants may add up to.</summary>
    public const double HighestRate = 1e7;

    /// <summary>Fewer runs share a huge lattice, to keep it and its checkpoints within this.</summary>
    private const long MaxLatticeBytes = 2L * LatticeShape.MaxSites;

    /// <summary>Without groups, in their canonical order, on which the numbers depend.</summary>
    public abstract IReadOnlyList<Reaction> Reactions { get; }

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    protected PairTable Pairs => field ??= new PairTable(Species.Count, Reactions);

    /// <summary>Called for every point of a grid, several times.</summary>
    public abstract ReactionRule RuleAt(ParameterSet point);

    public override LatticeShape ShapeOf(ParameterSet point) => RuleAt(point).Shape;

    public override Simulation Start(Run run) => new ReactionSimulation(run, Pairs, RuleAt(run.Point));

    /// <summary>Objects to what the engines cannot run. A subclass calls it once it has found the rates sound.</summary>
    public override Objection? Check(ParameterSet point)
    {
        var rule = RuleAt(point);
        var busiest = Pairs.BusiestRate(rule);
        if (busiest <= HighestRate) return rule.Shape.Check();
        return new Objection(
            "reactions",
            $"the rates of one pair of sites add up to {Parameter.FormatNumber(busiest)}, and the limit is " +
            $"{Parameter.FormatNumber(HighestRate)}. Divide all rates by one number, and multiply steps by it.");
    }

    public override LaneGroup GroupOf(ParameterSet point, bool isBundled)
    {
        var (rule, lanes) = (RuleAt(point), 64);
        while ((long)rule.Shape.Sites * lanes > MaxLatticeBytes) lanes /= 2;

        // An attempt rate has at most three significant bits, so the first 16 of its number tell it from every other.
        var rate = BitConverter.DoubleToInt64Bits(Schedule.AttemptRateFor(Pairs.BusiestRate(rule), isBundled)) >> 48;
        return new((long)rule.Shape.Size << 24 | rate << 8 | (long)rule.Shape.Dimensions << 1 | (rule.IsWellMixed ? 1L : 0), lanes);
    }

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width)
    {
        var rates = runs.Select(observer => observer.Run.Point).Distinct().ToDictionary(point => point, point => new PointRates(Pairs, RuleAt(point)));
        var schedule = Schedule.For(runs[0].Run, rates[runs[0].Run.Point].Rule.Space, rates.Values.Max(point => Pairs.BusiestRate(point.Rule)));
        return new ReactionEngine(Pairs, runs.Select(observer => new ReactionLane(observer, rates[observer.Run.Point])), schedule, width);
    }

    protected override Cost CostOf(Load load)
    {
        const double Alone = 1.6, InLanes = 1.6, PerLookUp = 0.5, ForLayers = 1, ForMixing = 4, PerCountedByte = 0.005, PerStartedCell = 3;
        var (rule, busiest) = (RuleAt(load.Points[0]), load.Points.Max(point => Pairs.BusiestRate(RuleAt(point))));
        var bytes = ByteLattice.BytesFor(rule.Shape, load.Lanes);
        var lookUps = Pairs.Sums.Count * (1 + (Pairs.HasThreeSites ? 0.6 : 0) + (rule.Patches is null ? 0 : 0.6));
        var attempt = (load.Lanes == 1 ? Alone : InLanes + PerLookUp * lookUps) + (load.IsBundled ? 0 : ForLayers) + (rule.IsWellMixed ? ForMixing : 0);
        var attempts = load.Attempts(rule.Shape.Sites * (load.IsBundled ? BundleSchedule.RateFor(busiest) : busiest));
        return Cost.OfLattice(bytes) + Cost.OfAttempts(attempts, attempt, bytes) + new Cost(bytes * (PerStartedCell + PerCountedByte * Species.Count * load.Steps));
    }
}
