namespace LVCluster.Models.Evolving;

/// <summary>What `evolving` and `two-predator` share: species, engines and the parameters that mean the same in both.</summary>
/// <param name="competes">The default of `competition`.</param>
internal abstract class CommunityModel(bool competes) : LaneModel
{
    protected static readonly RealParameter Sigma =
        Parameter.Probability("sigma", 1, "Chance that prey which picks an empty site fills it");

    protected static readonly RealParameter StartDensity =
        new("start", 0.3, "Starting density of each species") { Max = 1.0 / 3, Unit = "density" };

    protected static readonly FlagParameter Counterattack = new(
        "counterattack", true, "With competition, a predator that picks a stronger one can be replaced too");

    protected static readonly Symbol NoCapacity =
        Symbol.Refused("K", "A site holds one individual, so K is always 1. Remove it, or use the mean-field model.");

    protected static readonly FlagParameter WellMixed =
        new("well_mixed", false, "Partners come from the whole lattice instead of the four neighbours");

    public override IReadOnlyList<string> Species { get; } = ["predator_a", "predator_b", "prey"];

    protected FlagParameter Competition { get; } =
        new("competition", competes, "The stronger of two predators of different species can replace the other");

    public override LatticeShape ShapeOf(ParameterSet point) => new(point[LatticeShape.SizeParameter], 2);

    public override Objection? Check(ParameterSet point) => ShapeOf(point).Check();

    public override Simulation Start(Run run) => new Community(run, RuleOf(run.Point));

    public override LaneGroup GroupOf(ParameterSet point, bool isBundled)
    {
        var sites = ShapeOf(point).Sites;
        var lanes = isBundled ? BundleLanes(sites) : sites <= CommunityCost.MostSitesInLanes ? LaneLattice.Lanes : 1;
        return new(2L * sites + (point[WellMixed] ? 1 : 0), lanes);
    }

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width)
    {
        CommunityRule[] rules = [.. runs.Select(observer => RuleOf(observer.Run.Point))];
        return runs[0].Run.Settings.IsBundled
            ? StartBundle(runs, rules, width)
            : new CommunityEngine(runs, rules, width, CostOf(runs[0].Run.Point, width).LeastLanes);
    }

    internal abstract CommunityRule RuleOf(ParameterSet point);

    protected override Cost CostOf(Load load)
    {
        var cost = CostOf(load.Points[0], VectorWidths.Best);
        if (!load.IsBundled) return cost.Of([.. load.Points.Select(point => (point[Steps], MutantsPerAttempt(point)))]);
        var (nanosecondsPerAttempt, latticeBytes) = BundleNeeds(ShapeOf(load.Points[0]).Sites, load.Lanes);
        return cost.OfBundle(load, nanosecondsPerAttempt, latticeBytes);
    }

    protected abstract (double NanosecondsPerAttempt, long LatticeBytes) BundleNeeds(int sites, int lanes);

    protected abstract int BundleLanes(int sites);

    protected abstract Engine StartBundle(IReadOnlyList<RunObserver> runs, CommunityRule[] rules, VectorWidth width);

    /// <summary>Roughly how many offspring with mutations an attempt makes, for the estimate.</summary>
    protected virtual double MutantsPerAttempt(ParameterSet point) => 0;

    protected static Individual Founder(Occupant species, double eta, double mu) => Individual.Of(species, Units.Of(eta), Units.Of(mu));

    protected CommunityRule RuleWith(ParameterSet point, Individual[] founders, int captureDivisor, Heredity heredity) => new()
    {
        Shape = ShapeOf(point),
        Start = point[StartDensity],
        Founders = founders,
        Birth = Units.Of(point[Sigma]),
        Competition = point[Competition],
        Counterattack = point[Counterattack],
        WellMixed = point[WellMixed],
        CaptureDivisor = captureDivisor,
        Heredity = heredity,
    };

    private CommunityCost CostOf(ParameterSet point, VectorWidth width) => new(ShapeOf(point).Sites, point[WellMixed], width);
}
