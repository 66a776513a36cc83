using LVCluster.Models;

namespace LVCluster.Benchmarks;

internal sealed class SurroundingsSuite : Suite
{
    private const int Repeats = 2;
    private const string Pairs = "measures.pairs = \"mean(count(a) * near(a)) / 4\"";
    private const string Gradient = "fields.quality = \"0.9 + 0.1 * site.x / size\"", Rough = "fields.quality = \"uniform(0.9, 1)\"";

    /// <summary>`Q` stands for a field's factor, and `N` for the neighbours that a site has. Neither changes the busiest rate.</summary>
    private static readonly (string Name, string Definition, (string, double[]) Axis)[] Rules =
    [
        ("contact", "species = [a], start.a = 1, reactions = [\"a -> 2a : lambda * Q\", \"a -> 0 : 1\"]", Workload.Axis("lambda", 2.3m, 0.01m, 64)),
        ("ising", """
            species = [a, b], start.a = 1, define.bias = "8 * (near(a) - near(b)) / N / t"
            reactions = ["a <-> b : Q / (1 + exp(bias)), Q / (1 + exp(-bias))"]
            """, Workload.Axis("t", 2, 0.01m, 64)),
    ];

    private static readonly (string Name, string Addition, int Neighbours)[] Variants =
    [
        ("triangular", "space.lattice = triangular", 6),
        ("honeycomb", "space.lattice = honeycomb", 3),
        ("moore", "space.neighbours = moore", 8),
        ("closed", "space.edges = closed", 4),
        ("field", Gradient, 4),
        ("random-field", Rough, 4),
        ("measure", "measures.order = \"abs(2 * density(a) - 1)\"", 4),
        ("mean", Pairs, 4),
        ("mean-of-field", "measures.centre = \"mean(count(a) * site.x)\"", 4),
    ];

    public override string Name => "surroundings";

    public override string Summary => "The engines' time with another lattice, a field or a measure, over that of the same rule without";

    public override IReadOnlyList<string> Rows => [.. Variants.Select(variant => variant.Name)];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = bench.Lvcluster;
        string[] ways = ["64 points", "bundled", "single"];
        var table = new MarkdownTable(["row", .. Rules.SelectMany(rule => ways.Select(way => $"{rule.Name}, {way}"))]);
        foreach (var (name, addition, neighbours) in Variants.Where(variant => rows.Contains(variant.Name)))
        {
            var ratios = Rules.SelectMany(rule => ways.Select(way =>
            {
                // The least of a few turns each, since other work can only add time.
                var turns = Enumerable.Range(0, bench.IsQuick ? 1 : Repeats).Select(_ => (With: Seconds(addition, neighbours), Without: Seconds("", 4))).ToList();
                return (object)$"{turns.Min(turn => turn.With) / turns.Min(turn => turn.Without):F2}";

                double Seconds(string more, int around)
                {
                    var definition = rule.Definition.Replace("Q", more.Contains("quality") ? "quality" : "1").Replace("N", $"{around}");
                    var (axis, values) = rule.Axis;
                    var work = new Workload(rule.Name, bench.IsQuick ? 32 : 256, 500, (axis, way == ways[0] ? values : [values[32]]))
                    {
                        Definition = $"{definition}\n{more}",
                        Noise = way == ways[1] ? Noise.Bundled : Noise.Common,
                    };
                    var folder = bench.NewPath(name);
                    bench.Measure(work.RunCommand(bench, way == ways[1] ? Bundle.Replicas : 1, folder));
                    return ScalingSuite.EngineSeconds(bench, folder);
                }
            }));
            table.Add([name, .. ratios]);
        }
        Console.WriteLine("\nSize 256, 500 steps. Ising reads every neighbour, and the contact process one.");
    }
}
