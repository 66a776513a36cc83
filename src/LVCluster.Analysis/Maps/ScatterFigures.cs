namespace LVCluster.Analysis;

/// <summary>For a long list of `points`, such as a Latin hypercube: a figure for each result, with a panel for each parameter that varies.</summary>
internal sealed class ScatterFigures(MapData map, MapFigures maps)
{
    /// <summary>Fewer points are read better by their names.</summary>
    private const int LeastPoints = 10;

    /// <summary>More points cannot be named along an axis.</summary>
    private const int MostNamedPoints = 32;

    /// <summary>In all panels of a figure. Each takes some 200 bytes of the report.</summary>
    private const int MostDots = 3600;

    private const int MostBins = 20, PointsInABin = 10;
    private const double Margin = 0.04;

    /// <summary>Whether they take the place of the curves, which would have a list too long to read as their only axis.</summary>
    public static bool ReplaceCurves(MapData map) => map.Axes is [{ Axis.Parameters.Count: > 1, Count: > MostNamedPoints }];

    public IEnumerable<Figure> All()
    {
        if (!map.Axes.Any(axis => axis is { Axis.Parameters.Count: > 1, Count: >= LeastPoints })) return [];
        var points = Enumerable.Range(0, map.CellCount).Select(map.PointOf).ToList();
        var parameters = map.Axes.SelectMany(axis => axis.Axis.Parameters)
            .Select(parameter => (Parameter: parameter, Values: points.ConvertAll(point => point.Number(parameter))))
            .Where(column => column.Values.Distinct().Skip(1).Any()).Select(column => Across(column.Parameter, column.Values)).ToList();
        var layers = MapFigures.Informative(map.Layers).Prepend(maps.Main).Distinct().Where(layer => layer.Quantity.Kind != QuantityKind.Label);
        return layers.Select((layer, order) => Draw(order == 0 && ReplaceCurves(map) ? MapFigures.MainName : $"scatter-{layer.Quantity.Name}", layer, parameters));
    }

    private static (Scale Scale, List<double> Places) Across(Parameter parameter, List<double> values)
    {
        var sorted = values.Distinct().Order().ToList();
        if (parameter is not (RealParameter or IntegerParameter) || double.IsInfinity(sorted[^1]))
        {
            var named = new Scale(parameter.Name, Labels: sorted.ConvertAll(value => Words.Value(parameter, value))) { Range = [-0.5, sorted.Count - 0.5] };
            return (named, values.ConvertAll(value => (double)sorted.BinarySearch(value)));
        }

        // A sample that is even in the logarithm has its median at the geometric mean of its ends.
        var (least, median, most) = (sorted[0], sorted[sorted.Count / 2], sorted[^1]);
        var isLog = least > 0 && most >= 10 * least && median < (Math.Sqrt(least * most) + (least + most) / 2) / 2;
        return (Around(new Scale(Words.WithUnit(parameter.Name, parameter.Unit), isLog), least, most), values);
    }

    private static Scale Around(Scale scale, double least, double most)
    {
        var (from, to) = (scale.Project(least), scale.Project(most));
        var margin = to > from ? Margin * (to - from) : 1;
        return scale with { Range = [scale.Unproject(from - margin), scale.Unproject(to + margin)] };
    }

    /// <summary>In bins of about equally many points. Equal values of the parameter stay together.</summary>
    private static List<(double X, double Y)> Means(List<(double X, double Y)> points)
    {
        var inABin = Math.Max(PointsInABin, points.Count / MostBins);
        List<List<(double X, double Y)>> bins = [];
        foreach (var (before, point) in points.OrderBy(point => point.X).Index())
        {
            var isFull = bins.Count == 0 || (bins[^1].Count >= inABin && points.Count - before >= inABin / 2 && bins[^1][^1].X != point.X);
            if (isFull) bins.Add([]);
            bins[^1].Add(point);
        }
        return bins.ConvertAll(bin => (bin.Average(point => point.X), bin.Average(point => point.Y)));
    }

    private Figure Draw(string name, Layer layer, List<(Scale Scale, List<double> Places)> parameters)
    {
        var known = Enumerable.Range(0, map.CellCount).Where(cell => float.IsFinite(layer.Values[cell])).ToList();
        var heights = known.Select(cell => (double)layer.Values[cell]).DefaultIfEmpty().ToList();
        var y = Around(new Scale(layer.Quantity.Title), heights.Min(), heights.Max());

        // A design can repeat a pattern, so evenly spaced rows would be no fair sample of it.
        var dotted = known.OrderBy(cell => StableHash.Mix((ulong)cell)).Take(MostDots / parameters.Count).ToList();
        var plots = parameters.ConvertAll(parameter =>
        {
            (double X, double Y) At(int cell) => (parameter.Places[cell], layer.Values[cell]);
            return new Figure("", "", "", parameter.Scale, y)
            {
                Traces =
                [
                    Trace.Joined("a point", Mark.Dots, Palette.Paled(Palette.Kind(1), 1, 3), [dotted.Select(At)]),
                    Trace.Joined("mean of the points near that value", Mark.LineAndDots, Palette.Kind(0), [Means(known.ConvertAll(At))]),
                ],
            };
        });
        var shown = dotted.Count < known.Count ? $"dots for {dotted.Count:N0} of the {known.Count:N0} points" : "";
        return new Figure(name, Words.Title(map.Sweep.Model, $"{layer.Quantity.Name} against each parameter"), maps.Caption(shown), new Scale(""), y)
        {
            Panels = new PanelGrid(plots.Count == 4 ? 2 : Math.Min(3, plots.Count), plots, []) { HasOwnX = true },
        };
    }
}
