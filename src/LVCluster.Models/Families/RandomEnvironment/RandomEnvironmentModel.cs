namespace LVCluster.Models.RandomEnvironment;

/// <summary>The Lotka-Volterra system of Dimentberg (2002), with white noise in the prey's birth rate.</summary>
internal sealed class RandomEnvironmentModel : Model
{
    public static readonly RealParameter Alpha = MeanFieldParameters.PositiveRate("alpha", 0.25, "Mean birth rate of prey");
    public static readonly RealParameter Beta = MeanFieldParameters.PositiveRate("beta", 1, "Predation rate");
    public static readonly RealParameter Gamma = MeanFieldParameters.PositiveRate("gamma", 0.05, "Rate of competition among prey");
    public static readonly RealParameter K = new("k", 1, "Predators born for each prey eaten") { ExcludesMin = true, Max = 1000 };
    public static readonly RealParameter M = MeanFieldParameters.PositiveRate("m", 4, "Death rate of predators");
    public static readonly RealParameter Intensity =
        new("intensity", 1.6, "Intensity D of the white noise that multiplies alpha") { Max = 1e6, Unit = "steps" };
    public static readonly RealParameter StartPredator = MeanFieldParameters.PositiveStart("start_predator", 0.05, "Predators at the start");
    public static readonly RealParameter StartPrey = MeanFieldParameters.PositiveStart("start_prey", 4, "Prey at the start");
    public static readonly RealParameter Dt = new("dt", 0.01, "Time step of Heun's method, shortened so that a whole number make a step")
    { Min = 1e-5, Max = 1, Unit = "steps" };

    public override string Name => "random-environment";

    public override string Summary => "Lotka-Volterra equations with a randomly varying birth rate (Dimentberg 2002)";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    internal override ParameterSet StartingPoint => DefaultPoint.With(Steps.Name, 4000);

    internal override IReadOnlyList<Symbol> Symbols => [new("D", Intensity.Name)];

    public override IReadOnlyList<Parameter> Parameters { get; } = [Alpha, Beta, Gamma, K, M, Intensity, StartPredator, StartPrey, Dt];

    public override IReadOnlyList<Column> Measures => PathStatistics.Columns;

    public override IReadOnlyList<Recording> Recordings { get; } =
        [.. StandardRecordings.OfDensities, new HistogramRecording(), new CrossingsRecording(), new PeaksRecording(), new StaysRecording()];

    public static int Substeps(ParameterSet point) => (int)Math.Ceiling(1 / point[Dt] - 1e-6);

    public override Simulation Start(Run run) => new HeunSimulation(run);

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) =>
        new(points.Sum(point => 8e-8 * point[Steps] * Substeps(point)), (1 << 16) + 96L * points.Max(Substeps));

    internal override double? MeanFieldGrowth(ParameterSet point, string species) => species == "predator" ? new StationaryLaw(point).InvasionRate : null;
}
