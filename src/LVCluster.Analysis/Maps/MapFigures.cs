namespace LVCluster.Analysis;

/// <summary>The figures of `points`: curves for a sweep with one axis, maps for one with more. The phase map comes first.</summary>
internal sealed class MapFigures(MapData map, ThresholdSearch? search, SizeSearch? sizes, CancellationToken stop)
{
    public const string MainName = "phase-map";

    private const int MostPointsOnACurve = 2000, MostFigures = 32;

    private static readonly Scale FractionScale = new("Fraction of runs") { Range = [-0.03, 1.03] };

    private Sweep Sweep => map.Sweep;

    /// <summary>What the phase map shows: the density of the species in question, who survives, or the fraction in question.</summary>
    public Layer Main => search is null ? map[Quantity.MeanOf(Sweep.Model.Species[0])]
        : search.Request.IsByPersistence && map.Axes.Count > 1 ? map[Quantity.Persisting]
        : Sweep.Model.Species.Contains(search.Request.Of) && map.Axes.Count > 1 ? map[Quantity.MeanOf(search.Request.Of)]
        : search.Request.Of == ThresholdRequest.Coexistence && map.Axes.Count > 1 ? map[Quantity.Outcome]
        : map[search.Watched.Name];

    public Boundaries Boundaries { get; } = new(map, search, sizes, stop);

    public IReadOnlyList<Category>? CategoriesOf(Quantity quantity) =>
        quantity.Kind == QuantityKind.Label ? Palette.OfMajorities(quantity.Source, Sweep.Model.Species) : null;

    public IEnumerable<Figure> All() => map.Axes.Count switch
    {
        0 => [],
        1 => Curves().Take(MostFigures),
        _ => Maps().Take(MostFigures),
    };

    private static Scale ScaleOf(Quantity quantity) => quantity.Kind == QuantityKind.Fraction
        ? FractionScale
        : new Scale(quantity.Title, Labels: quantity.Kind == QuantityKind.Label ? Majority.Names(quantity.Source) : null);

    /// <summary>Leaves out what is the same everywhere, or the same as something before it.</summary>
    private static List<Layer> Informative(IEnumerable<Layer> layers)
    {
        var informative = new List<Layer>();
        foreach (var layer in layers)
            if (layer.Varies && !informative.Exists(earlier => earlier.Values.AsSpan().SequenceEqual(layer.Values))) informative.Add(layer);
        return informative;
    }

    private string Caption(int firstCell) => Words.Join(
        Words.Conditions(Sweep),
        Sweep.Model.IsDeterministic ? "" : Words.Count(Sweep.Replicas, "replica") + (search?.Request.Tolerance is null ? "" : " and refinement"),
        map.PlaceOf(firstCell, skippedAxes: 2),
        map.IsThinned ? "grid thinned for drawing" : "",
        map.StoredRuns < map.PlannedRuns ? "unfinished" : "");

    private IEnumerable<Figure> Maps()
    {
        var (x, y, start) = (map.Axes[0], map.Axes[1], map.MiddleSlice * map.SliceSize);
        var boundaries = Boundaries.Of(map.MiddleSlice);
        int[] unfinished = [.. Enumerable.Range(0, map.SliceSize).Where(cell => map.Stored[start + cell] < map.Planned[start + cell])];
        int[] fading = [.. Enumerable.Range(0, map.SliceSize).Where(cell => map.Fading[start + cell] != 0)];
        // Beside marked cells, one without a mark would pass for settled.
        var inDoubt = Enumerable.Range(0, map.SliceSize).Where(cell => map.MaybeFading[start + cell] != 0);
        int[] maybeFading = fading.Length == 0 ? [] : [.. inDoubt.Except(fading)];
        foreach (var layer in Informative(map.Layers).Where(layer => layer != Main).Prepend(Main))
        {
            var quantity = layer.Quantity;
            var cells = new Cells(quantity.Title, x.Edges, y.Edges, layer.Values[start..(start + map.SliceSize)])
            {
                Categories = CategoriesOf(quantity),
                Range = quantity.Kind == QuantityKind.Fraction ? [0, 1] : null,
                Unfinished = unfinished,
                Fading = fading,
                MaybeFading = maybeFading,
            };
            var name = layer == Main ? MainName : $"map-{quantity.Name}";
            var subject = layer == Main ? "phase map" : quantity.Name;
            if (quantity.Name == Quantity.Outcome) subject = Words.Join("who survives", Sweep.Replicas > 1 ? "in most runs" : "");
            if (quantity.Source.Name == Persistence.SourceName) subject = quantity.Kind == QuantityKind.Label ? "who persists" : "persistence";
            var borders = cells.Categories is not null && search is null ? Borders(cells) : [];
            yield return new Figure(name, $"{Sweep.Model.Name}: {subject}", Caption(start), x.Scale, y.Scale)
            {
                Cells = cells,
                Traces = [.. borders, .. boundaries],
            };
        }
    }

