namespace LVCluster.Models.Reactions;

/// <summary>Runs reactions on a lattice. A subclass says what they are.</summary>
internal abstract class ReactionLatticeModel : Model, ILatticeModel, IBundledModel
{
    /// <summary>The most that the rates of one pair of occupants may add up to.</summary>
    public const double HighestRate = 1e7;

    /// <summary>Fewer runs share a huge lattice, to keep it and its checkpoints within this.</summary>
    private const long MaxLatticeBytes = 2L * LatticeShape.MaxSites;

    /// <summary>Without groups, in their canonical order, on which the numbers depend.</summary>
    public abstract IReadOnlyList<Reaction> Reactions { get; }

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    protected PairTable Pairs => field ??= new PairTable(Species.Count, Reactions);

    /// <summary>The attempts of a bundle for each site and step: 4, 5 or 6 times a power of two, so that nearby points have the same.</summary>
    public static double BundleRateFor(double busiestRate)
    {
        const double Lowest = 1.0 / (1 << 20);
        var unit = Lowest;
        while (6 * unit < busiestRate) unit *= 2;
        return Math.Max(4, Math.Ceiling(busiestRate / unit)) * unit;
    }

    /// <summary>Called for every point of a grid, several times.</summary>
    public abstract ReactionRule RuleAt(ParameterSet point);

    public virtual LatticeShape ShapeOf(ParameterSet point) => RuleAt(point).Shape;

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

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) => ReactionCost.OfReplica(Pairs, points, RuleAt);

    public Footprint EstimateBundle(IReadOnlyList<ParameterSet> points, int replicas) => ReactionCost.OfBundle(Pairs, points, RuleAt, replicas);

    public LaneGroup BundleGroupOf(ParameterSet point) => GroupOf(RuleAt(point), BundleRateFor);

    internal override LaneGroup LaneGroupOf(ParameterSet point) => GroupOf(RuleAt(point), LayeredSchedule.AttemptRateFor);

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width) => new ReactionEngine(Pairs, runs, RuleAt, width);

    private LaneGroup GroupOf(ReactionRule rule, Func<double, double> attemptRateFor)
    {
        var lanes = 64;
        while ((long)rule.Shape.Sites * lanes > MaxLatticeBytes) lanes /= 2;

        // An attempt rate has at most three significant bits, so the first 16 of its number tell it from every other.
        var rate = BitConverter.DoubleToInt64Bits(attemptRateFor(Pairs.BusiestRate(rule))) >> 48;
        return new((long)rule.Shape.Size << 24 | rate << 8 | (long)rule.Shape.Dimensions << 1 | (rule.IsWellMixed ? 1L : 0), lanes);
    }
}
