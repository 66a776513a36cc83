namespace LVCluster.Analysis;

/// <summary>`thresholds.parquet`: a row for each crossing, and a row without a value for each line that has none.</summary>
internal static class ThresholdsTable
{
    public const string Name = "thresholds";

    public static IReadOnlyList<string> Endings { get; } = ["tolerance met", "budget spent", "no finer values", "unfinished"];

    /// <param name="axis">The threshold's axis, which has no column.</param>
    public static IReadOnlyList<Column> Columns(Model model, Parameter? axis = null) => ColumnNames.Unique(
    [
        .. LineColumns.Of(model, axis),
        Column.Text("of", "The species, `coexistence` or flag whose fraction crosses one half"),
        Column.Text("direction", "`rising` or `falling` with the axis; null where there is no crossing"),
        Column.Real("value", "Where the fraction is one half, at this size and this many steps"),
        Column.Real("low", "Lower end of the 95% interval, or of the bracket for a deterministic model; null with too few replicas"),
        Column.Real("high", "Upper end of that interval"),
        Column.Text("status",
            "`crossing`, `no crossing`, `undecided` (one half is reached only within noise), `unfinished` (the stored runs show nothing yet) or `no runs`"),
        Column.Integer("doubtful_points",
            "Points away from any crossing that reach one half within noise; more replicas may find a crossing there"),
        Column.Flag("complete", "Whether every run of this line is stored"),
        Column.Label("refinement",
            "How refinement ended: `tolerance met`, `budget spent`, `no finer values` or `unfinished`; null without a tolerance", Endings),
        Column.Integer("added_runs", "Stored runs that refinement added to this line"),
        Column.Flag("set_by_start", "Whether the runs show that a first crash from the start decides who lives here"),
        Column.Integer("crash_until", "The step by which that crash is over", "steps"),
        Column.Real("through_value", "The threshold among the runs that came through the crash; null without a crash, or if they show none"),
        Column.Real("through_low", "Lower end of its 95% interval; null if too few came through"),
        Column.Real("through_high", "Upper end of that interval"),
        Column.Flag("through_is_bound", "Whether no run came through on the dying side of through_value, so that the threshold may lie further that way"),
    ]);

    public static void Write(ResultFolder folder, ThresholdSearch search)
    {
        var columns = Columns(search.Sweep.Model, search.Request.Axis);
        folder.WriteTable(Name, columns, Rows(search, new TableBuilder(columns)));
    }

    public static string Direction(Crossing crossing) => crossing.IsRising ? "rising" : "falling";

    /// <summary>Null if the line is not refined, or if there was nothing to refine.</summary>
    public static Ending? EndingOf(ThresholdLine line, Crossing? crossing, double? tolerance) => (line.Ending, crossing) switch
    {
        (Ending.ToleranceMet, null) => null,
        (Ending.BudgetSpent or Ending.NoFinerValues, { } found) when found.Width <= tolerance => Ending.ToleranceMet,
        _ => line.Ending,
    };

    /// <summary>Not if it only went on the doubts of a line whose crossings are narrow enough.</summary>
    public static bool HasSpentItsBudget(ThresholdLine line, double tolerance) =>
        line.Reading.Crossings.Cast<Crossing?>().DefaultIfEmpty().Any(crossing => EndingOf(line, crossing, tolerance) == Ending.BudgetSpent);

    private static IEnumerable<Table> Rows(ThresholdSearch search, TableBuilder rows)
    {
        var request = search.Request;
        foreach (var line in search.Lines)
        {
            var (start, reading) = (search.Grid.StartOf(line.Index), line.Reading);
            var status = reading switch
            {
                { Crossings.Length: > 0 } => "crossing",
                { Side: 0 } => line.IsComplete || line.StoredRuns == 0 ? "no runs" : "unfinished",
                { Doubts.Length: > 0 } => "undecided",
                _ => "no crossing",
            };
            foreach (var crossing in reading.Crossings.Cast<Crossing?>().DefaultIfEmpty())
            {
                var place = crossing?.Place ?? Estimate.Unknown;
                var ending = (double?)EndingOf(line, crossing, request.Tolerance) ?? double.NaN;
                rows.AddLine(start, request.Axis).Add(request.Of)
                    .Add(crossing is { } found ? Direction(found) : null).Add(place.Value, place.Low, place.High).Add(status)
                    .Add(reading.Doubts.Length, line.IsComplete ? 1 : 0, ending, line.AddedRuns);
                var crash = crossing?.Crash ?? reading.Crash;
                var through = crash?.Through?.Place ?? Estimate.Unknown;
                rows.Add(crash is null ? 0 : 1, crash?.Until ?? double.NaN, through.Value, through.Low, through.High)
                    .Add(crash?.Through is null ? double.NaN : crash.IsBound ? 1 : 0);
            }
            if (rows.IsFull) yield return rows.Build();
        }
        yield return rows.Build();
    }
}
