namespace LVCluster.Models;

/// <summary>Running statistics of one step measure in one run. Steps at which it is undefined are no samples.</summary>
internal struct MeasureStatistics
{
    public const string DeviationOfSquare = "sd_of_square", DefinedSteps = "defined_steps";

    public const int Cells = 8;

    /// <summary>The scatter of the square gives the fourth moment, without a difference of large sums.</summary>
    private DensityStatistics values, squares;

    private long samples, absentSince;

    public static IEnumerable<Column> Columns(string measure) =>
    [
        Column.Real($"{measure}_mean", $"Mean of {measure} over the steps after discard at which it is defined"),
        Column.Real($"{measure}_sd", "Standard deviation over the same steps, dividing by their number"),
        Column.Real($"{measure}_min", "Least value over the same steps"),
        Column.Real($"{measure}_max", "Greatest value over the same steps"),
        Column.Real($"{measure}_final", "Value after the last step"),
        Column.Integer($"{measure}_extinct_at", $"Step from which {measure} stays 0 or undefined; null if it survives", "steps"),
        Column.Real($"{measure}_{DeviationOfSquare}", $"Standard deviation of the square of {measure}, over the steps of the mean"),
        Column.Integer($"{measure}_{DefinedSteps}", "The number of those steps", "steps"),
    ];

    /// <param name="isSampled">Whether the step comes after discard.</param>
    public void Add(double value, int step, bool isSampled)
    {
        if (Math.Abs(value) > 0) absentSince = step + 1L;
        var sample = isSampled && double.IsFinite(value) ? (int)++samples : 0;
        values.Add(value, step, sample);
        squares.Add(value * value, step, sample);
    }

    /// <inheritdoc cref="DensityStatistics.AddUnchanged"/>
    public void AddUnchanged(int done, long lastAlone, int last)
    {
        if (!double.IsFinite(values.Final) || done >= last) return;
        var undefined = done - (int)samples;
        values.AddUnchanged(done - undefined, lastAlone - undefined, last - undefined);
        squares.AddUnchanged(done - undefined, lastAlone - undefined, last - undefined);
        samples = last - undefined;
    }

    /// <summary>Writes a cell for each of <see cref="Columns"/>, after the last step.</summary>
    public readonly void Fill(Span<double> cells, int steps)
    {
        var (mean, min, max) = samples > 0 ? (values.Mean, values.Min, values.Max) : (double.NaN, double.NaN, double.NaN);
        var (deviation, deviationOfSquare) = (Math.Sqrt(values.SquaredDeviations / samples), Math.Sqrt(squares.SquaredDeviations / samples));
        ReadOnlySpan<double> measured = [mean, deviation, min, max, values.Final, absentSince > steps ? double.NaN : absentSince, deviationOfSquare, samples];
        // The bits of a computed NaN differ between processors.
        for (var i = 0; i < Cells; i++) cells[i] = double.IsFinite(measured[i]) ? measured[i] : double.NaN;
    }
}
