using LVCluster.Results;

namespace LVCluster.Benchmarks;

internal sealed class InfiniteLatticeSuite : Suite
{
    private const string Contact = """model { name = contact, species = [a], start.a = 1, reactions = ["a + 0 -> a + a : lambda", "a -> 0 : 1"] }""";
    private const string Epidemic = """model { name = sir, species = [i, s, r], start { i = 0.01, s = 0.99 }, reactions = ["i + s -> i + i : lambda", "i -> r : 1"] }""";
    private const string Seasonal = "size = 32, start_prey = 1, lambda = { from = 0.005, to = 0.5, count = 13, scale = log }";

    private const string Pairs = """
        model { name = pairs, species = [a], start.a = 1, reactions = ["2a -> 0 : lambda", "a + a + 0 -> 3a : 1 - lambda"], measures.pairs = "mean(count(a) * near(a))" }
        """;

    private static readonly Search Square = new("square", Contact, "size = 32, lambda = { from = 1, to = 2.4, step = 0.2 }", "by = sizes, tolerance = 0.0015", Known: 1.64877);

    private static readonly Search[] Searches =
    [
        Square,
        Square with { Name = "square-bundled", Model = $"{Contact}\nnoise = bundled" },
        Square with { Name = "square-fine", Keys = "by = sizes, tolerance = 0.0003" },
        new("ring", Contact, "size = 128, dimensions = 1, lambda = { from = 2, to = 5, step = 0.5 }", "by = sizes, tolerance = 0.004", Known: 3.29785),
        new("pairs", Pairs, "size = 128, dimensions = 1, lambda = { from = 0.02, to = 0.16, step = 0.02 }", "of = pairs, by = sizes, tolerance = 0.0003", Known: 0.077090),
        Square with { Name = "square-spreading", Keys = "by = spreading, tolerance = 0.0015" },
        new("epidemic", Epidemic, "size = 32, lambda = { from = 2, to = 8, step = 1 }", "by = spreading, tolerance = 0.02", Known: 4.66571),
        new("exclusion", "model = exclusion", "size = 32, lambda = { from = 0.1, to = 0.3, step = 0.025 }", "by = spreading, tolerance = 0.0002", Known: 0.1688),
        new("capacity-10", "model = seasonal", $"{Seasonal}, k_low = 10", "by = spreading, tolerance = 0.00003", Known: 0.011564),
        new("capacity-1", "model = seasonal", $"{Seasonal}, k_high = 1", "by = spreading, relative_tolerance = 0.005"),
        new("period-20", "model = seasonal", $"{Seasonal}, period = 20", "by = spreading, relative_tolerance = 0.005"),
    ];

    public override string Name => "infinite-lattice";

    public override string Summary => "Thresholds of the infinite lattice, through `lvcluster run --threads 1` on one core";

    public override IReadOnlyList<string> Rows => [.. Searches.Select(search => search.Name)];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = bench.Lvcluster;
        var table = new MarkdownTable("search", "keys", "known", "ours, with 95% interval", "holds", "note", "seconds");
        foreach (var search in Searches.Where(search => rows.Contains(search.Name)))
        {
            var sweep = bench.WriteSweep($$"""
                {{search.Model}}
                replicas = 16, steps = 1000
                parameters { {{search.Parameters}} }
                threshold { axis = lambda, {{search.Keys}}{{(bench.IsQuick ? ", max_updates = 1e7" : "")}} }
                """);
            var folder = bench.NewPath(search.Name);
            var taken = bench.Measure(new Command(bench.Lvcluster, "run", sweep, "--out", folder, "--threads", "1") { Cores = [0] });

            var critical = ParquetInput.ReadAll(Path.Combine(folder, "critical.parquet"));
            var (value, low, high) = (critical.Numbers("value")[0], critical.Numbers("low")[0], critical.Numbers("high")[0]);
            table.Add(search.Name, search.Keys, $"{search.Known}", $"{value:G7} ({low:G7} to {high:G7})",
                search.Known is null ? "" : low <= search.Known && search.Known <= high ? "yes" : "no", critical.Texts("note")[0], taken.WallSeconds);
        }
    }

    private sealed record Search(string Name, string Model, string Parameters, string Keys, double? Known = null);
}
