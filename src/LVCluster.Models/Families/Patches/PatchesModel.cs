namespace LVCluster.Models.Patches;

/// <summary>The chain of patches of Jansen and de Roos (2000), between which only predators move.</summary>
internal sealed class PatchesModel : Model
{
    public static readonly ChoiceParameter Local = new("local", ["lotka-volterra", "rosenzweig-macarthur"], "The equations within a patch");
    public static readonly IntegerParameter Patches = new("patches", 2, "Patches in the chain") { Min = 1, Max = 2000 };
    public static readonly RealParameter M = Parameter.Rate("m", 1, "Rate at which predators leave a patch, half of them each way", max: 1e4);
    public static readonly RealParameter R = MeanFieldParameters.PositiveRate("r", 1, "Birth rate of prey");
    public static readonly RealParameter Mu = MeanFieldParameters.PositiveRate("mu", 1, "Death rate of predators");
    public static readonly RealParameter B = Parameter.Rate("b", 9.96, "Greatest rate at which a predator eats; Rosenzweig-MacArthur only");
    public static readonly RealParameter Capacity = MeanFieldParameters.Capacity("capacity", 2, "Carrying capacity of prey; Rosenzweig-MacArthur only");
    public static readonly RealParameter StartPredator = MeanFieldParameters.PositiveStart("start_predator", 0.5, "Predators in each patch at the start");
    public static readonly RealParameter StartPrey =
        MeanFieldParameters.PositiveStart("start_prey", 0.5, "Prey in each patch at the start, before the perturbation");
    public static readonly RealParameter Perturbation =
        new("perturbation", 0.01, "Most by which a patch's ln prey differs from that at the start") { Max = 10 };

    private const int MaxSteps = int.MaxValue / PatchesSimulation.SamplesPerStep;
    private const double MaxTraffic = 1e6;

    public override string Name => "patches";

    public override string Summary => "A chain of predator-prey patches with migrating predators (Jansen and de Roos 2000)";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    internal override ParameterSet StartingPoint => DefaultPoint.With(Steps.Name, 4000);

    internal override IReadOnlyList<Symbol> Symbols =>
        [new("n", Patches.Name), new("K", Capacity.Name),
            Symbol.Refused("N", "N is the density of prey: set start_prey, or patches (n) for the number of patches.")];

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [Local, Patches, M, R, Mu, B, Capacity, StartPredator, StartPrey, Perturbation, Integrator.Tolerance];

    public override bool IsDeterministic => true;

    public override IReadOnlyList<Column> Measures => PatchesSimulation.Columns;

    public override IReadOnlyList<Recording> Recordings { get; } = [.. StandardRecordings.OfDensities, new SpaceTimeRecording(), new FloquetRecording()];

    public static Chain ChainOf(ParameterSet point) => new(
        point[Local] == 0
            ? new LocalRates(point[R], point[Mu], double.PositiveInfinity, 1, 0)
            : new LocalRates(point[R], point[Mu], point[Capacity], point[B], 1),
        point[Patches],
        point[M]);

    public override Simulation Start(Run run) => new PatchesSimulation(run);

    public override Objection? Check(ParameterSet point)
    {
        if (point[Steps] > MaxSteps) return new("steps", $"steps = {point[Steps]} is more than patches can sample. Use at most {MaxSteps}.");
        return point[M] * point[Patches] <= MaxTraffic ? null : new(
            "m", $"m = {Parameter.FormatNumber(point[M])} is too fast to integrate on {point[Patches]} patches. "
                + $"Use at most {Math.Floor(MaxTraffic / point[Patches])}, or fewer patches.");
    }

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) =>
        new(points.Sum(Seconds), Integrator.Bytes(6 * points.Max(point => point[Patches])));

    private static double Seconds(ParameterSet point)
    {
        // Fast migration bounds the integrator's step, in the run and in every orbit that the stability analysis follows.
        var stiffSteps = point[M] / 3;
        var integratorSteps = Math.Max(stiffSteps, Math.Sqrt(point[R] * point[Mu]) * (point[Patches] > 4 ? 8 : 3));
        var orbits = point[Local] == 0 ? 10 * point[Patches] : point[Patches] + 10;
        return point[Steps] * (point[Patches] + 1) * (2e-7 + 3.5e-7 * integratorSteps) + orbits * 1e-6 * (100 + 8 * stiffSteps);
    }
}
