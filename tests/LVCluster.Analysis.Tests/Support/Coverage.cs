namespace LVCluster.Analysis.Tests;

internal static class Coverage
{
    /// <summary>Three standard errors below 95%.</summary>
    public static double Least(int trials) => 0.95 - 3 * Math.Sqrt(0.95 * 0.05 / trials);

    public static bool Holds(this Estimate estimate, double truth) => estimate.Low <= truth && truth <= estimate.High;

    public static double Of(IEnumerable<Estimate> estimates, double truth) => estimates.Average(estimate => estimate.Holds(truth) ? 1.0 : 0);
}
