using System.Globalization;
using System.Text.RegularExpressions;

namespace LVCluster.Benchmarks;

internal sealed partial class MemorySuite : Suite
{
    /// <summary>Ten times the default steps or sites.</summary>
    private const string Long = "steps = 10000, parameters.size = 16", Wide = "steps = 20, parameters.size = 204";

    private const string Seasonal = "model = seasonal, parameters.lambda = { from = 0.05, to = 0.1, count = 32 }";

    private static readonly (string Name, string Sweep)[] Sweeps =
    [
        ("series", $"{Seasonal}, {Long}"),
        ("spectrum", $"{Seasonal}, {Long}"),
        ("strobe", $"{Seasonal}, {Long}, parameters.period = 2"),
        ("autocorrelation", $"{Seasonal}, {Long}, autocorrelation.max_lag = 1000"),
        ("correlation", $"{Seasonal}, {Wide}, correlation.every = 1"),
        ("windows", $"{Seasonal}, {Wide}"),
        ("snapshots", $"{Seasonal}, {Wide}, replicas = 2"),
        ("traits", $"model = evolving, parameters.sigma = {{ from = 0.8, to = 1, count = 32 }}, {Long}, traits.every = 1000, traits.bins = 1000, replicas = 2"),
        ("peaks", "model = random-environment, parameters.alpha = { from = 0.5, to = 1, count = 32 }, parameters.intensity = 0.2, steps = 1000, peaks.bins = 1000"),
    ];

    public override string Name => "memory";

    public override string Summary => "The memory that `plan` predicts, beside the peak of `run` on two threads, for each recording at ten times the usual size";

    public override IReadOnlyList<string> Rows => [.. Sweeps.Select(sweep => sweep.Name), "long-series"];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = bench.Lvcluster;
        var table = new MarkdownTable("recording", "keep", "predicted, MB", "peak, MB", "peak over predicted", "seconds");
        var longSeries = File.ReadAllText(Path.Combine(Workbench.Root, "tests", "faults", "mean-memory.conf"));
        foreach (var row in rows)
        {
            var (recording, text) = row == "long-series" ? ("series", longSeries) : (row, $"{Sweeps.Single(sweep => sweep.Name == row).Sweep}, record = [{row}]");
            foreach (var keep in (string[])["runs", "mean"])
            {
                string[] sweep = [bench.WriteSweep(text), "--threads", "2", "--set", $"{recording}.keep={keep}", .. bench.IsQuick ? ["--set", "steps=10"] : Array.Empty<string>()];
                var said = Predicted().Match(Workbench.Output(new(bench.Lvcluster, ["plan", .. sweep])));
                var predicted = double.Parse(said.Groups[1].Value, CultureInfo.InvariantCulture) * (said.Groups[2].Value == "G" ? 1000 : 1);
                var run = bench.Measure(new Command(bench.Lvcluster, ["run", .. sweep, "--out", bench.NewPath(row)]));
                table.Add(row, keep, predicted, run.PeakBytes / 1e6, run.PeakBytes / 1e6 / predicted, run.WallSeconds);
            }
        }
    }

    [GeneratedRegex(@"memory +up to ([0-9.]+) ([MG])B")]
    private static partial Regex Predicted();
}
