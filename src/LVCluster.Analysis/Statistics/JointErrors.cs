namespace LVCluster.Analysis;

/// <summary>The errors of sums of estimates that rest on the same units, though some may have more of them than others.</summary>
internal sealed class JointErrors
{
    private readonly double[,] covariances;
    private readonly int[] units;

    /// <param name="shifts">For each estimate, how far each of its units from 0 moves it, from <see cref="Resampler.SumsOf"/>.</param>
    public JointErrors(IReadOnlyList<double[]> shifts)
    {
        units = [.. shifts.Select(ofEstimate => ofEstimate.Length)];
        covariances = new double[units.Length, units.Length];
        for (var i = 0; i < units.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                double sum = 0;
                for (var unit = 0; unit < Math.Min(units[i], units[j]); unit++) sum += shifts[i][unit] * shifts[j][unit];
                covariances[i, j] = covariances[j, i] = sum * Math.Sqrt(Unbiasing(units[i]) * Unbiasing(units[j]));
            }
        }

        static double Unbiasing(int units) => units / (units - 1.0);
    }

    /// <summary>Of the weighted sum, and widened where few units carry it, so that <see cref="Estimate.Z95"/> of them give the 95% interval.</summary>
    public double ErrorOf(double[] weights)
    {
        double variance = 0;
        for (var i = 0; i < weights.Length; i++)
            for (var j = 0; j < weights.Length; j++) variance += weights[i] * weights[j] * covariances[i, j];
        return variance <= 0 ? 0 : Math.Sqrt(variance) * Student.Quantile95(DegreesOf(weights)) / Estimate.Z95;
    }

    /// <summary>Satterthwaite's number: each unit counts by the share of the variance that it is expected to carry.</summary>
    private long DegreesOf(double[] weights)
    {
        var (total, squares, carried) = (0.0, 0.0, 0.0);
        var order = Enumerable.Range(0, units.Length).OrderByDescending(i => units[i]).ToList();
        foreach (var (place, i) in order.Index())
        {
            carried += weights[i] * weights[i] * covariances[i, i] / units[i];
            var counted = units[i] - (place + 1 < order.Count ? units[order[place + 1]] : 0);
            (total, squares) = (total + counted * carried, squares + counted * carried * carried);
        }
        return Math.Max(1, (long)Math.Round(total * total / squares) - 1);
    }
}
