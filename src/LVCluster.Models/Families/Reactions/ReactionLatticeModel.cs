namespace LVCluster.Models.Reactions;

/// <summary>Runs reactions on a lattice. A subclass says what they are.</summary>
internal abstract class ReactionLatticeModel : LaneModel
{
    /// <summary>Fewer runs share a huge lattice, to keep it and its checkpoints within this.</summary>
    private const long MaxLatticeBytes = 2L * LatticeShape.MaxSites;

    /// <summary>Without groups, in their canonical order, on which the numbers depend.</summary>
    public abstract IReadOnlyList<Reaction> Reactions { get; }

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    protected virtual PairTable Pairs => field ??= new PairTable(Species.Count, Reactions);

    /// <summary>Called for every point of a grid, several times.</summary>
    public abstract ReactionRule RuleAt(ParameterSet point);

    public override LatticeShape ShapeOf(ParameterSet point) => RuleAt(point).Shape;

    public override Simulation Start(Run run) => new ReactionSimulation(run, RatesAt(run.Point));

    /// <summary>Objects to what the engines cannot run. A subclass calls it once it has found the rates sound.</summary>
    public override Objection? Check(ParameterSet point)
    {
        var rule = RuleAt(point);
        var busiest = PaceAt(point, rule);
        if (busiest > RuleLimits.HighestRate) return new Objection("reactions", RuleLimits.TooFast(busiest));
        return rule.OtherGeometry is null ? rule.Shape.Check() : null;
    }

    public override LaneGroup GroupOf(ParameterSet point, bool isBundled)
    {
        var rule = RuleAt(point);
        var lanes = rule.Compiled?.Rates?.Codes > ReactionKernel.MostCodesInLanes ? 1 : 64;
        while (lanes > 1 && BytesOfALane(rule) * lanes > MaxLatticeBytes) lanes /= 2;

        // An attempt rate has at most three significant bits, so the first 16 of its number tell it from every other.
        var rate = BitConverter.DoubleToInt64Bits(Schedule.AttemptRateFor(SchedulePaceAt(point, rule, isBundled), isBundled)) >> 48;
        var key = (long)rule.Shape.Size << 24 | rate << 8 | (long)rule.Shape.Dimensions << 1 | (rule.IsWellMixed ? 1L : 0);
        return new((rule.OtherGeometry as LatticeGeometry)?.Sides.Aggregate(key, (hash, side) => (long)StableHash.Combine((ulong)hash, (ulong)side)) ?? key, lanes);
    }

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width)
    {
        var rates = runs.Select(observer => observer.Run.Point).Distinct().ToDictionary(point => point, RatesAt);
        var first = rates[runs[0].Run.Point];
        if (runs[0].Run.Settings.IsWide) return new WideEngine(runs, first, width);

        var landscape = first.Rule.Compiled is { } compiled ? new Landscape(compiled) : null;
        var lanes = runs.Select(observer => (Observer: observer, Rates: rates[observer.Run.Point])).Select(run => new ReactionLane(
            run.Observer, run.Rates, landscape is null ? null : new CompiledRun(run.Observer.Run, run.Rates.Rule, landscape, run.Rates.Pace)));
        return new ReactionEngine(Pairs, lanes, Schedule.For(runs[0].Run, first.Space, rates.Values.Max(point => point.Pace)), width);
    }

    /// <summary>As <see cref="PointRates.Pace"/>.</summary>
    protected virtual double PaceAt(ParameterSet point, ReactionRule rule) => Pairs.BusiestRate(rule);

    /// <summary>The pace that its schedule is made for.</summary>
    protected virtual double SchedulePaceAt(ParameterSet point, ReactionRule rule, bool isBundled) => PaceAt(point, rule);

    protected virtual long BytesOfALane(ReactionRule rule) => rule.Cells + ReactionCost.BytesOfFields(rule);

    protected override Cost CostOf(Load load)
    {
        var rules = load.Points.Select(RuleAt).ToList();
        if (load.IsWide) return WideLattice.CostOf(Pairs, rules[0], load.Steps, countings: load.Steps, load.Replicas);
        return ReactionCost.Of(load, Pairs, rules[0], load.Points.Zip(rules, PaceAt).Max());
    }

    public PointRates RatesAt(ParameterSet point)
    {
        var rule = RuleAt(point);
        return new(Pairs, rule) { Pace = PaceAt(point, rule) };
    }
}
