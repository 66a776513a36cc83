namespace LVCluster.Analysis;

/// <summary>The thresholds against each other axis of the grid, and `differences.parquet`: how those of two lines along such an axis differ.</summary>
internal sealed class Comparisons
{
    public const string Name = "differences";

    /// <summary>Each line is resampled a thousand times.</summary>
    public const int MostLines = 2000;

    /// <summary>Along a longer axis, a line is compared only with the first and the one before.</summary>
    private const int MostForAllPairs = 32;

    private const int MostCurves = 8, MostLabels = 12;

    private readonly Sweep sweep;
    private readonly GridLines lines;
    private readonly List<Series> series = [];

    public Comparisons(Sweep sweep, GridLines lines, IEnumerable<(int Line, CriticalResult Result)> thresholds)
    {
        (this.sweep, this.lines) = (sweep, lines);
        if (lines.Count > MostLines) return;

        var known = thresholds.Where(entry => double.IsFinite(entry.Result.Place.Value)).Select(entry => new Entry(lines.StartOf(entry.Line), entry.Line, entry.Result)).ToList();
        foreach (var axis in sweep.Grid.Axes.Where(axis => axis.Count > 1 && !axis.Parameters.Contains(lines.Parameter)))
        {
            var others = lines.Others.Except(axis.Parameters).ToList();
            foreach (var family in known.GroupBy(entry => (entry.Result.Method, Place: Words.Place(entry.Start, others))))
            {
                // The first rising threshold of one line goes with the first of another.
                var edges = family.GroupBy(entry => (entry.Line, entry.Result.Direction)).SelectMany(alike => alike.Index())
                    .GroupBy(entry => (entry.Item.Result.Direction, entry.Index), entry => entry.Item).ToList();
                foreach (var edge in edges.Where(edge => edge.Count() > 1))
                {
                    var which = edges.Count > 1 ? $"{EstimatesTable.DirectionOf(edge.First().Result)}{(edge.Key.Index > 0 ? $" {edge.Key.Index + 1}" : "")}" : "";
                    series.Add(new Series(axis, family.Key.Method, Words.Join(family.Key.Place, which), [.. edge]));
                }
            }
        }
    }

    public bool IsEmpty => series.Count == 0;

    /// <summary>Null if <see cref="Drift"/> has said it all.</summary>
    public Section? Section => !Untold.Any() ? null : new("Differences", "The last threshold along each other axis, less the first:",
        ["along", "from", "to", "difference", "95% interval", "the threshold", ""], Untold.OrderBy(one => IsFinite(one.Method)).Select(Row), Name)
    {
        Explanation = "Lines share their random numbers, so the interval comes from resampling both at once. A bracket gives a rough range instead.",
    };

    /// <summary>The infinite lattice's thresholds can be far from the finite one's and far more precise, so they have their own.</summary>
    public IEnumerable<Figure> Figures => Untold.GroupBy(one => (one.Along, one.Method))
        .Where(group => IsNumeric(group.Key.Along) || group.Key.Along.Count <= MostLabels)
        .Select(group => Draw(group.Key.Along, group.Key.Method, [.. group]));

    private IEnumerable<Series> Untold => series.Where(one => !(IsFinite(one.Method) && IsNumeric(one.Along) && Drift.Follows(one.Along.Parameters[0])));

    /// <param name="axis">The threshold's axis, which has no column.</param>
    public static IReadOnlyList<Column> Columns(Model model, Parameter? axis = null) => ColumnNames.Unique(
    [
        .. LineColumns.Of(model, axis),
        Column.Text("method", "As in estimates"),
        Column.Text("direction", "As in estimates"),
        Column.Text("along", "The parameters in which the two lines differ"),
        Column.Text("other", "Their values on the other line"),
        Column.Real("difference", "The threshold here minus the threshold there"),
        Column.Real("low", "Lower end of its 95% interval, or of the widest range that the two allow"),
        Column.Real("high", "The upper end"),
        Column.Text("status", "`paired` if both were resampled at once; `widest` if the range is from their intervals, `bracket` if from a bracket; else `value`"),
    ]);

    /// <summary>Each resample keeps the same units at both lines, so the noise that they share drops out.</summary>
    public static Estimate Between(Estimate from, Estimate to, Resamples? ofFrom, Resamples? ofTo)
    {
        if (ofFrom is null || ofTo is null) return new(to.Value - from.Value, to.Low - from.High, to.High - from.Low);

        var (low, high) = Resampler.MiddleOf(
            [.. ofFrom.Halves.Zip(ofTo.Halves, (a, b) => (Math.Min(b.Low - a.Low, b.High - a.High), Math.Max(b.Low - a.Low, b.High - a.High)))]);
        return new Estimate(to.Value - from.Value, low + ofTo.Slack.Low - ofFrom.Slack.High, high + ofTo.Slack.High - ofFrom.Slack.Low)
            .Covering(new(0, ofTo.Floor.Low - ofFrom.Floor.High, ofTo.Floor.High - ofFrom.Floor.Low));
    }

