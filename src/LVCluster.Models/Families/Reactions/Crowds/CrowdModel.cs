namespace LVCluster.Models.Reactions;

/// <summary>A `model { }` block with a capacity, in lanes. <see cref="CrowdSimulation"/> has its law.</summary>
internal sealed class CrowdModel(string name, DefinedRule rule) : ReactionModel(name, rule)
{
    /// <summary>In nanoseconds.</summary>
    private const double PerAttempt = 2.5, PerReaction = 1, PerWeighedAttempt = 12, PerCountedByte = 0.02, PerStartedCell = 20;

    public override Simulation Start(Run run) => new CrowdSimulation(run, RuleAt(run.Point), Rule.SurveyAt(run.Point).Pace);

    internal override LatticeReading ReadingOf(LatticeShape shape) => base.ReadingOf(shape) with { SharesSites = true };

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width)
    {
        var points = runs.Select(observer => observer.Run.Point).Distinct().ToDictionary(point => point, point => (Numbers: RuleAt(point), Rule.SurveyAt(point).Pace));
        var first = points[runs[0].Run.Point].Numbers;
        var (compiled, landscape, ofStarts) = (first.Compiled!, new Landscape(first.Compiled!), new Landscape(first.Compiled!));
        var starts = runs.Select(observer => new OpenStart(observer.Run, points[observer.Run.Point].Numbers, ofStarts)).ToList();
        var lanes = runs.Zip(starts, (observer, start) =>
        {
            var (run, (numbers, pace)) = (observer.Run, points[observer.Run.Point]);
            var open = new OpenRun(new Evaluator(compiled, run.Point, numbers.Patches, run), landscape, start.Possible);
            return new CrowdLane(observer, numbers, new CrowdRates(open, run, pace));
        });
        return new CrowdEngine(compiled, lanes, starts, Schedule.For(runs[0].Run, first.NewSpace(), points.Values.Max(point => point.Pace)), width);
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

    private int PlanesOf(ReactionRule numbers) => Species.Count + (CrowdEngine.HasCapacities(numbers.Compiled!) ? 1 : 0);
}
