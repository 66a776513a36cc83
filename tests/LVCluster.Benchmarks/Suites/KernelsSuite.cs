using LVCluster.Models;

namespace LVCluster.Benchmarks;

internal sealed class KernelsSuite : ContestSuite
{
    private static readonly (string, double[]) Periods = ("period", [10, 20, 30, 40, 60, 80, 100, 120]);
    private static readonly Workload SeasonalGrid = new("seasonal", 256, 400, Workload.Axis("lambda", 0.05m, 0.025m, 8), Periods);
    private static readonly Workload SeasonalLine = new("seasonal", 256, 400, Workload.Axis("lambda", 0.06m, 0.015m, 12));

    public override Contest[] Contests =>
    [
        new("seasonal-grid", "8 λ × 8 periods", SeasonalGrid, 8),
        new("seasonal-512", "8 λ × 8 periods", SeasonalGrid with { Size = 512, Steps = 150 }, 8),
        new("seasonal-line", "12 λ", SeasonalLine, 4),
        new("seasonal-point", "one point", new("seasonal", 256, 400), 4),
        new("seasonal-independent", "12 λ, independent noise", SeasonalLine with { Noise = Noise.Independent }, 4),
        new("exclusion-line", "64 λ", new("exclusion", 256, 200, Workload.Axis("lambda", 0.2m, 0.02m, 64)), 4),
        new("exclusion-point", "one point", new("exclusion", 256, 200), 3),
        new("evolving-grid", "8 × 8 ω",
            new("evolving", 256, 1000, Workload.Axis("omega_eta_b", 0.08m, 0.02m, 8), Workload.Axis("omega_mu_a", 0.12m, 0.01m, 8)), 8),
        new("evolving-point", "one point", new("evolving", 256, 1000), 4),
    ];

    public override string Name => "kernels";

    public override string Summary => "Runs per second through `lvcluster run --threads 1` against textbook.c, one core each";
}
