using System.Globalization;
using System.Text.RegularExpressions;

namespace LVCluster.Benchmarks;

internal sealed partial class PlanSuite : Suite
{
    public const string ContactProcess = """model { name = contact, species = [a], start.a = 1, reactions = ["a + 0 -> 2a : 2", "a -> 0 : 1"] }""";

    private static readonly (string Name, string Sweep)[] Sweeps =
    [
        ("threshold", File.ReadAllText(Path.Combine(Workbench.Root, "examples", "seasonal-threshold.conf"))),
        ("seasonal", "model = seasonal, replicas = 3, steps = 400, parameters { size = 384, "
            + "lambda = { from = 0.06, to = 0.2, count = 8 }, period = [10, 20, 40, 80] }"),
        ("exclusion", "model = exclusion, replicas = 24, steps = 1000, parameters { size = 256, lambda = { from = 0.1, to = 2, count = 64 } }"),
        ("evolving", "model = evolving, replicas = 8, steps = 1000, parameters { size = 192, "
            + "omega_eta_a = [0.05, 0.1, 0.15, 0.2], omega_eta_b = [0.05, 0.1, 0.15, 0.2] }"),
        ("figure-17", OneBundleOf("swailem-2023-fig17-correlations")),
        ("figure-19", OneBundleOf("swailem-2023-fig19-resonant-correlations")),
        ("bundled-exclusion", "model = exclusion, noise = bundled, replicas = 1024, steps = 600, parameters.size = 256"),
        ("bundled-contact", $"{ContactProcess}, noise = bundled, replicas = 512, steps = 600, parameters.size = 256"),
        ("bundled-seasonal", "model = seasonal, noise = bundled, replicas = 256, steps = 600, parameters.size = 256"),
        ("bundled-evolving", "model = evolving, noise = bundled, replicas = 128, steps = 1000, parameters.size = 256"),
        ("may-leonard", File.ReadAllText(Path.Combine(Workbench.Root, "examples", "reactions", "may-leonard.conf"))),
        ("mean-field", "model = seasonal-mean-field, steps = 4000, parameters { lambda = { from = 0.02, "
            + "to = 0.2, count = 70 }, period = { from = 10, to = 100, count = 70 } }"),
    ];

    public override string Name => "plan";

    public override string Summary => "The core time that `plan` predicts, beside the time that the shards then take on one thread";

    public override IReadOnlyList<string> Rows => [.. Sweeps.Select(sweep => sweep.Name)];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = bench.Lvcluster;
        var table = new MarkdownTable("sweep", "predicted, s", "taken, s", "error, %", "analysis predicted, s", "analysis taken, s");
        foreach (var (name, text) in Sweeps.Where(sweep => rows.Contains(sweep.Name)))
        {
            string[] sweep = [bench.WriteSweep(text), .. bench.IsQuick ? ["--set", "replicas=1"] : Array.Empty<string>()];
            var plan = Workbench.Output(new(bench.Lvcluster, ["plan", .. sweep]));
            var predicted = 3600 * double.Parse(CoreHours().Match(plan).Groups[1].Value, CultureInfo.InvariantCulture);
            var folder = bench.NewPath(name);
            bench.Measure(new Command(bench.Lvcluster, ["run", .. sweep, "--out", folder, "--threads", "1"]));
            var taken = ScalingSuite.EngineSeconds(bench, folder);
            var analysis = bench.Measure(new Command(bench.Lvcluster, "report", folder)).WallSeconds;
            table.Add(name, predicted, taken, $"{100 * (predicted / taken - 1):+0;-0;0}", AnalysisSeconds().Match(plan).Groups[1].Value, analysis);
        }
    }

    private static string OneBundleOf(string paperSweep) =>
        File.ReadAllText(Path.Combine(Workbench.Root, "examples", "papers", paperSweep + ".conf")).Replace("replicas = 10000", "replicas = 64");

    [GeneratedRegex(@"about ([0-9.]+) core-hours")]
    private static partial Regex CoreHours();

    [GeneratedRegex(@"about ([0-9.]+) s more")]
    private static partial Regex AnalysisSeconds();
}
