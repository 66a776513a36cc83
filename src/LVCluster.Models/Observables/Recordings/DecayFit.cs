namespace LVCluster.Models;

/// <summary>Correlation lengths as Chen, Dobramysl and Täuber (2018) take them: from a straight line through ln |C| against distance.</summary>
internal static class DecayFit
{
    public const int FewestDistances = 3;

    public const double FadedShare = 0.05;

    private const double FadedErrors = 3;

    /// <param name="to">The last distance to fit, or 0 to go on while the correlation keeps its sign and stands out.</param>
    /// <param name="noise">The standard error of the correlation.</param>
    /// <returns>NaN if the correlation does not decay with one sign over enough distances.</returns>
    public static double Length(double[] correlation, int from, int to, double noise)
    {
        if (from >= correlation.Length || double.IsNaN(correlation[from])) return double.NaN;
        var sign = Math.Sign(correlation[from]);
        var floor = to > 0 ? 0 : Math.Max(FadedShare * sign * correlation[from], FadedErrors * noise);
        var logs = correlation.Take(to > 0 ? to + 1 : correlation.Length).Skip(from)
            .TakeWhile(value => sign * value > floor).Select(value => PortableMath.Log(sign * value)).ToList();
        if (logs.Count < Math.Max(FewestDistances, to - from + 1)) return double.NaN;

        double covariance = 0, variance = 0;
        foreach (var (index, log) in logs.Index())
        {
            var offset = index - (logs.Count - 1) / 2.0;
            covariance += offset * (log - logs[0]);
            variance += offset * offset;
        }
        return covariance < 0 ? -variance / covariance : double.NaN;
    }
}
