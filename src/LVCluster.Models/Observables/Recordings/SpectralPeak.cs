using MathNet.Numerics;

namespace LVCluster.Models;

/// <summary>The peak of a spectrum. One that only falls, or is flat, has none, though noise makes some bin the highest.</summary>
internal static class SpectralPeak
{
    /// <summary>Amplitudes below this share of the mean are rounding error.</summary>
    private const double Negligible = 1e-12;

    /// <summary>The share of runs without a peak that may be given one.</summary>
    private const double FalseAlarms = 0.002;

    /// <summary>The highest bin above 0 and its full width at half height, in bins; NaN where there is none.</summary>
    /// <param name="segments">How many were averaged; null for a run without noise.</param>
    public static (double Bin, double Width) Of(double[] amplitudes, int? segments)
    {
        var peak = Enumerable.Range(1, amplitudes.Length - 1).DefaultIfEmpty(0).MaxBy(bin => amplitudes[bin]);
        var isPeak = peak > 1 && amplitudes[peak] > Negligible * amplitudes[0] && (segments is null || StandsOut(amplitudes, peak, segments.Value));
        return isPeak ? (peak, HalfWidth(-1) + HalfWidth(1)) : (double.NaN, double.NaN);

        double HalfWidth(int direction)
        {
            var half = amplitudes[peak] / 2;
            for (var bin = peak + direction; bin > 0 && bin < amplitudes.Length; bin += direction)
            {
                if (amplitudes[bin] > half) continue;
                var overshoot = (half - amplitudes[bin]) / (amplitudes[bin - direction] - amplitudes[bin]);
                return Math.Abs(bin - peak) - overshoot;
            }
            return double.NaN;
        }
    }

    /// <summary>
    /// An F test of the power in bands around the bin against that in bands below. Chance is shared out among the bands, and
    /// among the places at which the highest bin could have been, equally for each octave.
    /// </summary>
    private static bool StandsOut(double[] amplitudes, int peak, int segments)
    {
        var comparisons = new List<(Range Upper, Range Lower)>();
        for (var reach = 0; 2 * reach < peak; reach = 2 * reach + 1)
        {
            var upper = (peak - reach)..Math.Min(amplitudes.Length, peak + reach + 1);
            var half = Math.Min(peak - reach, peak / 2 + 1);
            comparisons.AddRange(new[] { 1..(peak - reach), 1..half, (half / 2)..half }.Distinct().Select(lower => (upper, lower)));
        }
        return comparisons.Exists(comparison =>
        {
            var (upper, lower) = (amplitudes[comparison.Upper], amplitudes[comparison.Lower]);
            var (above, below) = (upper.Sum(amplitude => amplitude * amplitude), lower.Sum(amplitude => amplitude * amplitude));
            var chance = SpecialFunctions.BetaRegularized((double)segments * lower.Length, (double)segments * upper.Length, below / (above + below));
            return chance * comparisons.Count * Math.Log(amplitudes.Length) * peak / upper.Length < FalseAlarms;
        });
    }
}
