namespace LVCluster.Analysis.Tests;

/// <summary>Makes the runs that a search for the infinite lattice asks for at once, in memory.</summary>
internal sealed class RealLifetimes(Sweep sweep)
{
    private readonly Dictionary<ParameterSet, List<double>> known = [];

    /// <summary>One column of `runs`, for every replica of a bundle.</summary>
    public static double[] RunBundle(RunSettings settings, ParameterSet point, int bundle, int column)
    {
        var runs = Enumerable.Range(bundle * Bundle.Replicas, Bundle.Replicas).Select(replica => new Run(settings, point, replica));
        return [.. BatchExecution.Complete([.. runs]).Select(result => result.Summary[column])];
    }

    /// <summary>For the sweep's first line, from where a small lattice would put the threshold.</summary>
    public EdgeSearch Search(double guess)
    {
        var (request, grid) = (sweep.Threshold, new GridLines(sweep.Grid, sweep.Threshold.Axis));
        var ladder = new SizeLadder(sweep.Model, grid.StartOf(0), request);
        var prober = new Prober(ladder, Read, Resampler.For(sweep.Settings), 1, request.Extrapolation.MostUpdates, request.Budget);
        return new EdgeSearch(Edge.At([new(true, new(guess, guess, guess))], grid.Values)[0], ladder, prober, request.Extrapolation.Tolerance, null);
    }

    private double[] Read(PlannedPoint planned)
    {
        if (!known.TryGetValue(planned.Point, out var lifetimes)) known[planned.Point] = lifetimes = [];
        var column = RunSummary.IndexOf(sweep.Model, $"{sweep.Threshold.Of}_extinct_at");
        while (lifetimes.Count < planned.Replicas)
            lifetimes.AddRange(RunBundle(sweep.Settings, planned.Point, lifetimes.Count / Bundle.Replicas, column).Select(SizeSearch.LifetimeOf));
        return [.. lifetimes[..planned.Replicas]];
    }
}
