namespace LVCluster.Analysis.Tests;

/// <summary>Makes the runs that a search for the infinite lattice asks for at once, in memory, for the sweep's first line.</summary>
internal sealed class RealSearches(Sweep sweep)
{
    private readonly Dictionary<ParameterSet, List<double[]>> known = [];

    /// <summary>One column of `runs`, for every replica of a bundle.</summary>
    public static double[] RunBundle(RunSettings settings, ParameterSet point, int bundle, int column)
    {
        var runs = Enumerable.Range(bundle * Bundle.Replicas, Bundle.Replicas).Select(replica => new Run(settings, point, replica));
        return [.. BatchExecution.Complete([.. runs]).Select(result => result.Summary[column])];
    }

    /// <summary>Under wide noise, from where a small lattice would put the threshold.</summary>
    public EdgeSearch BySizes(double guess)
    {
        var (request, grid) = (sweep.Threshold, new GridLines(sweep.Grid, sweep.Threshold.Axis));
        var ladder = new SizeLadder(sweep.Model, grid.StartOf(0), request);
        var prober = new Prober(ladder, Lifetimes, Resampler.For(sweep.Settings), 1, new Budget(request.Extrapolation.MostUpdates, request.Budget), new());
        return new EdgeSearch(Edge.At([new(true, new(guess, guess, guess))], grid.Values)[0], ladder, prober, request.Extrapolation.Tolerance, null);

        double[] Lifetimes(PlannedPoint planned) =>
            [.. Errands(new(planned.Point.WithErrand(SizeSearch.ErrandOf(sweep)), planned.Replicas / Bundle.WideReplicas)).SelectMany(bundle => bundle).Select(SizeSearch.LifetimeOf)];
    }

    public SpreadingEdge[] BySpreading() => SpreadingSearch.Follow(sweep, 0, Errands, new());

    private double[][] Errands(PlannedPoint planned)
    {
        if (!known.TryGetValue(planned.Point, out var runs)) known[planned.Point] = runs = [];
        while (runs.Count < planned.Replicas) runs.Add(BatchExecution.Complete([new Run(sweep.Settings, planned.Point, runs.Count)])[0].Summary);
        return [.. runs[..planned.Replicas]];
    }
}
