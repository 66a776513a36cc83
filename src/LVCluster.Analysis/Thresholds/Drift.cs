namespace LVCluster.Analysis;

/// <summary>How the thresholds move with the lattice's size or the length of the runs, where either is an axis.</summary>
internal sealed class Drift
{
    public const string Name = "drift";

    private const int MostCurves = 8;

    private readonly ThresholdSearch search;
    private readonly List<Series> series = [];

    public Drift(ThresholdSearch search)
    {
        this.search = search;
        foreach (var parameter in search.Grid.Others.Where(Follows))
        {
            var varyingWithIt = search.Sweep.Grid.Axes.First(axis => axis.Parameters.Contains(parameter)).Parameters;
            var fixedHere = search.Grid.Others.Except(varyingWithIt).ToList();
            var lines = search.Lines.Select(line => (Start: search.Grid.StartOf(line.Index), line.Reading.Crossings));
            string FixedValues(ParameterSet point) => string.Join(' ', fixedHere.Select(other => Parameter.FormatNumber(point.Number(other))));
            foreach (var family in lines.GroupBy(line => FixedValues(line.Start)))
            {
                var ordered = family.OrderBy(line => line.Start.Number(parameter)).ToList();
                // Rows of `points` with the same size differ in something else.
                if (ordered.DistinctBy(line => line.Start.Number(parameter)).Count() < ordered.Count) continue;
                var place = Words.Place(ordered[0].Start, fixedHere);
                var branches = Branches.Of(ordered.Select(line => line.Crossings)).FindAll(branch => branch.Count > 1);
                foreach (var branch in branches)
                {
                    var edge = branches.Count == 1 ? "" : branch[0].Crossing.IsRising ? "lower edge" : "upper edge";
                    series.Add(new Series(parameter, Words.Join(place, edge), [.. branch.Select(entry => (ordered[entry.Row].Start, entry.Crossing))]));
                }
            }
        }
    }

    public bool IsEmpty => series.Count == 0;

    public Section Section
    {
        get
        {
            string[] header = ["with", "from", "to", "shift", ThresholdWords.Interval(search.Sweep), "the threshold", ""];
            return new("Drift", "Drift of the threshold:", header, series.Select(Row), Name);
        }
    }

    public IEnumerable<Figure> Figures => series.GroupBy(one => one.With).Select(group => new Figure(
        $"drift-{group.Key.Name}",
        Words.Title(search.Sweep.Model, $"threshold of {ThresholdWords.Subject(search.Sweep, search.Request)} against {group.Key.Name}"),
        $"{Words.Conditions(search.Sweep)}; each bar is the {ThresholdWords.Interval(search.Sweep)}",
        new Scale(Words.WithUnit(group.Key.Name, group.Key.Unit), IsLog: true),
        new Scale(Words.WithUnit(search.Request.Axis.Name, search.Request.Axis.Unit)))
    {
        Traces = [.. group.Spread(MostCurves).Select(Curve)],
    });

    /// <param name="axis">The threshold's axis, which has no column.</param>
    public static IReadOnlyList<Column> Columns(Model model, Parameter? axis = null) => ColumnNames.Unique(
    [
        .. LineColumns.Of(model, axis),
        Column.Text("direction", "Which threshold this is: `rising` or `falling`, as in thresholds. The sign of shift says how it moves"),
        Column.Text("along", "`size` or `steps`"),
        Column.Integer("previous", "The next smaller value of it in the sweep"),
        Column.Real("shift", "The threshold here minus the threshold there"),
        Column.Real("shift_low", "The least shift that the two intervals allow"),
        Column.Real("shift_high", "The greatest shift that they allow"),
    ]);

    public static bool Follows(Parameter parameter) => parameter == Model.Steps || parameter.Name == LatticeShape.SizeParameter.Name;

    public void Write(ResultFolder folder)
    {
        var columns = Columns(search.Sweep.Model, search.Request.Axis);
        var rows = new TableBuilder(columns);
        foreach (var one in series)
        {
            foreach (var (before, after) in one.Points.Zip(one.Points[1..]))
            {
                var shift = Shift(before.Crossing, after.Crossing);
                rows.AddLine(after.Start, search.Request.Axis).Add(ThresholdsTable.Direction(after.Crossing)).Add(one.With.Name)
                    .Add(before.Start.Number(one.With), shift.Value, shift.Low, shift.High);
            }
        }
        folder.WriteTable(Name, columns, [rows.Build()]);
    }

    private static Estimate Shift(Crossing from, Crossing to) =>
        new(to.Place.Value - from.Place.Value, to.Place.Low - from.Place.High, to.Place.High - from.Place.Low);

    private static string[] Row(Series one)
    {
        var (first, last) = (one.Points[0], one.Points[^1]);
        var shift = Shift(first.Crossing, last.Crossing);
        return
        [
            one.With.Name,
            one.With.Format(first.Start.Number(one.With)),
            one.With.Format(last.Start.Number(one.With)),
            Words.Number(shift.Value, 3),
            Words.Range(shift),
            shift.Low > 0 ? "rises" : shift.High < 0 ? "falls" : "not resolved",
            one.Name,
        ];
    }

    private static Trace Curve(Series one, int order)
    {
        var points = one.Points.Select(point => (point.Start.Number(one.With), point.Crossing.Place));
        return Trace.WithErrors(one.Name, Mark.LineAndDots, Palette.Kind(order), [.. points]);
    }

    /// <summary>One crossing, followed as size or steps grow.</summary>
    private sealed record Series(Parameter With, string Name, (ParameterSet Start, Crossing Crossing)[] Points);
}
