namespace LVCluster.Analysis;

/// <summary>The figures of `points` that are curves: those of a sweep with one axis, and those with a curve for each size.</summary>
internal sealed class CurveFigures(MapData map, MapFigures maps, ThresholdSearch? search)
{
    private const int MostPoints = 2000, MostSizes = 10;

    private static readonly Scale FractionScale = new("Fraction of runs") { Range = [-0.03, 1.03] };

    private Sweep Sweep => map.Sweep;

    public IEnumerable<Figure> All()
    {
        var main = maps.Main;
        var densities = Sweep.Model.Species.Select(name => map[Quantity.MeanOf(name)]).ToList();
        var fractions = MapFigures.Informative(map.Layers.Where(layer => layer.Quantity.IsSurvival).OrderByDescending(layer => layer == main));
        if (search is not null && !fractions.Contains(main)) fractions = [main];

        var isLedByMeasure = search is null && !densities.Contains(main);
        var density = Curve(search is null && !isLedByMeasure ? MapFigures.MainName : "curve-density", "mean densities", new Scale("Mean density"), densities);
        var subject = fractions is [var only] ? only.Quantity.Name : "survival";
        var survival = Curve(search is null ? "curve-survival" : MapFigures.MainName, subject, FractionScale, fractions);
        survival = survival with { Traces = [.. maps.Boundaries.Of(0), .. survival.Traces] };
        Figure[] first = fractions.Count == 0 ? [density] : search is null ? [density, survival] : [survival, density];
        if (isLedByMeasure) first = [Curve(MapFigures.MainName, main.Quantity.Name, ScaleOf(main.Quantity), [main]), .. first];

        var rest = map.Layers.Where(layer => !layer.Quantity.IsSurvival && layer.Quantity.Name != Quantity.Outcome).Except([.. densities, main]);
        var measures = MapFigures.Informative(rest);
        var others = measures.Select(layer => Curve($"curve-{layer.Quantity.Name}", layer.Quantity.Name, ScaleOf(layer.Quantity), [layer]));
        return [.. first, .. others];
    }

    /// <summary>Nothing unless size is an axis beside another.</summary>
    public IEnumerable<Figure> BySize()
    {
        if (map.SizeAxis is not { } sizes || map.Axes.FirstOrDefault(axis => axis != sizes) is not { } x) yield break;

        var survival = search is null ? map.Layers.FirstOrDefault(layer => layer.Quantity.IsSurvival && layer.Varies) : map[search.Watched.Name];
        if (survival is not null) yield return BySize("survival", survival, x, sizes);
        foreach (var layer in map.Layers.Where(layer => layer.Quantity.IsDrawnBySize && layer.Varies))
            yield return BySize(layer.Quantity.Name, layer, x, sizes);
    }

    /// <summary>A veil from one height to another over the stretches of a curve that lack runs.</summary>
    public static Trace Unfinished(MapData map, double bottom, double top)
    {
        var (edges, veils) = (map.Axes[0].Edges, new List<(double X, double Y)[]>());
        for (int first = 0, end = 0; first < map.CellCount; first = end + 1)
        {
            for (end = first; end < map.CellCount && map.Stored[end] < map.Planned[end];) end++;
            if (end > first) veils.Add([(edges[first], bottom), (edges[end], bottom), (edges[end], top), (edges[first], top)]);
        }
        return Trace.Joined("unfinished", Mark.Area, Palette.Unfinished, veils);
    }

    private static List<int> PositionsOn(MapAxis axis) => [.. Enumerable.Range(0, axis.Count).Where(position => position % (1 + axis.Count / MostPoints) == 0)];

    private static Scale ScaleOf(Quantity quantity) => quantity.Kind == QuantityKind.Fraction
        ? FractionScale
        : new Scale(quantity.Title, Labels: quantity.Kind == QuantityKind.Label ? Majority.Names(quantity.Source) : null);

    private string Bars(Scale y) => Resampler.For(Sweep.Settings).UnitsIn(Sweep.Replicas) == 1 || y.Labels is not null ? ""
        : y.Range is null ? "; bars are one standard error" : "; bars are 95% intervals";

    private Figure BySize(string name, Layer layer, MapAxis x, MapAxis sizes)
    {
        var (shown, positions) = (Enumerable.Range(0, sizes.Count).Spread(MostSizes), PositionsOn(x));
        var traces = shown.Select((size, order) =>
        {
            var cells = positions.ConvertAll(position => map.CellAt(axis => axis == x ? position : axis == sizes ? size : axis.Count / 2));
            var points = map.Curve(layer, x, cells, positions.Select(position => x.Places[position]));
            var label = Words.Place(map.PointOf(cells[0]), sizes.Axis.Parameters);
            return Trace.WithErrors(label, x.IsNumeric ? Mark.LineAndDots : Mark.Dots, Palette.Ordered(order, shown.Count), points);
        });
        var held = Words.Place(map.PointOf(map.MiddleCell), map.Axes.Except([x, sizes]).SelectMany(axis => axis.Axis.Parameters));
        var (title, y) = (Words.Title(Sweep.Model, $"{layer.Quantity.Name} for each size"), ScaleOf(layer.Quantity));
        return new Figure($"{name}-by-size", title, maps.Caption(held) + Bars(y), x.Scale, y) { Traces = [.. traces] };
    }

    private Figure Curve(string name, string subject, Scale y, List<Layer> layers)
    {
        var (x, cells) = (map.Axes[0], PositionsOn(map.Axes[0]));
        var mark = x.IsNumeric && y.Labels is null ? Mark.LineAndDots : Mark.Dots;
        var curves = layers.Select((layer, order) => Trace.WithErrors(layers.Count > 1 || y.Range is not null ? layer.Quantity.Name : "", mark,
            Palette.Kind(order), map.Curve(layer, x, cells, cells.Select(cell => x.Places[cell])))).ToList();

        var heights = y.Range ?? [.. curves.SelectMany(curve => curve.Y).Where(double.IsFinite).DefaultIfEmpty()];
        var unfinished = Unfinished(map, heights.Min(), heights.Max() > heights.Min() ? heights.Max() : heights.Min() + 1);
        var fading = layers.SelectMany(layer => cells.Where(cell => (map.Fading[cell] & layer.Quantity.Species) != 0)
            .Select(cell => (X: x.Places[cell], Y: Estimate.Unknown with { Value = layer.Values[cell] })));
        return new Figure(name, Words.Title(Sweep.Model, subject), maps.Caption("") + Bars(y), x.Scale, y)
        {
            Traces = [unfinished, .. curves, Trace.WithErrors(Cells.FadingName, Mark.Triangles, Palette.Ink, [.. fading])],
        };
    }
}
