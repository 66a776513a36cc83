namespace LVCluster.Analysis;

/// <summary>
/// The time T for which the mean of min(τ, 1.6 T) is T, over the runs whose lifetime τ exceeds T / 10. It scales as τ does,
/// so it assumes no exponent. It needs no run longer than 1.6 T, and runs that end in an early crash do not move it.
/// </summary>
/// <param name="Log">ln T; infinite if the runs were too short to show T.</param>
/// <param name="Error">Roughly that of ln T, for steering a search. What is reported rests on <see cref="StandardError"/> and <see cref="Shifts"/>.</param>
/// <param name="CrashShare">The share of runs that ended before T / 10, or before a tenth of the longest T that they could show.</param>
internal readonly record struct TypicalLifetime(double Log, double Error, double CrashShare)
{
    /// <summary>Runs are needed up to this multiple of T. From 1.3 to 2 the precision for a given work is much the same.</summary>
    public const double Cut = 1.6;

    private const double CrashBefore = 0.1;

    /// <summary>Fewer survivors of a crash than this share say nothing.</summary>
    private const double LeastShare = 0.05;

    public const int LeastBundlesToCompare = 8;

    public double StandardError { get; init; } = double.NaN;

    /// <summary>How far each independent unit moves ln T.</summary>
    public double[] Shifts { get; init; } = [];

    public bool IsKnown => double.IsFinite(Log);

    /// <param name="lifetimes">In the order of the replicas; infinite for a run that outlived its steps.</param>
    public static TypicalLifetime Of(ReadOnlySpan<double> lifetimes, int steps, Resampler resampler)
    {
        var sample = new SortedSample(lifetimes);
        var above = steps / Cut;
        if (sample.IsTooShort(above)) return new(double.PositiveInfinity, double.NaN, sample.ShareBelow(CrashBefore * above));

        // A crash makes a second solution, so the search comes from above.
        var below = above;
        do (above, below) = (below, 0.8 * below);
        while (!sample.IsTooShort(below));
        below = Bisection.Narrow(below, above, halvings: 30, sample.IsTooShort).Holds;

        const double Step = 1.05;
        var steepness = Math.Max((sample.Excess(below / Step) - sample.Excess(below * Step)) / (2 * PortableMath.Log(Step)), LeastShare * lifetimes.Length);
        var excesses = Array.ConvertAll(lifetimes.ToArray(), lifetime => lifetime < CrashBefore * below ? 0 : Math.Min(lifetime / below, Cut) - 1);
        return new(PortableMath.Log(below), Math.Sqrt(RoughVarianceOf(excesses, resampler)) / steepness, sample.ShareBelow(CrashBefore * below))
        {
            StandardError = resampler.MeanOf(excesses).Error * excesses.Length / steepness,
            Shifts = Array.ConvertAll(resampler.SumsOf(excesses, excesses.Average()), unit => unit.Deviation / steepness),
        };
    }

    /// <summary>Of their sum, from the scatter of single runs, or of whole bundles where that is larger.</summary>
    private static double RoughVarianceOf(double[] excesses, Resampler resampler)
    {
        var bundles = (resampler.IsBundled ? resampler : Resampler.OfBundles).SumsOf(excesses, 0);
        var ofBundles = bundles.Length < LeastBundlesToCompare ? 0 : bundles.Sum(bundle => bundle.Deviation * bundle.Deviation) * bundles.Length / (bundles.Length - 1);
        return Math.Max(1, Math.Max(excesses.Sum(excess => excess * excess), ofBundles));
    }

    private sealed class SortedSample
    {
        private readonly double[] sorted, sums;

        public SortedSample(ReadOnlySpan<double> lifetimes)
        {
            sorted = lifetimes.ToArray();
            Array.Sort(sorted);
            sums = new double[sorted.Length + 1];
            for (var i = 0; i < sorted.Length; i++) sums[i + 1] = sums[i] + sorted[i];
        }

        public bool IsTooShort(double time) => 1 - ShareBelow(CrashBefore * time) >= LeastShare && Excess(time) > 0;

        public double ShareBelow(double time) => (double)CountBelow(time) / sorted.Length;

        /// <summary>The sum of min(τ / time, cut) − 1 over the runs that count, which is zero at T.</summary>
        public double Excess(double time)
        {
            var (crashed, ended) = (CountBelow(CrashBefore * time), CountBelow(Cut * time));
            return (sums[ended] - sums[crashed]) / time + Cut * (sorted.Length - ended) - (sorted.Length - crashed);
        }

        private int CountBelow(double time)
        {
            int low = 0, high = sorted.Length;
            while (low < high)
            {
                var middle = (low + high) >>> 1;
                if (sorted[middle] < time) low = middle + 1;
                else high = middle;
            }
            return low;
        }
    }
}
