using LVCluster.Models.SeasonalMeanField;

namespace LVCluster.Models.Seasonal;

/// <summary>The lattice model of Swailem and Täuber (2023), whose carrying capacity switches between two seasons.</summary>
internal sealed class SeasonalModel : LaneModel, IPeriodicModel, ISpreadingModel
{
    private const int MaxCapacity = 10_000, MaxStartDensity = 1000;
    private const string OneSeason = "T- and T+ are the two seasons. Write their sum as period, and T- over that sum as low_fraction.";

    public static readonly RealParameter Lambda =
        Parameter.Probability("lambda", 0.1, "Chance that a picked predator eats each prey on the neighbouring site");
    public static readonly RealParameter Sigma =
        Parameter.Probability("sigma", 0.1, "Chance that picked prey give birth on the neighbouring site, if it has room");
    public static readonly RealParameter Mu = Parameter.Probability("mu", 0.1, "Chance that one predator on the picked site dies");
    public static readonly IntegerParameter KLow =
        new("k_low", 1, "Carrying capacity in the season that starts each period") { Max = MaxCapacity, Unit = "per site" };
    public static readonly IntegerParameter KHigh =
        new("k_high", 10, "Carrying capacity for the rest of each period") { Max = MaxCapacity, Unit = "per site" };
    public static readonly IntegerParameter Period = new("period", 100, "Length of both seasons together") { Min = 1, Unit = "steps" };
    public static readonly RealParameter LowFraction =
        new("low_fraction", 0.5, "Share of each period spent at k_low, rounded to whole steps unless a season would vanish") { Max = 1, Unit = "fraction" };
    public static readonly RealParameter StartPredator = new(
        "start_predator", 0.5, "Predators at the start, placed uniformly whatever the capacity")
    { Max = MaxStartDensity, Unit = "per site" };
    public static readonly RealParameter StartPrey =
        new("start_prey", 0.5, "Prey at the start, placed uniformly whatever the capacity") { Max = MaxStartDensity, Unit = "per site" };
    public static readonly ChoiceParameter Excess =
        new("excess", ["keep", "cull"], "Whether individuals above a capacity that has just fallen stay, or are removed at random");

    internal static IReadOnlyList<Symbol> SeasonSymbols { get; } =
    [
        new("K-", KLow.Name), new("K+", KHigh.Name), new("T_k", Period.Name), new("T", Period.Name),
        Symbol.Refused("K", "For a fixed capacity K, give k_low and k_high that same value."),
        Symbol.Refused("T-", OneSeason),
        Symbol.Refused("T+", OneSeason),
    ];

    public override string Name => "seasonal";

    public override string Summary =>
        "Predators and prey on a lattice whose carrying capacity switches with the season (Swailem and Täuber 2023)";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    internal override ParameterSet StartingPoint => DefaultPoint.With(StartPrey.Name, 5);

    internal override IReadOnlyList<Symbol> Symbols => [Symbol.Size, .. SeasonSymbols];

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [LatticeShape.SizeParameter, Lambda, Sigma, Mu, KLow, KHigh, Period, LowFraction, StartPredator, StartPrey, Excess];

    public override IReadOnlyList<Recording> Recordings { get; } = [.. StandardRecordings.OfLattices, .. StandardRecordings.OfSeasons];

    public override LatticeShape ShapeOf(ParameterSet point) => new(point[LatticeShape.SizeParameter], 2);

    /// <summary>Also where the capacities are equal, so that such a control is sampled like the points beside it.</summary>
    public double PeriodOf(ParameterSet point) => point[Period];

    public bool HasEqualPeriods(ParameterSet point) => point[KLow] == point[KHigh] || SeasonalRule.CalendarOf(point).IsEvenFor(point[Steps]);

    public override double SeasonCycle(ParameterSet point) =>
        point[KLow] != point[KHigh] && SeasonalRule.CalendarOf(point) is { HasBoth: true, MeanLengths: var (low, high) } ? low + high : 0;

    public override Objection? Check(ParameterSet point) => ShapeOf(point).Check();

    public override Simulation Start(Run run) => new SeasonalSimulation(run);

    public override LaneGroup GroupOf(ParameterSet point, bool isBundled) => SeasonalCost.GroupOf(point);

    public string? LackOfBackground(ParameterSet point, int species) => new SeasonalRule(point) switch
    {
        _ when species != 0 => "prey spread freely where there are no predators, so they have no such threshold. Use of = predator.",
        { Culls: true } => "with excess = cull, prey fall and rise with the seasons, so they never stand still. Use excess = keep, or by = sizes.",
        { Sigma: 0 } or { LargestCapacity: 0 } or { StartPrey: 0 } => "prey must fill the lattice. Give sigma, a capacity and start_prey values above 0, or use by = survival.",
        _ => null,
    };

    public double PaceOfSpreading(ParameterSet point) => new SeasonalRule(point) is var rule ? rule.LargestCapacity * new PickOutcomes(rule).Chance : 0;

    public Invasion StartInvasion(ParameterSet point, int species, int growths) => new SeasonalInvasion(new SeasonalRule(point), growths);

    internal override int CorrectionAt(ParameterSet point) => HasEqualPeriods(point) ? 0 : 1;

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width) => new SeasonalEngine(runs, width);

    /// <summary>Lanes end their steps apart, so each takes a pass over the whole batch. That costs more as it outgrows the caches.</summary>
    internal override LatticeReading ReadingOf(LatticeShape shape) =>
        new(1e-9 * shape.Sites * Math.Clamp(Math.Sqrt(shape.Sites) / 400, 0.8, 1.8), SharesSites: true);

    /// <summary>The rate equations remove no excess, so they say nothing of a point that culls.</summary>
    internal override double? MeanFieldGrowth(ParameterSet point, string species)
    {
        var rule = new SeasonalRule(point);
        if (species != "predator" || rule.Culls) return null;
        var (low, high) = SeasonalRule.CalendarOf(point).MeanLengths;
        return SeasonalMeanFieldModel.InvasionRate(rule.Lambda, rule.Sigma, rule.Mu, point[KLow], point[KHigh], low + high, low / (low + high));
    }

    protected override Cost CostOf(Load load) => SeasonalCost.Of(load, VectorWidths.Best);
}
