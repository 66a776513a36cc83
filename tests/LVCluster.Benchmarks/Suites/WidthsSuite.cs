using LVCluster.Models;

namespace LVCluster.Benchmarks;

internal sealed class WidthsSuite : Suite
{
    private const double EstimatedSecondsOfWork = 2;

    /// <summary>What to switch off for each. The last leaves the 128 bits that Arm has too.</summary>
    private static readonly string[] Widths = ["", "DOTNET_EnableAVX512", "DOTNET_EnableAVX2"];

    private static readonly ContestSuite.Contest[] Contests =
    [
        .. new KernelsSuite().Contests.Concat(new ReactionsSuite().Contests)
            .Where(contest => contest.Work is { Size: 256, Points.Count: >= 64 } && contest.Name is not ("exclusion" or "as-exclusion")),
        .. new SeeingSuite().Contests.Concat(new IndividualsSuite().Contests).Where(contest => contest.Work.Points.Count > 1 || contest.Work.Noise == Noise.Bundled),
        .. new BundlesSuite().Contests.Select(contest => contest with { Name = $"bundled-{contest.Name}" }),
    ];

    public override string Name => "widths";

    public override string Summary => "The engines' speed over that of plain C at each vector width, without the program's start; it needs AVX-512";

    public override IReadOnlyList<string> Rows => [.. Contests.Select(contest => contest.Name)];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = (bench.Lvcluster, bench.Textbook, bench.Reactions, bench.ByHand);
        var table = new MarkdownTable("row", "AVX-512", "AVX2", "128 bits", "AVX2 over AVX-512");
        foreach (var contest in Contests.Where(contest => rows.Contains(contest.Name)))
        {
            var work = bench.IsQuick ? contest.Work with { Size = 32 } : contest.Work;
            var unit = work.Noise == Noise.Bundled ? Bundle.Replicas : 1;
            var replicas = unit * (bench.IsQuick ? 1 : (int)Math.Ceiling(EstimatedSecondsOfWork / ContestSuite.EstimatedSeconds(work, unit)));
            var plain = contest.Sample().Select((point, i) => bench.Measure(Baseline.CommandFor(bench, work, point, seed: i + 1))).Average(run => run.WallSeconds);
            var ratios = Array.ConvertAll(Widths, setting =>
            {
                var folder = bench.NewPath(contest.Name);
                var command = work.RunCommand(bench, replicas, folder);
                bench.Measure(setting.Length == 0 ? command : command with { Environment = new Dictionary<string, string> { [setting] = "0" } });
                return plain * work.Points.Count * replicas / ScalingSuite.EngineSeconds(bench, folder);
            });
            table.Add(contest.Name, ratios[0], ratios[1], ratios[2], $"{ratios[1] / ratios[0]:0%}");
        }
    }
}
