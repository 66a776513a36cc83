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
        foreach (var parameter in search.Grid.Others.Where(other => other == Model.Steps || other.Name == LatticeShape.SizeParameter.Name))
        {
            var fixedHere = search.Grid.Others.Except(search.Sweep.Grid.Axes.First(axis => axis.Parameters.Contains(parameter)).Parameters).ToList();
            var lines = search.Lines.Select(line => (Start: search.Grid.StartOf(line.Index), line.Reading.Crossings));
            foreach (var family in lines.GroupBy(line => string.Join(' ', fixedHere.Select(other => Parameter.FormatNumber(line.Start.Number(other))))))
            {
                var ordered = family.OrderBy(line => line.Start.Number(parameter)).ToList();
                if (ordered.DistinctBy(line => line.Start.Number(parameter)).Count() < ordered.Count) continue; // rows of `points` that differ in something else
                series.AddRange(Branches.Of(ordered.Select(line => line.Crossings)).Where(branch => branch.Count > 1).Select(branch =>
                    new Series(parameter, Words.Place(ordered[0].Start, fixedHere), [.. branch.Select(entry => (ordered[entry.Row].Start, entry.Crossing))])));
            }
        }
    }

    public bool IsEmpty => series.Count == 0;

    public Section Section => new("Drift", "Drift of the threshold:", ["with", "from", "to", "shift", ThresholdWords.Interval(search.Sweep), "direction", ""], series.Select(one =>
    {
        var (first, last) = (one.Points[0], one.Points[^1]);
        var shift = Shift(first.Crossing, last.Crossing);
        return new[]
        {
            one.With.Name, one.With.Format(first.Start.Number(one.With)), one.With.Format(last.Start.Number(one.With)), Words.Number(shift.Value, 3), Words.Range(shift),
            ThresholdsTable.Direction(last.Crossing), Words.Join(one.Place, shift.Low * shift.High <= 0 ? "not resolved" : ""),
        };
    }), Name);

    public IEnumerable<Figure> Figures => series.GroupBy(one => one.With).Select(group => new Figure(
        $"drift-{group.Key.Name}",
        $"{search.Sweep.Model.Name}: threshold of {ThresholdWords.Subject(search.Sweep, search.Request)} against {group.Key.Name}",
        $"{Words.Conditions(search.Sweep)}; each bar is the {ThresholdWords.Interval(search.Sweep)}",
        new Scale(Words.WithUnit(group.Key.Name, group.Key.Unit), IsLog: true),
        new Scale(Words.WithUnit(search.Request.Axis.Name, search.Request.Axis.Unit)))
    {
        Traces = [.. group.Spread(MostCurves).Select((one, i) => Trace.WithErrors(Words.Join(one.Place, ThresholdsTable.Direction(one.Points[0].Crossing)), Mark.LineAndDots,
            Palette.Kind(i), [.. one.Points.Select(point => (point.Start.Number(one.With), point.Crossing.Place))]))],
    });

    /// <param name="axis">The threshold's axis, which has no column.</param>
    public static IReadOnlyList<Column> Columns(Model model, Parameter? axis = null) => ColumnNames.Unique(
    [
        .. LineColumns.Of(model, axis),
        Column.Text("direction", "`rising` or `falling`, as in thresholds"),
        Column.Text("along", "`size` or `steps`"),
        Column.Integer("previous", "The next smaller value of it in the sweep"),
        Column.Real("shift", "The threshold here minus the threshold there"),
        Column.Real("shift_low", "The least shift that the two intervals allow"),
        Column.Real("shift_high", "The greatest shift that they allow"),
    ]);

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

    private static Estimate Shift(Crossing from, Crossing to) => new(to.Place.Value - from.Place.Value, to.Place.Low - from.Place.High, to.Place.High - from.Place.Low);

    /// <summary>One crossing, followed as size or steps grow.</summary>
    private sealed record Series(Parameter With, string Place, (ParameterSet Start, Crossing Crossing)[] Points);
}
