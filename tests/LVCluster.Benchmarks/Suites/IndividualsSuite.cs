namespace LVCluster.Benchmarks;

internal sealed class IndividualsSuite : ContestSuite
{
    private const string Contact = "species = [a], engine = events, reactions = [\"a -> 2a : lambda\", \"a -> 0 : 1\"]";

    private static readonly (string, double[]) Usual = ("lambda", [0.2]), Critical = ("lambda", [1.64877]);

    public override string Name => "individuals";

    public override string Summary => "Capacities, traits and `engine = events`, through `lvcluster run --threads 1` against byhand.c, one core each";

    public override Contest[] Contests =>
    [
        new("crowded-4", "64 values of λ, `k_high` = 4", Crowded("crowded", "", "", Workload.Axis("lambda", 0.074m, 0.004m, 64), high: 4), 4),
        new("crowded-10", "64 values of λ, `k_high` = 10", Crowded("crowded", "", "", Workload.Axis("lambda", 0.074m, 0.004m, 64)), 4),
        new("crowded-events", "single runs", Crowded("crowded", "", "engine = events", Usual), 8),
        new("heritable", "single runs", Crowded("heritable", " * (predator.eta + 1 - prey'.eta) / 2", "traits.eta { start = 0.5, within = [0, 1], mutation = 0.1 }", Usual), 4),
        new("contact-decay", "from a full lattice", new("contact", 256, 2000, Critical) { Definition = $"{Contact}, start.a = 1", IsByHand = true }, 8),
        new("contact-founder", "from a founder", new("contact", 256, 5000, Critical)
        {
            Definition = $"{Contact}, founder = a", IsByHand = true, OptionsOfC = ["founder=1"], ReplicasOfC = 2000,
        }, 4),
    ];

    private static Workload Crowded(string name, string factor, string rest, (string, double[]) axis, int high = 10) => new(name, 256, 400, axis)
    {
        IsByHand = true,
        OptionsOfC = [$"k_high={high}"],
        Definition = $$"""
            species = [predator, prey], capacity = "seasonal(2, {{high}})", start { predator = 0.5, prey = 0.5 }
            reactions = ["predator + prey' -> predator + predator' : lambda{{factor}}", "prey -> prey + prey' : 0.1", "predator -> 0 : 0.1"]
            {{rest}}
            """,
    };
}
