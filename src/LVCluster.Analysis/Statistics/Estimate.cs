namespace LVCluster.Analysis;

/// <summary>A number with its error bar. NaN stands for what is not known.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>A standard Gaussian lies within this distance of zero 95% of the time.</summary>
    public const double Z95 = 1.959963984540054;

    public static Estimate Unknown => new(double.NaN, double.NaN, double.NaN);

    /// <summary>This value, with an interval that takes in the other's too.</summary>
    public Estimate Covering(Estimate other) => this with { Low = Math.Min(Low, other.Low), High = Math.Max(High, other.High) };

    /// <summary>
    /// A fraction with Wilson's 95% interval, which keeps a width at 0 and 1. Half a run more on either side makes it hold at
    /// every true fraction, where the plain one falls to 84%.
    /// </summary>
    /// <param name="worth">The number of independent runs; NaN gives no interval.</param>
    public static Estimate OfFraction(double fraction, double worth)
    {
        if (!(worth > 0)) return Unknown with { Value = fraction };
        var hits = fraction * worth;
        return new(fraction, hits <= 0.5 ? 0 : End(hits - 0.5, -1), hits >= worth - 0.5 ? 1 : End(hits + 0.5, 1));

        double End(double hits, int side) => (hits + Z95 * Z95 / 2 + side * Z95 * Math.Sqrt(hits * (worth - hits) / worth + Z95 * Z95 / 4)) / (worth + Z95 * Z95);
    }
}
