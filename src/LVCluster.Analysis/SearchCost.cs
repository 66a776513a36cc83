namespace LVCluster.Analysis;

/// <summary>What a search may add to the time of a sweep's grid, on one core.</summary>
/// <param name="LeastSeconds">If the first lattices or trials that can settle do, and meet the tolerance.</param>
/// <param name="MostSeconds">If every line spends its budget.</param>
internal sealed record SearchCost(double LeastSeconds, double MostSeconds)
{
    /// <summary>A look over the axis and a first fit take about so many.</summary>
    private const double LeastEvents = 6e7;

    /// <summary>Of the fourth size, with their like in cost on the smaller ones. Its lifetime is near the size to this power.</summary>
    private const double LeastRuns = 3000, LeastWideRuns = 30_000, UsualPower = 1.7;

    /// <param name="gridSeconds">As measured.</param>
    /// <returns>Null if it adds no runs.</returns>
    public static SearchCost? Of(Sweep sweep, double gridSeconds)
    {
        if (sweep.Threshold is not { AddsRuns: true } request) return null;

        var lines = new GridLines(sweep.Grid, request.Axis);
        if (request.Extrapolation is not { } asked) return new(0, gridSeconds / sweep.Runs * request.Budget * lines.Count);

        var sample = Enumerable.Range(0, lines.Count).Spread(16).Select(line => lines.At(line, lines.Values[lines.Values.Length / 2])).ToList();
        var costs = sample.ConvertAll(point => asked.IsBySpreading
            ? (Least: LeastEvents, SecondsEach: 1e-9 * SpreadingTrials.NanosecondsPerEvent)
            : OfSizes(sweep, request, point));
        return new(lines.Count * costs.Average(cost => Math.Min(cost.Least, asked.MostUpdates) * cost.SecondsEach), lines.Count * asked.MostUpdates * costs.Average(cost => cost.SecondsEach));
    }

    /// <returns>The least site updates, and the time of one.</returns>
    private static (double Least, double SecondsEach) OfSizes(Sweep sweep, ThresholdRequest request, ParameterSet middle)
    {
        var (ladder, settings, top) = (new SizeLadder(sweep.Model, middle, request), sweep.Settings, SizeLadder.RungsInAFit - 1);
        var steps = (int)(2 * Math.Pow(ladder.Sizes[top], UsualPower));
        var point = ladder.PointAt(top, middle.Number(request.Axis), steps).WithErrand(SizeSearch.ErrandOf(sweep));
        var seconds = Batch.Of(settings, [point], 0, settings.IsWide ? 1 : settings.BundleReplicas).Seconds / settings.BundleReplicas;
        return ((settings.IsWide ? LeastWideRuns : LeastRuns) * ladder.Sites(top) * steps, seconds / (ladder.Sites(top) * steps));
    }
}
