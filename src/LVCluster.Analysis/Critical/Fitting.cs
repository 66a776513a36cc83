using MathNet.Numerics.LinearRegression;

namespace LVCluster.Analysis;

internal static class Fitting
{
    /// <summary>The coefficients of the terms, by weighted least squares; NaN if a value is not finite.</summary>
    public static double[] LeastSquares(double[][] terms, double[] values, double[]? weights = null) => Array.TrueForAll(values, double.IsFinite)
        ? WeightedRegression.Weighted(terms, values, weights ?? Array.ConvertAll(values, _ => 1.0))
        : Array.ConvertAll(terms[0], _ => double.NaN);
}
