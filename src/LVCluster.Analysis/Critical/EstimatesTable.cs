namespace LVCluster.Analysis;

/// <summary>`estimates.parquet`: every threshold of a sweep in one form, whichever way it was found.</summary>
internal static class EstimatesTable
{
    public const string Name = "estimates";

    public static IReadOnlyList<Column> StatusColumns { get; } =
    [
        Column.Text("direction", "`rising` if the species lives above the threshold, `falling` if below; null if that is not known"),
        Column.Text("status", "What there is: an `interval`, only a `bracket`, only a `value`, or `none`"),
        Column.Real("bracket_low", "Without an interval, the lower end of where the runs so far put it. It claims no confidence"),
        Column.Real("bracket_high", "The upper end"),
    ];

    /// <param name="axis">The threshold's axis, which has no column.</param>
    public static IReadOnlyList<Column> Columns(Model model, Parameter? axis = null) => ColumnNames.Unique(
    [
        .. LineColumns.Of(model, axis),
        Column.Text("method", "`survival` or `persistence`, as in thresholds, or `sizes`, `spreading` or `density`, as in critical"),
        Column.Real("value", "The threshold; null if there is none"),
        Column.Real("low", "Lower end of its 95% interval"),
        Column.Real("high", "Upper end of that interval"),
        Column.Text("note", "Why it is missing or doubtful, and how its search ended"),
        .. StatusColumns,
    ]);

    public static string? DirectionOf(CriticalResult result) => result.Direction == 0 ? null : result.Direction > 0 ? "rising" : "falling";

    public static TableBuilder AddStatus(this TableBuilder rows, CriticalResult result) =>
        rows.Add(DirectionOf(result)).Add(result.Status).Add(result.Bracket?.Low ?? double.NaN, result.Bracket?.High ?? double.NaN);

    public static void Write(ResultFolder folder, Model model, GridLines lines, IEnumerable<(int Line, CriticalResult Result)> thresholds)
    {
        var columns = Columns(model, lines.Parameter);
        folder.WriteTable(Name, columns, Rows(new TableBuilder(columns)));

        IEnumerable<Table> Rows(TableBuilder rows)
        {
            foreach (var (line, result) in thresholds)
            {
                rows.AddLine(lines.StartOf(line), lines.Parameter).Add(result.Method).Add(result.Estimate.Value, result.Estimate.Low, result.Estimate.High).Add(result.Note).AddStatus(result);
                if (rows.IsFull) yield return rows.Build();
            }

            yield return rows.Build();
        }
    }
}
