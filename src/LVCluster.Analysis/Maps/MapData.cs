namespace LVCluster.Analysis;

/// <summary>One quantity in every cell, with its error bar.</summary>
internal sealed record Layer(Quantity Quantity, float[] Values, float[] Low, float[] High)
{
    public bool Varies => Values.Where(float.IsFinite).Distinct().Skip(1).Any();

    /// <summary>Over every slice, so that a colour means the same in all. Null for labels, and without values.</summary>
    public double[]? Range => Quantity.Kind switch
    {
        QuantityKind.Fraction => [0, 1],
        QuantityKind.Mean when Varies => [Values.Where(float.IsFinite).Min(), Values.Where(float.IsFinite).Max()],
        _ => null,
    };

    public bool IsMixed(int cell) => Quantity.Kind == QuantityKind.Label && Majority.ShareAt(this, cell) is > 0 and < (float)Majority.LeastUnmixedShare;
}

/// <summary>
/// The numbers of `points` that figures show. Cells run along the first of <see cref="Axes"/> fastest, so a map is
/// a contiguous slice. A grid too large to draw is thinned evenly.
/// </summary>
internal sealed class MapData
{
    public const int MostCells = 160_000;

    private readonly List<(ParameterSet Point, Estimate[] Estimates)> offGrid = [];

    public MapData(Sweep sweep)
    {
        Sweep = sweep;
        (OfRuns, Recorded) = (Quantity.Of(sweep), NumberQuantities.Of(sweep.Model, sweep.Settings.Recordings.Select(request => request.Recording)));
        Axes = LayOut(sweep);
        CellCount = Axes.Aggregate(1, (count, axis) => count * axis.Count);
        Layers = [.. OfRuns.Concat(Recorded).Select(quantity => new Layer(quantity, new float[CellCount], new float[CellCount], new float[CellCount]))];
        (Stored, Planned, Fading) = (new int[CellCount], new int[CellCount], new int[CellCount]);
        FadingCount = new FadingCount(sweep);
    }

    public Sweep Sweep { get; }

    /// <summary>The quantities that come from `runs`. <see cref="Layers"/> has these, then the <see cref="Recorded"/> ones.</summary>
    public IReadOnlyList<Quantity> OfRuns { get; }

    public IReadOnlyList<Quantity> Recorded { get; }

    /// <summary>Those with several values: across the page, up the page, then those that a map holds fixed.</summary>
    public IReadOnlyList<MapAxis> Axes { get; }

    public IReadOnlyList<Layer> Layers { get; }

    public int CellCount { get; }

    public int[] Stored { get; }

    public int[] Planned { get; }

    /// <summary>For each cell, a bit for each species that is still fading there.</summary>
    public int[] Fading { get; }

    /// <summary>Of all points, drawn or not.</summary>
    public FadingCount FadingCount { get; }

    public long StoredRuns { get; private set; }

    public long PlannedRuns { get; private set; }

    public MapAxis? SizeAxis => Axes.FirstOrDefault(axis => axis.Axis.Parameters.Any(parameter => parameter.Name == LatticeShape.SizeParameter.Name));

    public bool IsThinned => CellCount < Sweep.Grid.Count;

    /// <summary>The cells of one map.</summary>
    public int SliceSize => Axes.Take(2).Aggregate(1, (count, axis) => count * axis.Count);

    public int Slices => CellCount / SliceSize;

    public int MiddleCell => CellAt(axis => axis.Count / 2);

    /// <summary>The slice with every further axis at its middle value, which the files in figures/ show.</summary>
    public int MiddleSlice => MiddleCell / SliceSize;

    /// <summary>The cells along the first axis, with every other at its middle value.</summary>
    public IEnumerable<int> MiddleLine =>
        Axes.Count == 0 ? [0] : Enumerable.Range(MiddleCell - Axes[0].Count / 2, Axes[0].Count);

    public Layer this[string name] => Layers.First(layer => layer.Quantity.Name == name);

    /// <summary>The cell at these positions along the axes.</summary>
    public int CellAt(Func<MapAxis, int> position) => Axes.Reverse().Aggregate(0, (cell, axis) => cell * axis.Count + position(axis));

