namespace LVCluster.Analysis;

/// <summary>Replays the search for the infinite lattice's thresholds on every line of the grid.</summary>
internal sealed class SizeSearch
{
    private readonly RunIndex runs;
    private readonly double[] lifetimes;
    private readonly Lazy<double[]> densities;

    public SizeSearch(ThresholdSearch finite, RunIndex runs)
    {
        (Finite, this.runs) = (finite, runs);
        lifetimes = finite.LeastOverSpecies("extinct_at", LifetimeOf);
        densities = new(() => finite.LeastOverSpecies("final", Math.Abs));
        var lines = new EdgeSearch[finite.Lines.Count][];
        Parallel.For(0, lines.Length, new ParallelOptions { CancellationToken = runs.Stop }, index => lines[index] = Follow(finite.Lines[index]));
        Lines = lines;
    }

    /// <summary>Of the sweep's own lattice, which says where to begin.</summary>
    public ThresholdSearch Finite { get; }

    /// <summary>The edges of each line, ascending; none while its grid lacks runs.</summary>
    public IReadOnlyList<EdgeSearch[]> Lines { get; }

    public Extent Extent => new(Sweep,
    [
        .. Lines.SelectMany(edges => edges).SelectMany(edge => edge.Prober.Planned).GroupBy(planned => planned.Point)
            .Select(same => new PlannedPoint(same.Key, same.Max(planned => planned.Replicas))),
    ]);

    /// <summary>The added points, each with the number of its runs that are stored.</summary>
    public IEnumerable<(ParameterSet Point, int Runs)> Stored => Extent.Refined.Select(planned => (planned.Point, runs.Find(planned).Count));

    public bool IsComplete => Finite.Lines.All(line => line.IsComplete) && Lines.SelectMany(edges => edges).All(edge => edge.Ending != SearchEnding.Unfinished);

    private Sweep Sweep => Finite.Sweep;

    private ThresholdRequest Request => Finite.Request;

    /// <summary>The thresholds of a line that have a number.</summary>
    public Crossing[] CrossingsOf(int line) =>
        [.. Lines[line].Where(edge => edge.Result is not null).Select(edge => new Crossing(edge.Edge.Direction > 0, edge.Result!.Place!.Value))];

    /// <summary>A species that is first missing after step n died half a step earlier, on average.</summary>
    public static double LifetimeOf(double extinctAt) => double.IsNaN(extinctAt) ? double.PositiveInfinity : Math.Max(0.5, extinctAt - 0.5);

    private EdgeSearch[] Follow(ThresholdLine line)
    {
        if (!line.IsComplete) return [];
        var (extrapolation, edges) = (Request.Extrapolation!, EdgesOf(line));
        var ladder = new SizeLadder(Sweep.Model, Finite.Grid.StartOf(line.Index), Request);
        var hasClass = extrapolation.AssumesDirectedPercolation && ladder.Dimensions <= Extrapolation.MostDimensionsOfClass;
        var assumed = hasClass ? UniversalityClass.DirectedPercolation(ladder.Dimensions) : null;
        return Array.ConvertAll(edges, edge =>
        {
            var (updates, budget) = (extrapolation.MostUpdates / edges.Length, (double)Request.Budget / edges.Length);
            var prober = new Prober(ladder, Read, Resampler.For(Sweep.Settings), Sweep.Settings.Discard + 1, updates, budget);
            return new EdgeSearch(edge, ladder, prober, extrapolation.Tolerance, assumed, extrapolation.IsRelative);
        });
    }

    private Edge[] EdgesOf(ThresholdLine line)
    {
        var grid = Finite.Grid;
        if (line.Reading.Crossings.Length > 0) return Edge.At(line.Reading.Crossings, grid.Values);
        var steps = grid.StartOf(line.Index)[Model.Steps];
        return line.Reading.Side > 0
            ? Edge.WhereAllLive(Means(densities.Value, double.PositiveInfinity), grid.Values)
            : Edge.WhereAllDie(Means(lifetimes, steps), grid.Values);

        double[] Means(double[] cells, double most) =>
            Array.ConvertAll(grid.Values, x => Cells(cells, new PlannedPoint(grid.At(line.Index, x), Sweep.Replicas)).Average(cell => Math.Min(cell, most)));
    }

    private double[]? Read(PlannedPoint planned) => Cells(lifetimes, planned) is var stored && stored.Length == planned.Replicas ? stored : null;

    private double[] Cells(double[] column, PlannedPoint planned)
    {
        var (first, count) = runs.Find(planned);
        return column[first..(first + count)];
    }
}
