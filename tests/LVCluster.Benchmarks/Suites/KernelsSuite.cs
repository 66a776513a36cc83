using System.Diagnostics;
using LVCluster.Models;

namespace LVCluster.Benchmarks;

/// <summary>Whole sweeps through the command line against textbook.c, one core each, in turn.</summary>
internal sealed class KernelsSuite : Suite
{
    private const double LeastSeconds = 20;

    private static readonly (string, double[]) Periods = ("period", [10, 20, 30, 40, 60, 80, 100, 120]);
    private static readonly Workload SeasonalGrid = new("seasonal", 256, 400, Workload.Axis("lambda", 0.05m, 0.025m, 8), Periods);
    private static readonly Workload SeasonalLine = new("seasonal", 256, 400, Workload.Axis("lambda", 0.06m, 0.015m, 12));

    private static readonly Contest[] Contests =
    [
        new("seasonal-grid", "8 λ × 8 periods", SeasonalGrid, 8),
        new("seasonal-avx2", "the same, AVX2 only", SeasonalGrid, 8) { Widest = VectorWidth.Avx2 },
        new("seasonal-512", "8 λ × 8 periods", SeasonalGrid with { Size = 512, Steps = 150 }, 8),
        new("seasonal-line", "12 λ", SeasonalLine, 4),
        new("seasonal-point", "one point", new("seasonal", 256, 400), 4),
        new("seasonal-independent", "12 λ, independent noise", SeasonalLine with { Noise = Noise.Independent }, 4),
        new("exclusion-line", "64 λ", new("exclusion", 256, 200, Workload.Axis("lambda", 0.2m, 0.02m, 64)), 4),
        new("exclusion-point", "one point", new("exclusion", 256, 200), 3),
        new("evolving-grid", "8 × 8 ω", new("evolving", 256, 1000, Workload.Axis("omega_eta_b", 0.08m, 0.02m, 8), Workload.Axis("omega_mu_a", 0.12m, 0.01m, 8)), 8),
        new("evolving-point", "one point", new("evolving", 256, 1000), 4),
    ];

    public override string Name => "kernels";

    public override string Summary => "Runs per second through `lvcluster run --threads 1` against textbook.c, one core each";

    public override IReadOnlyList<string> Rows => [.. Contests.Select(contest => contest.Name)];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = (bench.Lvcluster, bench.Textbook);
        var table = new MarkdownTable(
            "row", "work", "runs", "seconds", "runs/s", "textbook.c runs/s", "ratio", "all alive", "densities (textbook.c)", "errors apart");
        foreach (var contest in Contests.Where(contest => rows.Contains(contest.Name)))
            Measure(bench, table, bench.IsQuick ? contest with { Work = contest.Work with { Size = contest.Work.Size / 8 } } : contest);

        Console.WriteLine(
            "\nSeconds are wall time from start to exit. textbook.c runs a sample of each grid: a Latin diagonal of two axes, with every value of each" +
            " once, or evenly spaced values of one. Densities are means over that sample, for each species; the last column is their largest" +
            " difference in standard errors. \"All alive\" is the share of runs that end with every species.");
    }

    private static void Measure(Workbench bench, MarkdownTable table, Contest contest)
    {
        var work = contest.Work;
        var (folder, ours) = RunLongEnough(bench, contest);
        var runs = new ExportedRuns(Workbench.Output(new(bench.Lvcluster, "export", folder, "runs")));

        var sample = contest.Sample();
        var theirs = sample.Select((point, i) => bench.Measure(TextbookCommand(bench, work, point, seed: i + 1))).ToList();
        double ourRate = runs.Count / ours.WallSeconds, theirRate = theirs.Count / theirs.Sum(run => run.WallSeconds);

        var densities = work.Model.Species.Select(species =>
        {
            var (mean, error) = runs.MeanOver(work, sample, $"{species}_mean");
            var reference = theirs.Average(run => TextbookDensity(run.Output, species));
            return (Text: $"{mean:F3} ({reference:F3})", Errors: Math.Abs(mean - reference) / error);
        }).ToList();

        table.Add(
            contest.Name, $"size {work.Size}, {work.Steps} steps, {contest.Description}", runs.Count, ours.WallSeconds, ourRate, theirRate,
            $"**{MarkdownTable.Figure(ourRate / theirRate)}**", $"{runs.ShareWith("outcome", string.Join('+', work.Model.Species)):0%}",
            string.Join(", ", densities.Select(density => density.Text)), $"{densities.Max(density => density.Errors):F1}");
    }

    private static (string Folder, Measurement Measured) RunLongEnough(Workbench bench, Contest contest)
    {
        const double Margin = 1.1;
        const int LeastReplicas = 4;
        var replicas = bench.IsQuick ? LeastReplicas : Math.Max(LeastReplicas, Math.Ceiling(Margin * LeastSeconds / TrialSecondsPerReplica(contest)));
        while (true)
        {
            var folder = bench.NewPath(contest.Name);
            var command = contest.Work.RunCommand(bench, (int)replicas, folder);
            if (contest.Widest < VectorWidth.Avx512) command = command with { Environment = new Dictionary<string, string> { ["DOTNET_EnableAVX512"] = "0" } };
            var measured = bench.Measure(command);
            if (bench.IsQuick || measured.WallSeconds >= LeastSeconds) return (folder, measured);
            replicas = Math.Ceiling(replicas * Margin * LeastSeconds / measured.WallSeconds);
        }
    }

    /// <summary>Only to choose the number of replicas. Short trials are repeated, to leave the compiler's time out.</summary>
    private static double TrialSecondsPerReplica(Contest contest)
    {
        var batches = contest.Work.Batches;
        var width = contest.Widest < VectorWidths.Best ? contest.Widest : VectorWidths.Best;
        var fastest = double.MaxValue;
        for (var trials = Stopwatch.StartNew(); trials.Elapsed.TotalSeconds < 1;)
        {
            var trial = Stopwatch.StartNew();
            BatchExecution.Complete(new RunSettings(contest.Work.Model), batches[batches.Count / 2], 0, width);
            fastest = Math.Min(fastest, trial.Elapsed.TotalSeconds);
        }
        return fastest * batches.Count;
    }

    private static Command TextbookCommand(Workbench bench, Workload work, ParameterSet point, int seed) => new(
        bench.Textbook,
        [work.ModelName, $"size={work.Size}", $"steps={work.Steps}", "replicas=1", $"seed={seed}", .. work.Axes.Select(axis => $"{axis.Name}={point.Number(axis.Name)}")])
    { Cores = [0] };

    private static double TextbookDensity(string output, string species) =>
        double.Parse(output.Split('\n').Select(line => line.Split(' ')).First(words => words[0] == species)[1], null);

    /// <param name="Samples">How many runs textbook.c makes.</param>
    private sealed record Contest(string Name, string Description, Workload Work, int Samples)
    {
        public VectorWidth Widest { get; init; } = VectorWidth.Avx512;

        /// <summary>On two axes of eight, steps of three visit each value once without pairing small with small.</summary>
        public List<ParameterSet> Sample()
        {
            var points = Work.Points;
            return [.. Enumerable.Range(0, Samples).Select(i =>
                points[Work.Axes.Length == 2 ? i * Samples + (3 * i + 1) % Samples : (2 * i + 1) * points.Count / (2 * Samples)])];
        }
    }
}
