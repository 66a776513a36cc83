namespace LVCluster.Models.DiscreteEntity;

/// <summary>Mobile individuals with a handling time (Jansen and de Roos 2000). The chapter gives no values, so the defaults are ours.</summary>
internal sealed class DiscreteEntityModel : Model, ILatticeModel
{
    public static readonly RealParameter
        Sigma = Parameter.Probability("sigma", 0.1, "Chance in a step that prey puts an offspring on a neighbouring site"),
        Mu = Parameter.Probability("mu", 0.04, "Chance in a step that a predator dies"),
        Efficiency = Parameter.Probability("efficiency", 0.5, "Chance that a predator which has eaten puts an offspring on a neighbouring site"),
        StartPredator = new("start_predator", 0.1, "Starting density of predators") { Max = 1, Unit = "density" },
        StartPrey = new("start_prey", 0.3, "Starting density of prey") { Max = 1, Unit = "density" };

    public static readonly IntegerParameter
        HandlingTime = new("handling_time", 6, "Time after a meal in which a predator cannot eat") { Unit = "steps" },
        PredatorHops = new("predator_hops", 1, "Moves that a diffusive predator tries in a step") { Min = 1, Max = 10_000, Unit = "hops" },
        PreyHops = new("prey_hops", 1, "Moves that diffusive prey try in a step") { Min = 1, Max = 10_000, Unit = "hops" };

    private static readonly IntegerParameter Size = new(LatticeShape.SizeParameter.Name, 128, LatticeShape.SizeParameter.Meaning)
    {
        Min = LatticeShape.SizeParameter.Min,
        Max = LatticeShape.SizeParameter.Max,
        Unit = LatticeShape.SizeParameter.Unit,
    };

    // A choice's default comes first, so the two species list the movements in opposite orders.
    private static readonly ChoiceParameter
        PredatorMovement = new("predator_movement", ["homogeneous", "diffusive", "stationary"], "Predators are scattered over the lattice, walk, or stay"),
        PreyMovement = new("prey_movement", ["stationary", "diffusive", "homogeneous"], "Prey stay, walk, or are scattered over the lattice");

    public override string Name => "discrete-entity";

    public override string Summary => "Mobile predators with a handling time, and their prey, on a lattice";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    internal override ParameterSet StartingPoint => DefaultPoint.With(Steps.Name, 4000);

    internal override IReadOnlyList<Symbol> Symbols => [Symbol.Size];

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [Size, Sigma, Mu, Efficiency, HandlingTime, PredatorMovement, PreyMovement, PredatorHops, PreyHops, StartPredator, StartPrey];

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    public static (Movement Predator, Movement Prey) MovementsOf(ParameterSet point) =>
        ((Movement)point[PredatorMovement], Movement.Stationary - point[PreyMovement]);

    public LatticeShape ShapeOf(ParameterSet point) => new(point[Size], 2);

    public override Objection? Check(ParameterSet point) => ShapeOf(point).Check();

    public override Simulation Start(Run run) => new DiscreteEntitySimulation(run, ShapeOf(run.Point));

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) =>
        new(points.Sum(point => 1e-9 * NanosecondsPerSite(point) * ShapeOf(point).Sites * point[Steps]),
            (1 << 20) + 4L * sizeof(int) * points.Max(point => ShapeOf(point).Sites));

    /// <summary>For one step at the densities of the defaults, from timings on one core of an AMD EPYC (Zen 5).</summary>
    private static double NanosecondsPerSite(ParameterSet point)
    {
        var (predator, prey) = MovementsOf(point);
        return 5 + 0.15 * Moving(predator, point[PredatorHops]) + 0.4 * Moving(prey, point[PreyHops]);

        static double Moving(Movement movement, int hops) => movement switch
        {
            Movement.Homogeneous => 6,
            Movement.Diffusive => 4 + 12 * hops,
            _ => 0,
        };
    }
}