    public void Write(ResultFolder folder)
    {
        var columns = Columns(sweep.Model, lines.Parameter);
        var rows = new TableBuilder(columns);
        foreach (var (along, method, _, entries) in series.Until(folder.Stop))
        {
            foreach (var (index, to) in entries.Index())
            {
                foreach (var from in entries.Take(index).Where((_, earlier) => entries.Length <= MostForAllPairs || earlier == 0 || earlier == index - 1))
                {
                    var difference = Between(from, to);
                    rows.AddLine(to.Start, lines.Parameter).Add(method).Add(EstimatesTable.DirectionOf(to.Result)).Add(along.Name).Add(LabelOf(along, from.Start))
                        .Add(difference.Value, difference.Low, difference.High).Add(StatusOf(from, to));
                }
            }
        }

        folder.WriteTable(Name, columns, [rows.Build()]);
    }

    private static bool IsFinite(string method) => method is "survival" or "persistence";

    private static bool IsNumeric(Axis axis) => axis.Parameters is [RealParameter or IntegerParameter] && axis.Rows.All(row => double.IsFinite(row[0]));

    private static string LabelOf(Axis axis, ParameterSet point) => string.Join(", ", axis.Parameters.Select(parameter => parameter.Format(point.Number(parameter))));

    private static Estimate Between(Entry from, Entry to) => Between(from.Result.Place, to.Result.Place, from.Resamples, to.Resamples);

    private static string StatusOf(Entry from, Entry to) =>
        from.Resamples is not null && to.Resamples is not null ? "paired"
        : double.IsNaN(from.Result.Place.Low + to.Result.Place.Low) ? "value"
        : (from.Result.Bracket ?? to.Result.Bracket) is null ? "widest" : "bracket";

    private static string[] Row(Series one)
    {
        var (first, last) = (one.Entries[0], one.Entries[^1]);
        var (difference, isRough) = (Between(first, last), StatusOf(first, last) == "bracket");
        return
        [
            one.Along.Name, LabelOf(one.Along, first.Start), LabelOf(one.Along, last.Start), Words.Number(difference.Value, 3),
            (isRough ? "none; bracket " : "") + Words.Range(difference),
            difference.Low > 0 ? "rises" : difference.High < 0 ? "falls" : "not resolved", Words.Join($"by {one.Method}", one.Name),
        ];
    }

    private Figure Draw(Axis along, string method, List<Series> curves)
    {
        List<string> labels = IsNumeric(along) ? [] : [.. along.Rows.Select(row => string.Join(", ", along.Parameters.Zip(row, (parameter, value) => parameter.Format(value))))];
        var across = IsNumeric(along)
            ? new Scale(Words.WithUnit(along.Name, along.Parameters[0].Unit), along.IsLogarithmic)
            : new Scale(along.Name, Labels: labels) { Range = [-0.5, labels.Count - 0.5] };
        var traces = curves.Spread(MostCurves).SelectMany((one, order) => one.Entries.GroupBy(entry => entry.Result.Bracket is not null).OrderBy(kind => kind.Key).Select(kind =>
            Trace.WithErrors(kind.Key ? Words.Join(one.Name, "bracket only") : one.Name.Length > 0 ? one.Name : "95% interval", kind.Key || labels.Count > 0 ? Mark.Dots : Mark.LineAndDots,
                kind.Key ? Palette.Paled(Palette.Kind(order), 1, 2) : Palette.Kind(order), [.. kind.Select(entry => (PlaceOf(entry.Start), entry.Result.Place))])));
        var name = $"threshold-against-{string.Join('-', along.Parameters.Select(parameter => parameter.Name))}{(IsFinite(method) ? "" : $"-by-{method}")}";
        var conditions = sweep.Threshold?.Extrapolation is not null && !IsFinite(method) ? "on the infinite lattice" : Words.Conditions(sweep);
        var caption = Words.Join($"by {method}", conditions, curves.Count > MostCurves ? $"{MostCurves} of {curves.Count} curves" : "");
        return new Figure(name, Words.Title(sweep.Model, $"threshold against {along.Name}"), $"{caption}; bars are 95% intervals, or brackets where they are pale", across,
            new Scale(Words.WithUnit(lines.Parameter.Name, lines.Parameter.Unit)))
        { Traces = [.. traces] };

        double PlaceOf(ParameterSet point) => labels.Count > 0 ? labels.IndexOf(LabelOf(along, point)) : point.Number(along.Parameters[0]);
    }

    private sealed record Entry(ParameterSet Start, int Line, CriticalResult Result)
    {
        public Resamples? Resamples => field ??= Result.Resample?.Invoke();
    }

    /// <summary>One threshold, followed along an axis.</summary>
    private sealed record Series(Axis Along, string Method, string Name, Entry[] Entries);
}
