using System.Diagnostics;
using LVCluster.Models;

namespace LVCluster.Benchmarks;

/// <summary>How the engines slow down as the lattice outgrows the caches.</summary>
internal sealed class SizesSuite : Suite
{
    // The same few steps at every size, so that only the size differs.
    private const int Steps = 4;

    private static readonly int[] Sizes = [64, 256, 1024, 4096];

    private static readonly Workload[] Lines =
    [
        new("seasonal", 0, Steps, Workload.Axis("lambda", 0.05m, 0.0025m, 64)),
        new("exclusion", 0, Steps, Workload.Axis("lambda", 0.2m, 0.02m, 64)),
        new("evolving", 0, Steps, Workload.Axis("omega_mu_a", 0.1m, 0.001m, 64)),
    ];

    public override string Name => "sizes";

    public override string Summary => "Cost of a site-step and memory against the size of the lattice, for one run and for a full batch";

    public override IReadOnlyList<string> Rows => [.. Lines.Select(line => line.ModelName)];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        _ = bench.Lvcluster;
        var table = new MarkdownTable("model", "size", "runs side by side", "ns a site-step of a run", "estimated engine MB", "peak process MB");
        foreach (var line in Lines.Where(line => rows.Contains(line.ModelName)))
        {
            foreach (var size in bench.IsQuick ? Sizes[..2] : Sizes)
            {
                var (name, values) = line.Axes[0];
                var fullBatch = (line with { Size = size }).Batches[0].Length;
                foreach (var runs in new[] { 1, fullBatch }.Distinct())
                {
                    var work = line with { Size = size, Axes = [(name, values[..runs])] };
                    var process = bench.Measure((work with { Steps = 1 }).RunCommand(bench, replicas: 1, bench.NewPath("sizes")));
                    table.Add(work.ModelName, size, runs, NanosecondsPerSiteStep(work), work.Model.Estimate(work.Points).Bytes / 1e6, process.PeakBytes / 1e6);
                }
            }
        }
        Console.WriteLine(
            $"\nTimes are those of the engine alone over its first {Steps} steps, without filling the lattice, at the best of the replicas that fit in" +
            " half a second. The peak is the resident memory of `lvcluster run --threads 1`, which is a head and one worker.");
    }

    private static double NanosecondsPerSiteStep(Workload work)
    {
        var (points, fastest) = (work.Points, double.MaxValue);
        var all = Stopwatch.StartNew();
        for (var replica = 0; all.Elapsed.TotalSeconds < 0.5; replica++)
        {
            using var batch = new BatchExecution(new RunSettings(work.Model), points, replica, VectorWidths.Best);
            var steps = Stopwatch.StartNew();
            while (!batch.IsFinished) batch.Advance();
            fastest = Math.Min(fastest, steps.Elapsed.TotalNanoseconds);
        }
        return fastest / points.Count / Steps / work.Size / work.Size;
    }
}
