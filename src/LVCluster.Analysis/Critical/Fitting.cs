using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearRegression;

namespace LVCluster.Analysis;

internal static class Fitting
{
    /// <summary>Replicas are dealt into at most this many blocks by their index, the same at every point, since points share noise.</summary>
    public const int MostBlocks = 32;

    /// <summary>Stands for the block left out when none is.</summary>
    public const int AllBlocks = -1;

    /// <summary>The coefficients of the terms, by weighted least squares; NaN if a value is not finite.</summary>
    public static double[] LeastSquares(double[][] terms, double[] values, double[]? weights = null) => Array.TrueForAll(values, double.IsFinite)
        ? WeightedRegression.Weighted(terms, values, weights ?? Array.ConvertAll(values, _ => 1.0))
        : Array.ConvertAll(terms[0], _ => double.NaN);

    /// <summary>Estimates with 95% intervals, from how much they move when each block is left out.</summary>
    /// <param name="estimate">Takes the block to leave out.</param>
    public static Estimate[] Jackknife(int blocks, Func<int, double[]> estimate)
    {
        var whole = estimate(AllBlocks);
        if (blocks < 2) return Array.ConvertAll(whole, value => Estimate.Unknown with { Value = value });

        var partial = Enumerable.Range(0, blocks).Select(estimate).ToList();
        var quantile = StudentT.InvCDF(0, 1, blocks - 1, 0.975);
        return [.. whole.Select((value, i) =>
        {
            var mean = partial.Average(values => values[i]);
            var reach = quantile * Math.Sqrt(partial.Sum(values => (values[i] - mean) * (values[i] - mean)) * (blocks - 1) / blocks);
            return new Estimate(value, value - reach, value + reach);
        })];
    }
}
