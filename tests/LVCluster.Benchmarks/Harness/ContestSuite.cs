using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Benchmarks;

/// <summary>Whole sweeps through the command line against plain C, one core each, in turn.</summary>
internal abstract class ContestSuite : Suite
{
    private const double LeastSeconds = 20;

    public abstract Contest[] Contests { get; }

    public override IReadOnlyList<string> Rows => [.. Contests.Select(contest => contest.Name)];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = (bench.Lvcluster, bench.Textbook, bench.Reactions, bench.ByHand);
        var table = new MarkdownTable(
            "row", "work", "runs", "seconds", "runs/s", "C runs/s", "ratio", "all alive", "densities (C)", "errors apart");
        foreach (var contest in Contests.Where(contest => rows.Contains(contest.Name)))
            Measure(bench, table, bench.IsQuick ? contest with { Work = contest.Work with { Size = contest.Work.Size / 8 } } : contest);

        Console.WriteLine(
            "\nSeconds are wall time from start to exit. The C program runs a sample of each grid: a Latin diagonal of two axes, with every value of each" +
            " once, or evenly spaced values of one. Densities are means over that sample, for each species; the last column is their largest" +
            " difference in standard errors. \"All alive\" is the share of runs that end with every species.");
    }

    private static void Measure(Workbench bench, MarkdownTable table, Contest contest)
    {
        var work = contest.Work;
        var (folder, ours) = RunLongEnough(bench, contest);
        var runs = new ExportedRuns(Workbench.Output(new(bench.Lvcluster, "export", folder, "runs")));

        var sample = contest.Sample();
        var theirs = sample.Select((point, i) => bench.Measure(Baseline.CommandFor(bench, work, point, seed: i + 1))).ToList();
        double ourRate = runs.Count / ours.WallSeconds, theirRate = work.ReplicasOfC * theirs.Count / theirs.Sum(run => run.WallSeconds);

        var densities = work.Model.Species.Select(species =>
        {
            var (mean, error) = runs.MeanOver(work, sample, $"{species}_mean");
            var reference = theirs.Average(run => Baseline.Density(run.Output, species));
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
        var unit = new RunSettings(contest.Work.Model) { Noise = contest.Work.Noise }.BundleReplicas;
        int Whole(double wanted) => unit * (int)Math.Ceiling(Math.Max(LeastReplicas, wanted) / unit);
        var replicas = Whole(bench.IsQuick ? 0 : Margin * LeastSeconds * unit / EstimatedSeconds(contest.Work, unit));
        while (true)
        {
            var folder = bench.NewPath(contest.Name);
            var measured = bench.Measure(contest.Work.RunCommand(bench, replicas, folder));
            if (bench.IsQuick || measured.WallSeconds >= LeastSeconds) return (folder, measured);
            replicas = Whole(replicas * Margin * LeastSeconds / measured.WallSeconds);
        }
    }

    /// <summary>Only to choose the number of replicas.</summary>
    public static double EstimatedSeconds(Workload work, int replicas)
    {
        var sweep = SweepFile.Parse(work.SweepText(replicas), work.ModelName, [], ModelCatalog.BuiltIn);
        return new ShardPlanner(Extent.Of(sweep), _ => false, longestSeconds: 1).Shards().Sum(shard => shard.Seconds);
    }

    /// <param name="Samples">How many runs the C program makes.</param>
    public sealed record Contest(string Name, string Description, Workload Work, int Samples)
    {
        /// <summary>On two axes of eight, steps of three visit each value once without pairing small with small.</summary>
        public List<ParameterSet> Sample()
        {
            var points = Work.Points;
            return [.. Enumerable.Range(0, Samples).Select(i =>
                points[Work.Axes.Length == 2 ? i * Samples + (3 * i + 1) % Samples : (2 * i + 1) * points.Count / (2 * Samples)])];
        }
    }
}
