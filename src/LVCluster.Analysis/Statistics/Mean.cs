namespace LVCluster.Analysis;

/// <summary>What one independent unit adds to a mean.</summary>
/// <param name="Deviation">The sum of its runs' distances from the mean of all.</param>
internal readonly record struct UnitSum(long Runs, double Deviation);

/// <summary>A mean over runs, as the <see cref="Resampler"/> gives it. NaN stands for what the runs cannot say.</summary>
/// <param name="Error">With Student's t for one less than the runs, it gives the 95% interval, whatever the noise.</param>
/// <param name="Worth">How many independent runs would say as much.</param>
internal readonly record struct Mean(double Value, double Error, long Runs, double Worth)
{
    public static Mean Unknown => new(double.NaN, double.NaN, 0, double.NaN);

    /// <summary>Runs that all agree show no scatter to go by, and give none.</summary>
    public Estimate Interval => Error > 0 ? Within(Student.Quantile95(Runs - 1) * Error) : Estimate.Unknown with { Value = Value };

    public Estimate WithOneError => Within(Error);

    private Estimate Within(double reach) => new(Value, Value - reach, Value + reach);
}