    /// <summary>The edges between cells of different categories.</summary>
    private static IEnumerable<Trace> Borders(Cells cells)
    {
        var (xs, ys, columns) = (new List<double>(), new List<double>(), cells.XEdges.Length - 1);
        for (var cell = 0; cell < cells.Values.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, columns);
            if (column > 0) AddIfDifferent(cell, cell - 1, row, column, row + 1, column);
            if (row > 0) AddIfDifferent(cell, cell - columns, row, column, row, column + 1);
        }
        // On a speckled map they would hide the cells.
        return xs.Count > 3 * MostPointsOnACurve ? [] : [new Trace("", Mark.Line, Palette.Paper, [.. xs], [.. ys])];

        void AddIfDifferent(int cell, int other, int fromRow, int fromColumn, int toRow, int toColumn)
        {
            if (!(Math.Abs(cells.Values[cell] - cells.Values[other]) > 0)) return;
            xs.AddRange(cells.XEdges[fromColumn], cells.XEdges[toColumn], double.NaN);
            ys.AddRange(cells.YEdges[fromRow], cells.YEdges[toRow], double.NaN);
        }
    }

    private IEnumerable<Figure> Curves()
    {
        var species = Sweep.Model.Species;
        var densities = species.Select(name => map[Quantity.MeanOf(name)]).ToList();
        var fractions = Informative(map.Layers.Where(layer => layer.Quantity.IsSurvival).OrderByDescending(layer => layer == Main));
        if (search is not null && !fractions.Contains(Main)) fractions = [Main];

        var density = Curve(search is null ? MainName : "curve-density", "mean densities", new Scale("Mean density"), densities);
        var subject = fractions is [var only] ? only.Quantity.Name : "survival";
        var survival = Curve(search is null ? "curve-survival" : MainName, subject, FractionScale, fractions);
        survival = survival with { Traces = [.. Boundaries.Of(0), .. survival.Traces] };
        Figure[] first = fractions.Count == 0 ? [density] : search is null ? [density, survival] : [survival, density];

        var measures = Informative(map.Layers.Where(layer => layer.Quantity.Source.Name != Quantity.Outcome).Except([.. densities, Main]));
        var others = measures.Select(layer => Curve($"curve-{layer.Quantity.Name}", layer.Quantity.Name, ScaleOf(layer.Quantity), [layer]));
        return [.. first, .. others];
    }

    private Figure Curve(string name, string subject, Scale y, List<Layer> layers)
    {
        var x = map.Axes[0];
        var cells = Enumerable.Range(0, x.Count).Where(cell => cell % (1 + x.Count / MostPointsOnACurve) == 0).ToList();
        var traces = layers.Select((layer, order) =>
        {
            var column = map.Quantities.Index().First(entry => entry.Item == layer.Quantity).Index;
            var onGrid = cells.Select(cell => (X: x.Places[cell], Y: new Estimate(layer.Values[cell], layer.Low[cell], layer.High[cell])));
            var offGrid = map.OffGrid.Select(point => (X: point.Point.Number(x.Axis.Name), Y: point.Estimates[column]));
            var points = onGrid.Concat(offGrid).OrderBy(point => point.X).ToList();
            var mark = x.IsNumeric && y.Labels is null ? Mark.LineAndDots : Mark.Dots;
            return Trace.WithErrors(layers.Count > 1 || y.Range is not null ? layer.Quantity.Name : "", mark, Palette.Kind(order), points);
        }).ToList();

        var fading = layers.SelectMany(layer => cells.Where(cell => (map.Fading[cell] & layer.Quantity.Species) != 0)
            .Select(cell => (X: x.Places[cell], Y: Estimate.Unknown with { Value = layer.Values[cell] })));
        traces.Add(Trace.WithErrors(Cells.FadingName, Mark.Triangles, Palette.Ink, [.. fading]));
        var unfinished = cells.Where(cell => map.Stored[cell] < map.Planned[cell]).ToList();
        var heights = unfinished.Select(cell => layers.Count > 0 && map.Stored[cell] > 0 ? layers[0].Values[cell] : 0.0);
        traces.Add(new Trace("unfinished", Mark.Dots, Palette.Missing, [.. unfinished.Select(cell => x.Places[cell])], [.. heights]));
        var bars = y.Range is null ? "; bars are one standard error" : "; bars are 95% intervals";
        if (Sweep.Replicas == 1 || y.Labels is not null) bars = "";
        return new Figure(name, $"{Sweep.Model.Name}: {subject}", Caption(0) + bars, x.Scale, y) { Traces = traces };
    }
}
