namespace LVCluster.Models.SeasonalMeanField;

/// <summary>The rate equations of Swailem and Täuber (2023), whose carrying capacity switches between two values.</summary>
internal sealed class SeasonalMeanFieldModel : Model
{
    public static readonly RealParameter Lambda = Parameter.Rate("lambda", 0.1, "Predation rate");
    public static readonly RealParameter Sigma = MeanFieldParameters.PositiveRate("sigma", 0.1, "Birth rate of prey");
    public static readonly RealParameter Mu = MeanFieldParameters.PositiveRate("mu", 0.1, "Death rate of predators");
    public static readonly RealParameter KLow = MeanFieldParameters.Capacity("k_low", 1, "Carrying capacity in the low season");
    public static readonly RealParameter KHigh = MeanFieldParameters.Capacity("k_high", 10, "Carrying capacity in the high season");
    public static readonly RealParameter Period = new("period", 100, "Length of both seasons together") { Min = 0.01, Max = 1e9, Unit = "steps" };
    public static readonly RealParameter LowFraction = new("low_fraction", 0.5, "Part of each period, from its start, at k_low") { Max = 1 };
    public static readonly RealParameter StartPredator = MeanFieldParameters.Start("start_predator", 0.5, "Predators at the start");
    public static readonly RealParameter StartPrey = MeanFieldParameters.PositiveStart("start_prey", 0.5, "Prey at the start");

    public override string Name => "seasonal-mean-field";

    public override string Summary => "Rate equations with a seasonal carrying capacity (Swailem and Täuber 2023)";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    internal override ParameterSet StartingPoint => DefaultPoint.With(Steps.Name, 20_000);

    internal override IReadOnlyList<Symbol> Symbols => Seasonal.SeasonalModel.SeasonSymbols;

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [Lambda, Sigma, Mu, KLow, KHigh, Period, LowFraction, StartPredator, StartPrey, Integrator.Tolerance];

    public override bool IsDeterministic => true;

    public override IReadOnlyList<Column> Measures => SeasonalMeasures.Columns;

    public override IReadOnlyList<Recording> Recordings { get; } = [.. StandardRecordings.OfDensities, new ExactStrobeRecording()];

    /// <summary>The growth rate of rare predators, in closed form: they survive if it is positive. Any argument may be zero.</summary>
    public static double InvasionRate(double lambda, double sigma, double mu, double kLow, double kHigh, double period, double lowFraction) =>
        new SeasonalRates(lambda, sigma, mu, kLow, kHigh, period, lowFraction).InvasionRate;

    public static SeasonalRates RatesOf(ParameterSet point) =>
        new(point[Lambda], point[Sigma], point[Mu], point[KLow], point[KHigh], point[Period], point[LowFraction]);

    public override double SeasonCycle(ParameterSet point) => point[KLow] == point[KHigh] || point[LowFraction] is 0 or 1 ? 0 : point[Period];

    public override Simulation Start(Run run) => new SeasonalMeanFieldSimulation(run);

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) =>
        new(points.Sum(Seconds), Integrator.Bytes(SeasonalDynamics.Variables));

    internal override double? MeanFieldGrowth(ParameterSet point, string species) => species == "predator" ? RatesOf(point).InvasionRate : null;

    private static double Seconds(ParameterSet point)
    {
        var integratorSteps = 1.5 * (point[Sigma] + point[Mu]) + 2 / point[Period];
        return point[Steps] * 1e-7 + (point[Steps] + 6 * Math.Min(point[Period], point[Steps])) * 9e-7 * integratorSteps;
    }
}
