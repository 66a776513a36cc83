namespace LVCluster.Analysis;

/// <summary>The figures of `points`: curves for a sweep with one axis, maps for one with more. The phase map comes first.</summary>
internal sealed class MapFigures(MapData map, ThresholdSearch? search, EndlessSearch? endless, CancellationToken stop)
{
    public const string MainName = "phase-map";

    private const int MostBorders = 2000, MostFigures = 32;

    private Sweep Sweep => map.Sweep;

    /// <summary>What the phase map shows: the mean of the species or measure in question, who survives, or the fraction in question.</summary>
    public Layer Main => search is null ? map[Quantity.MeanOf(Sweep.Model.StepMeasures is [var first, ..] ? first : Sweep.Model.Species[0])]
        : search.Request.IsByPersistence && map.Axes.Count > 1 ? map[Quantity.Persisting]
        : RunSummary.Followed(Sweep.Model).Contains(search.Request.Of) && map.Axes.Count > 1 ? map[Quantity.MeanOf(search.Request.Of)]
        : search.Request.Of == ThresholdRequest.Coexistence && map.Axes.Count > 1 ? map[Quantity.Outcome]
        : map[search.Watched.Name];

    public Boundaries Boundaries { get; } = new(map, search, endless, stop);

    public IReadOnlyList<Category>? CategoriesOf(Quantity quantity) =>
        quantity.Kind == QuantityKind.Label ? Palette.OfMajorities(quantity.Source, Sweep.Model.Species) : null;

    public IEnumerable<Figure> All() => map.Axes.Count switch
    {
        0 => [],
        1 when ScatterFigures.ReplaceCurves(map) => [],
        1 => new CurveFigures(map, this, search).All().Take(MostFigures),
        _ => Maps().Take(MostFigures),
    };

    public IEnumerable<Figure> Scatters() => new ScatterFigures(map, this).All().Take(MostFigures);

    public IEnumerable<Figure> BySize() => new CurveFigures(map, this, search).BySize().Take(MostFigures);

    /// <summary>Nothing unless there are more than two axes: the thresholds for each value of each further one, and the phase map of every slice.</summary>
    public IEnumerable<Figure> AcrossSlices()
    {
        var further = map.Axes.Skip(2).ToList();
        if (further.Count == 0) yield break;
        foreach (var axis in Boundaries.AreMeasured ? further.Take(MostFigures) : []) yield return new ThresholdOverlay(map, this, search!, axis).Draw();

        var (slices, middle) = (new SlicePanels(map, further), MapOf(Main, map.MiddleSlice));
        yield return new Figure($"{MainName}-panels", middle.Title, Caption(slices.Thinning), middle.X, middle.Y)
        {
            Panels = slices.Fill(position => MapOf(Main, map.CellAt(position) / map.SliceSize)),
        };
    }

    /// <summary>Leaves out what is the same everywhere, or the same as something before it.</summary>
    public static List<Layer> Informative(IEnumerable<Layer> layers)
    {
        var informative = new List<Layer>();
        foreach (var layer in layers)
            if (layer.Varies && !informative.Exists(earlier => earlier.Values.AsSpan().SequenceEqual(layer.Values))) informative.Add(layer);
        return informative;
    }

    public string Caption(string place) => Words.Join(
        Words.Conditions(Sweep),
        Sweep.Model.IsDeterministic ? "" : Quantities.Count(Sweep.Replicas, "replica") + (search?.Request.Tolerance is null ? "" : " and refinement"),
        place,
        map.IsThinned ? "grid thinned for drawing" : "",
        map.StoredRuns < map.PlannedRuns ? "unfinished" : "");

    public Figure MapOf(Layer layer, int slice)
    {
        var (x, y, start, quantity) = (map.Axes[0], map.Axes[1], slice * map.SliceSize, layer.Quantity);
        var cells = new Cells(quantity.Title, x.Edges, y.Edges, layer.Values[start..(start + map.SliceSize)])
        {
            Categories = CategoriesOf(quantity),
            Range = layer.Range,
            Unfinished = CellsWhere(cell => map.Stored[cell] < map.Planned[cell]),
            Fading = CellsWhere(cell => map.Fading[cell] != 0),
            Mixed = CellsWhere(layer.IsMixed),
        };
        var name = layer == Main ? MainName : $"map-{quantity.Name}";
        var subject = layer == Main ? "phase map" : quantity.Name;
        if (quantity.Name == Quantity.Outcome) subject = Words.Join("who survives", Sweep.Replicas > 1 ? "in most runs" : "");
        if (quantity.Source.Name == Persistence.SourceName) subject = quantity.Kind == QuantityKind.Label ? "who persists" : "persistence";
        var borders = cells.Categories is not null && search is null ? Borders(cells) : [];
        return new Figure(name, Words.Title(Sweep.Model, subject), Caption(map.PlaceOf(start, skippedAxes: 2)), x.Scale, y.Scale)
        {
            Cells = cells,
            Traces = [.. borders, .. Boundaries.Of(slice)],
        };

        int[] CellsWhere(Func<int, bool> holds) => [.. Enumerable.Range(0, map.SliceSize).Where(cell => holds(start + cell))];
    }

    private IEnumerable<Figure> Maps() => Informative(map.Layers).Where(layer => layer != Main).Prepend(Main).Select(layer => MapOf(layer, map.MiddleSlice));

    /// <summary>The edges between cells of different categories.</summary>
    private static IEnumerable<Trace> Borders(Cells cells)
    {
        var (xs, ys, columns) = (cells.XEdges, cells.YEdges, cells.XEdges.Length - 1);
        var borders = new List<(double X, double Y)[]>();
        for (var cell = 0; cell < cells.Values.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, columns);
            if (column > 0 && Differ(cell, cell - 1)) borders.Add([(xs[column], ys[row]), (xs[column], ys[row + 1])]);
            if (row > 0 && Differ(cell, cell - columns)) borders.Add([(xs[column], ys[row]), (xs[column + 1], ys[row])]);
        }
        // On a speckled map they would hide the cells.
        return borders.Count > MostBorders ? [] : [Trace.Joined("", Mark.Line, Palette.Paper, borders)];

        bool Differ(int cell, int other) => Math.Abs(cells.Values[cell] - cells.Values[other]) > 0;
    }
}
