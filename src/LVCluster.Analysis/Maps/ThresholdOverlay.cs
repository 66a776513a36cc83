namespace LVCluster.Analysis;

/// <summary>
/// The thresholds for each value of one further axis on one map, in a colour each, with a panel for each combination of the other further axes.
/// Curves alone would not say on which side the species live, nor why a row has none, so rows also get a bar over where they do, or a symbol.
/// </summary>
internal sealed class ThresholdOverlay(MapData map, MapFigures maps, ThresholdSearch search, MapAxis compared)
{
    private const int MostColours = 6, MostRowsWithBars = 8;

    /// <summary>As shares of the axes: the room for symbols on both sides of the swept range, and the most height that the bars of a row take.</summary>
    private const double SideMargin = 0.06, BarsHeight = 0.1;

    private readonly List<int> positions = Enumerable.Range(0, compared.Count).Spread(MostColours);

    private MapAxis X => map.Axes[0];

    private MapAxis Y => map.Axes[1];

    /// <summary>The stretches of a whole line on which the fraction is above one half. An end that no crossing sets is infinite.</summary>
    public static List<(double From, double To)> StretchesOf(Reading reading)
    {
        double[] ends = [double.NegativeInfinity, .. reading.Crossings.Select(crossing => crossing.Place.Value), double.PositiveInfinity];
        return [.. ends.Zip(ends[1..]).Where((_, order) => order % 2 == (reading.Side > 0 ? 0 : 1))];
    }

    public Figure Draw()
    {
        var (across, up) = (X.Scale with { Range = [Beside(-SideMargin), Beside(1 + SideMargin)] }, Y.Scale with { Range = VerticalRange() });
        var slices = new SlicePanels(map, [.. map.Axes.Skip(2).Where(axis => axis != compared)]);
        List<Reading> readings = [];
        var panels = slices.Fill(positionOn =>
        {
            var lines = positions.ConvertAll(value => maps.Boundaries.LinesOf(map.CellAt(axis => axis == compared ? value : positionOn(axis)) / map.SliceSize));
            readings.AddRange(lines.SelectMany(rows => rows).Select(line => line.Reading));
            var traces = lines.SelectMany((rows, order) => maps.Boundaries.InColour(rows, Palette.Kind(order)).Concat(BarsAndSymbols(rows, order)));
            var filled = traces.Where(trace => trace.X.Length > 0);
            return new Figure("", "", "", across, up) { Traces = [.. filled.OrderBy(trace => trace.Mark switch { Mark.Area => 0, Mark.Bar => 1, _ => 2 })] };
        });

        var isAnySetByStart = readings.Exists(reading => reading.Crash is not null || reading.Crossings.Any(crossing => crossing.Crash is not null));
        var subject = ThresholdWords.Subject(map.Sweep, search.Request);
        var caption = maps.Caption(Words.Join(
            positions.Count < compared.Count ? $"{positions.Count} of the {compared.Count:N0} values of {compared.Axis.Name}" : "",
            slices.Thinning,
            Y.Count > MostRowsWithBars ? $"bars and symbols on {MostRowsWithBars} of the {Y.Count:N0} rows" : "",
            isAnySetByStart ? "some thresholds are set by the start" : ""));
        var name = $"thresholds-by-{string.Join('-', compared.Axis.Parameters.Select(parameter => parameter.Name))}";
        return new Figure(name, Words.Title(map.Sweep.Model, $"the region of {subject} for each {compared.Axis.Name}"), caption, across, up)
        {
            Panels = panels,
            Traces = [.. Legend(subject, [.. panels.Plots.SelectMany(plot => plot.Traces).Select(trace => trace.Mark)])],
        };
    }

    /// <summary>The value that lies a share of the way along the swept range.</summary>
    private double Beside(double share) => X.Scale.Unproject(double.Lerp(X.Scale.Project(X.Places[0]), X.Scale.Project(X.Places[^1]), share));

    /// <summary>A map's edges stop at what the parameter may be, which would cut off half the bars of a row that lies there.</summary>
    private double[] VerticalRange() => [Math.Min(Y.Edges[0], HeightOf(0, positions.Count + 1)), Math.Max(Y.Edges[^1], HeightOf(Y.Count - 1, -2))];

    /// <summary>The bars of a row lie one below another, in the legend's order.</summary>
    private double HeightOf(int row, int order)
    {
        var rows = Array.ConvertAll(Y.Places, Y.Scale.Project);
        var barred = rows.Spread(MostRowsWithBars);
        var leastGap = barred.Zip(barred.Skip(1), (below, above) => above - below).Min();
        var span = Y.Scale.Project(Y.Edges[^1]) - Y.Scale.Project(Y.Edges[0]);
        var spacing = Math.Min(BarsHeight * span / positions.Count, leastGap / (positions.Count + 1));
        return Y.Scale.Unproject(rows[row] + spacing * ((positions.Count - 1) / 2.0 - order));
    }

    private IEnumerable<Trace> BarsAndSymbols(List<ThresholdLine> lines, int order)
    {
        var (first, last, margin) = (X.Places[0], X.Places[^1], Beside(-0.6 * SideMargin));
        List<(Mark Mark, double[] Xs, int Row)> pieces = [];
        foreach (var (row, line) in lines.Index().Spread(MostRowsWithBars))
        {
            if (!line.IsComplete || line.Reading is { Side: 0 } or { Crossings: [], Doubts: not [] })
            {
                pieces.Add((Mark.Rings, [margin], row));
                continue;
            }
            var stretches = StretchesOf(line.Reading);
            if (stretches.Count == 0) pieces.Add((Mark.Crosses, [margin], row));
            foreach (var (from, to) in stretches)
            {
                pieces.Add((Mark.Bar, [Math.Max(first, from), Math.Min(last, to)], row));
                if (double.IsInfinity(from)) pieces.Add((Mark.LeftArrows, [first], row));
                if (double.IsInfinity(to)) pieces.Add((Mark.RightArrows, [last], row));
            }
        }
        return pieces.GroupBy(piece => piece.Mark).Select(alike =>
            Trace.Joined("", alike.Key, Palette.Kind(order), alike.Select(piece => piece.Xs.Select(x => (x, HeightOf(piece.Row, order))))));
    }

    private IEnumerable<Trace> Legend(string subject, HashSet<Mark> drawn)
    {
        if (drawn.Contains(Mark.LeftArrows)) drawn.Add(Mark.RightArrows);
        (Mark Mark, string Name)[] meanings =
        [
            (Mark.Area, $"{ThresholdWords.Interval(map.Sweep)} of a threshold"),
            (Mark.Bar, map.Sweep.Model.IsDeterministic ? subject : $"{subject} in most runs"),
            (Mark.RightArrows, "up to the end of the swept range"),
            (Mark.Crosses, "nowhere in the swept range"),
            (Mark.Rings, "undecided or unfinished"),
        ];
        return positions.Select((position, order) => new Trace(SlicePanels.LabelOf(map, compared, position), Mark.LineAndDots, Palette.Kind(order), [], []))
            .Concat(meanings.Where(meaning => drawn.Contains(meaning.Mark)).Select(meaning => new Trace(meaning.Name, meaning.Mark, Palette.Grey, [], [])));
    }
}