    /// <summary>A quantity along one axis through some cells, ascending, with the points that refinement put between them.</summary>
    public List<(double X, Estimate Y)> Curve(Layer layer, MapAxis axis, IReadOnlyList<int> cells, IEnumerable<double> places)
    {
        var onGrid = cells.Zip(places, (cell, place) => (X: place, Y: new Estimate(layer.Values[cell], layer.Low[cell], layer.High[cell])));
        if (!axis.Axis.Parameters.Contains(Sweep.Threshold?.Axis)) return [.. onGrid];

        var (name, first, column) = (axis.Axis.Name, PointOf(cells[0]), Layers.Index().First(entry => entry.Item == layer).Index);
        var between = offGrid.Where(point => point.Point.With(name, first.Number(name)).Equals(first));
        return [.. onGrid.Concat(between.Select(point => (X: point.Point.Number(name), Y: point.Estimates[column]))).OrderBy(point => point.X)];
    }

    public long GridIndexOf(int cell)
    {
        long index = 0;
        foreach (var axis in Axes)
        {
            (cell, var position) = Math.DivRem(cell, axis.Count);
            index += (long)position * axis.Every * axis.GridStride;
        }
        return index;
    }

    public ParameterSet PointOf(int cell) => Sweep.Grid[GridIndexOf(cell)];

    /// <summary>The values at a cell of every swept parameter, or of those after the first so many axes.</summary>
    public string PlaceOf(int cell, int skippedAxes = 0) =>
        Words.Place(PointOf(cell), Axes.Skip(skippedAxes).SelectMany(axis => axis.Axis.Parameters));

    /// <summary>Names a cell of a line by its value on the first axis.</summary>
    public string LabelOf(int cell) => Axes.Count == 0 ? "" : Words.Place(PointOf(cell), Axes[0].Axis.Parameters);

    /// <param name="index">The point's position in <see cref="Extent.Points"/>.</param>
    public void Add(long index, PlannedPoint planned, int stored, Estimate[] estimates, int fading)
    {
        if (stored > 0) FadingCount.Add(fading);
        StoredRuns += stored;
        PlannedRuns += planned.Replicas;
        if (index >= Sweep.Grid.Count)
        {
            if ((Axes.Count == 1 || SizeAxis is not null) && stored > 0 && offGrid.Count < MostCells) offGrid.Add((planned.Point, [.. estimates]));
            return;
        }

        var cell = 0;
        for (var i = Axes.Count - 1; i >= 0; i--)
        {
            var (position, skipped) = Math.DivRem((int)(index / Axes[i].GridStride % Axes[i].Axis.Count), Axes[i].Every);
            if (skipped != 0) return;
            cell = cell * Axes[i].Count + position;
        }
        (Stored[cell], Planned[cell], Fading[cell]) = (stored, planned.Replicas, fading);
        for (var i = 0; i < estimates.Length; i++)
        {
            var (layer, (value, low, high)) = (Layers[i], estimates[i]);
            (layer.Values[cell], layer.Low[cell], layer.High[cell]) = ((float)value, (float)low, (float)high);
        }
    }

    private static List<MapAxis> LayOut(Sweep sweep)
    {
        var axes = sweep.Grid.Axes;
        var every = axes.Select(_ => 1).ToArray();
        while (axes.Select((_, i) => Shown(i)).Aggregate(1L, (count, shown) => count * shown) > MostCells)
        {
            var longest = Enumerable.Range(0, axes.Count).MaxBy(Shown);
            every[longest]++;
        }

        return [.. Enumerable.Range(0, axes.Count).Where(i => Shown(i) > 1)
            .Select(i => new MapAxis(axes[i], every[i], axes.Skip(i + 1).Aggregate(1L, (stride, later) => stride * later.Count)))
            .OrderByDescending(axis => axis.Axis.Parameters.Contains(sweep.Threshold?.Axis))
            .ThenByDescending(axis => axis.IsNumeric)
            .ThenByDescending(axis => axis.Count)];

        int Shown(int axis) => (axes[axis].Count + every[axis] - 1) / every[axis];
    }
}
