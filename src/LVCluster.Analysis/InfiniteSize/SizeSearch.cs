namespace LVCluster.Analysis;

/// <summary>Replays the search for the infinite lattice's thresholds on every line of the grid.</summary>
internal sealed class SizeSearch : EndlessSearch
{
    public const string Name = "sizes";

    private readonly RunIndex runs;
    private readonly SearchMemory memory;
    private readonly double[] lifetimes;
    private readonly Lazy<double[]> densities;
    private readonly Errand? errand;

    public SizeSearch(ThresholdSearch finite, RunIndex runs, ResultFolder folder, SearchMemory memory) : base(finite)
    {
        (this.runs, this.memory) = (runs, memory);
        lifetimes = finite.LeastOverSpecies("extinct_at", LifetimeOf);
        densities = new(() => finite.LeastOverSpecies("final", Math.Abs));
        errand = ErrandOf(Sweep);
        if (errand is not null) memory.Read(folder, errand.Kind);

        var lines = new EdgeSearch[finite.Lines.Count][];
        Parallel.For(0, lines.Length, new ParallelOptions { CancellationToken = runs.Stop }, index => lines[index] = Follow(finite.Lines[index]));
        Lines = lines;
    }

    public override IReadOnlyList<IEdgeSearch[]> Lines { get; }

    public IEnumerable<EdgeSearch> Edges => Lines.SelectMany(edges => edges).Cast<EdgeSearch>();

    protected override string Method => Name;

    protected override string Largest => "largest size reached (threshold.max_size)";

    protected override IEnumerable<PlannedPoint> Planned => Edges.SelectMany(edge => edge.Prober.Planned).Select(AsStored);

    protected override string Work
    {
        get
        {
            var added = Extent.Refined.Select(planned => (planned.Point, Runs: errand is null
                ? runs.Find(planned).Count : (long)Bundle.WideReplicas * memory.Find<float>(Sweep.Settings, planned).Length)).ToList();
            var updates = added.Sum(planned => (double)planned.Runs * planned.Point[Model.Steps] * ((ILatticeModel)Sweep.Model).ShapeOf(planned.Point).Sites);
            var count = added.Sum(planned => planned.Runs);
            var bundles = errand is null ? "" : $" (stored as {Quantities.Count(count / Bundle.WideReplicas, "bundle")})";
            return $"Extrapolation added {Quantities.Count(count, "run")}{bundles} with {Quantities.Rough(updates)} site updates";
        }
    }

    /// <summary>A species that is first missing after step n died half a step earlier, on average.</summary>
    public static double LifetimeOf(double extinctAt) => double.IsNaN(extinctAt) ? double.PositiveInfinity : Math.Max(0.5, extinctAt - 0.5);

    /// <summary>Null unless the noise is wide. Its lifetimes are then stored a bundle at a time.</summary>
    public static Errand? ErrandOf(Sweep sweep) =>
        sweep.Settings.IsWide ? new(ErrandKind.Lifetimes, RunSummary.Followed(sweep.Model).ToList().IndexOf(sweep.Threshold!.Of)) : null;

    public override void Write(ResultFolder folder) => SizesTable.Write(folder, this);

    protected override string NoteOn(IEdgeSearch edge, int line) => SizeReasons.On((EdgeSearch)edge, Sweep.Model, Request);

    protected override IEnumerable<(string Name, Estimate Estimate)> ExponentsOf(ScalingResult result) => [("z", result.Power), ("nu_perp", result.Nu)];

    protected override SearchProgress WithScale(IEdgeSearch edge, SearchProgress progress) =>
        progress with { Size = ((EdgeSearch)edge).Prober.Planned.Max(planned => (int?)planned.Point.Number(LatticeShape.SizeParameter)) };

    protected override bool HasEvidence(IEdgeSearch edge) => ((EdgeSearch)edge).Stages.Count > 0;

    protected override IEnumerable<Figure> FiguresOf(IEdgeSearch edge, string place, string suffix) =>
        new SizeFigures((EdgeSearch)edge, Sweep.Model.Name, Request.Axis.Name, place, suffix).All();

    private EdgeSearch[] Follow(ThresholdLine line)
    {
        if (!line.IsComplete) return [];
        var (extrapolation, edges) = (Request.Extrapolation!, EdgesOf(line));
        var ladder = new SizeLadder(Sweep.Model, Finite.Grid.StartOf(line.Index), Request);
        var hasClass = extrapolation.AssumesDirectedPercolation && ladder.Dimensions <= Extrapolation.MostDimensionsOfClass;
        var assumed = hasClass ? UniversalityClass.DirectedPercolation(ladder.Dimensions) : null;
        return Array.ConvertAll(edges, edge =>
        {
            var budget = new Budget(extrapolation.MostUpdates / edges.Length, (double)Request.Budget / edges.Length);
            var prober = new Prober(ladder, Read, Resampler.For(Sweep.Settings), Sweep.Settings.Discard + 1, budget, memory);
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

    private PlannedPoint AsStored(PlannedPoint planned) => errand is null ? planned : new(planned.Point.WithErrand(errand), planned.Replicas / Bundle.WideReplicas);

    private double[]? Read(PlannedPoint planned)
    {
        runs.Stop.ThrowIfCancellationRequested();
        if (errand is null) return Cells(lifetimes, planned) is var stored && stored.Length == planned.Replicas ? stored : null;

        var bundles = memory.Find<float>(Sweep.Settings, AsStored(planned));
        if (bundles.Length * Bundle.WideReplicas < planned.Replicas) return null;
        var all = new double[planned.Replicas];
        for (var replica = 0; replica < all.Length; replica++) all[replica] = LifetimeOf(bundles[replica / Bundle.WideReplicas][replica % Bundle.WideReplicas]);
        return all;
    }

    private double[] Cells(double[] column, PlannedPoint planned)
    {
        var (first, count) = runs.Find(planned);
        return column[first..(first + count)];
    }
}
