namespace LVCluster.Models.LotkaVolterra;

/// <summary>The well-mixed master equation 5 of Mobilia, Georgiev and Täuber (2007).</summary>
internal sealed class LotkaVolterraModel : Model
{
    public const int MaxIndividuals = 10_000_000;

    public static readonly RealParameter Lambda = Parameter.Rate("lambda", 1, "Predation rate; each pair of a predator and a prey reacts at lambda / volume");
    public static readonly RealParameter Sigma = Parameter.Rate("sigma", 4, "Birth rate of prey");
    public static readonly RealParameter Mu = Parameter.Rate("mu", 0.1, "Death rate of predators");
    public static readonly RealParameter Volume =
        new("volume", 1000, "Individuals at density 1; with 1, densities are counts") { Min = 1, Max = MaxIndividuals };
    public static readonly RealParameter StartPredator =
        MeanFieldParameters.Start("start_predator", 0.3, "Predators at the start, rounded to whole individuals");
    public static readonly RealParameter StartPrey = MeanFieldParameters.Start("start_prey", 0.3, "Prey at the start, rounded to whole individuals");

    public static readonly IntegerParameter PreyCap =
        new("prey_cap", 100_000, "Number of prey at which births stop once predators are gone") { Min = 1, Max = MaxIndividuals, Unit = "individuals" };

    public override string Name => "lotka-volterra";

    public override string Summary => "The well-mixed stochastic Lotka-Volterra model, event by event (Mobilia, Georgiev and Täuber 2007)";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lambda, Sigma, Mu, Volume, StartPredator, StartPrey, PreyCap];

    public override IReadOnlyList<Column> Measures => GillespieSimulation.Columns;

    public static long Individuals(ParameterSet point, RealParameter density) =>
        (long)Math.Round(point[density] * point[Volume], MidpointRounding.AwayFromZero);

    internal override ParameterSet StartingPoint => DefaultPoint.With(StartPredator.Name, 4).With(StartPrey.Name, 0.12).With(Steps.Name, 20);

    public override Simulation Start(Run run) => new GillespieSimulation(run);

    public override Objection? Check(ParameterSet point) =>
        Array.Find([StartPredator, StartPrey], start => Individuals(point, start) > MaxIndividuals) is { } crowded
            ? new(crowded.Name, $"{crowded.Name} times volume is {Individuals(point, crowded)} individuals, "
                + $"over the limit of {MaxIndividuals}. Use a smaller volume.")
            : null;

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) => new(points.Sum(Seconds), 1 << 16);

    private static double Seconds(ParameterSet point)
    {
        double lambda = point[Lambda], sigma = point[Sigma], mu = point[Mu], volume = point[Volume], a = point[StartPredator], b = point[StartPrey];
        var events = point[PreyCap] / 2.0;
        if (lambda * sigma * mu * a * b > 0)
        {
            // A population lasts about as many cycles as it has individuals, unless its first orbit dips below one.
            static double Excess(double ratio) => ratio - 1 - Math.Log(ratio);
            var level = sigma * Excess(a * lambda / sigma) + mu * Excess(b * lambda / mu);
            var (scarce, period) = (Math.Min(sigma, mu), 2 * Math.PI / Math.Sqrt(sigma * mu));
            var dips = level / scarce > Math.Log(volume * scarce / lambda);
            events = dips
                ? 3 * volume * (a + b + level / lambda)
                : events + 3 * volume * sigma * mu / lambda * Math.Min(point[Steps], period * volume * scarce / lambda / 3);
        }
        return 2.5e-8 * (events + point[Steps]);
    }
}
