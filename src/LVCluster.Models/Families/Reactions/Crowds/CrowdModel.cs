namespace LVCluster.Models.Reactions;

/// <summary>A `model { }` block with a capacity, in lanes. <see cref="CrowdSimulation"/> has its law.</summary>
internal sealed class CrowdModel(string name, DefinedRule rule) : ReactionModel(name, rule)
{
    /// <summary>In nanoseconds.</summary>
    private const double PerAttempt = 2.5, PerReaction = 1, PerWeighedAttempt = 12, PerCountedByte = 0.02, PerStartedCell = 20;

    private const int LeastOfHigherSchedule = 17;

    public override int EngineVersion => 2;

    /// <summary>Points on a higher schedule seldom reach its upper layers, which leaves room for longer bursts.</summary>
    public static Schedule ScheduleFor(Run run, Space space, double pace) =>
        run.Settings.IsBundled || LayeredSchedule.RateFor(pace) < LeastOfHigherSchedule
            ? Schedule.For(run, space, pace)
            : new LayeredSchedule(run, space, pace, 4 * LayeredSchedule.UsualBurst);

    public override Simulation Start(Run run)
    {
        var numbers = RuleAt(run.Point);
        return new CrowdSimulation(run, numbers, SchedulePaceAt(run.Point, numbers, run.Settings.IsBundled));
    }

    internal override LatticeReading ReadingOf(LatticeShape shape) => base.ReadingOf(shape) with { SharesSites = true };

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width)
    {
        var points = runs.Select(observer => observer.Run.Point).Distinct()
            .Select(point => (Point: point, Numbers: RuleAt(point)))
            .ToDictionary(one => one.Point, one => (one.Numbers, Pace: SchedulePaceAt(one.Point, one.Numbers, runs[0].Run.Settings.IsBundled)));
        var first = points[runs[0].Run.Point].Numbers;
        var (compiled, landscape, ofStarts) = (first.Compiled!, new Landscape(first.Compiled!), new Landscape(first.Compiled!));
        var starts = runs.Select(observer => new OpenStart(observer.Run, points[observer.Run.Point].Numbers, ofStarts)).ToList();
        var lanes = runs.Zip(starts, (observer, start) =>
        {
            var (run, (numbers, pace)) = (observer.Run, points[observer.Run.Point]);
            var open = new OpenRun(new Evaluator(compiled, run.Point, numbers.Patches, run), landscape, start.Possible);
            return new CrowdLane(observer, numbers, new CrowdRates(open, run, pace));
        });
        return new CrowdEngine(compiled, lanes, starts, ScheduleFor(runs[0].Run, first.NewSpace(), points.Values.Max(point => point.Pace)), width);
    }

    protected override long BytesOfALane(ReactionRule numbers) => (long)numbers.Cells * PlanesOf(numbers) + ReactionCost.BytesOfFields(numbers);

    protected override Cost CostOf(Load load)
    {
        var (numbers, pace) = (RuleAt(load.Points[0]), load.Points.Max(point => Rule.SurveyAt(point).Pace));
        var (bytes, reactions) = ((numbers.Cells + 1L) * PlanesOf(numbers) * CrowdLattice.PlaneBytesFor(load.Lanes), numbers.Compiled!.Open!.Reactions);
        var attempt = PerAttempt + PerReaction * reactions.Length + (Array.TrueForAll(reactions, reaction => reaction.Rate.IsUniform) ? 0 : PerWeighedAttempt * load.Lanes);
        return Cost.OfLattice(bytes) + Cost.OfAttempts(load.Attempts(numbers.Cells * (load.IsBundled ? BundleSchedule.RateFor(pace) : pace)), attempt, bytes)
            + new Cost(PerCountedByte * bytes * load.Steps + PerStartedCell * numbers.Cells * load.Lanes, numbers.OtherGeometry is { } geometry ? Adjacency.BytesFor(geometry) : 0)
            + ReactionCost.OfFormulas(load, numbers, numbers.Compiled);
    }

    /// <summary>
    /// With pairs on roomy sites, the rates of a grid's points lie on both sides of the end of a schedule's range, and so would need two engines.
    /// All take the higher schedule, whose attempts beyond a point's rates are dropped before the kernel. It also has room for a reaction to lead.
    /// </summary>
    protected override double SchedulePaceAt(ParameterSet point, ReactionRule numbers, bool isBundled)
    {
        const int Roomy = 6;
        var survey = Rule.SurveyAt(point);
        if (isBundled || !Rule.Mechanisms.Any(mechanism => mechanism.Reactants.Length > 1)) return survey.Pace;
        return Math.Max(CrowdRates.CostOfLeading * survey.Pace, survey is { Capacity: >= Roomy, Pace: > 1 } ? LeastOfHigherSchedule : 0);
    }

    private int PlanesOf(ReactionRule numbers) => Species.Count + (CrowdEngine.HasCapacities(numbers.Compiled!) ? 1 : 0);
}
