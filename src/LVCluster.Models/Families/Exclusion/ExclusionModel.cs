namespace LVCluster.Models.Exclusion;

internal sealed class ExclusionModel : LaneModel, ISpreadingModel
{
    public static readonly RealParameter StartPredator = Parameter.Probability("start_predator", 0.3, "Chance that a site starts with a predator");
    public static readonly RealParameter StartPrey = Parameter.Probability("start_prey", 0.3, "Chance that a site starts with prey");

    /// <summary>Fewer points share a huge lattice, to keep it and its checkpoints within this. Eight always fit.</summary>
    private const long MaxLatticeBytes = 2L * LatticeShape.MaxSites;

    public override string Name => "exclusion";

    public override string Summary => "Predators and prey in continuous time, at most one on a site (Mobilia, Georgiev and Täuber 2007)";

    public override IReadOnlyList<string> Species => ExclusionRule.Species;

    internal override ParameterSet StartingPoint => DefaultPoint.With(Steps.Name, 4000);

    internal override IReadOnlyList<Symbol> Symbols => ExclusionRule.Symbols;

    public override IReadOnlyList<Parameter> Parameters { get; } = [ExclusionRule.Lambda, .. ExclusionRule.OtherParameters, StartPredator, StartPrey];

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    public override LatticeShape ShapeOf(ParameterSet point) => ExclusionRule.ShapeOf(point);

    public override Simulation Start(Run run) => new ExclusionSimulation(run);

    public override Objection? Check(ParameterSet point)
    {
        const double RoundingAllowance = 1e-12;
        var (predators, prey) = (point[StartPredator], point[StartPrey]);
        if (predators + prey <= 1 + RoundingAllowance) return ShapeOf(point).Check();
        return new Objection(
            StartPrey.Name,
            $"start_predator = {StartPredator.Format(predators)} and start_prey = {StartPrey.Format(prey)} are more than a site can hold. " +
            "Use values that add up to at most 1.");
    }

    public override LaneGroup GroupOf(ParameterSet point, bool isBundled)
    {
        var shape = ShapeOf(point);
        var rung = Math.ILogB(new AttemptRule(point).AttemptRate / AttemptRule.LowestRate);
        var lanes = 64;
        while (lanes > 8 && shape.Sites * 2L * lanes / 8 > MaxLatticeBytes) lanes /= 2;
        return new((long)shape.Size << 16 | (long)shape.Dimensions << 8 | (long)rung, lanes);
    }

    public string? LackOfBackground(ParameterSet point, int species) =>
        species != 0 ? "prey spread freely where there are no predators, so they have no such threshold. Use of = predator."
        : point[StartPrey] == 0 || (point[ExclusionRule.Sigma] == 0 && point[StartPrey] + point[StartPredator] < 1)
            ? "prey must fill the lattice. Give sigma and start_prey values above 0, or use by = survival."
        : null;

    public double PaceOfSpreading(ParameterSet point) => point[ExclusionRule.Lambda] + point[ExclusionRule.Mu];

    public Invasion StartInvasion(ParameterSet point, int species, int growths) => new ExclusionSpreading.ExclusionInvasion(point, growths);

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width) => new ExclusionEngine(runs, width);

    internal override double? MeanFieldGrowth(ParameterSet point, string species) => ExclusionRule.MeanFieldGrowth(point, species);

    protected override Cost CostOf(Load load)
    {
        const double Alone = 2.4, InLanes = 3.4, InABundle = 5.2, PerStartedSite = 4, PerStartedByte = 3;
        var (shape, rate) = (ShapeOf(load.Points[0]), new AttemptRule(load.Points[0]).AttemptRate);
        var siteBytes = FastLattice.SiteBytesFor(load.Lanes, load.Points[0], load.IsBundled);
        var bytes = FastLattice.PaddedBytes(shape, siteBytes);

        // The more lanes, the likelier that one of them has a predator beside a hole, and prey must be counted.
        var chasing = Math.Min(1, load.Replicas * load.Points.Max(point => point[ExclusionRule.Chase]) / rate) * (35 + 0.9 * load.Points.Count);
        var attempt = (load.IsBundled ? InABundle : siteBytes == 1 ? Alone : InLanes) + chasing;
        return Cost.OfLattice(bytes) + Cost.OfAttempts(load.Attempts(rate * shape.Sites), attempt, bytes)
            + new Cost(PerStartedSite * shape.Sites * load.Replicas + PerStartedByte * bytes);
    }
}
