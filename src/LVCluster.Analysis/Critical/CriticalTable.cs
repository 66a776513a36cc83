namespace LVCluster.Analysis;

/// <summary>`critical.parquet`: critical points and exponents, a row for each quantity of each line.</summary>
internal sealed class CriticalTable(Sweep sweep)
{
    public const string Name = "critical";

    private readonly List<(int Line, CriticalResult Result)> results = [];

    /// <summary>Along the threshold's axis, or else along the real parameter with the most values. Null if there is none.</summary>
    public GridLines? Lines { get; } = AxisOf(sweep) is { } parameter ? new GridLines(sweep.Grid, parameter) : null;

    public IReadOnlyList<(int Line, CriticalResult Result)> Results => results;

    public bool IsEmpty => results.Count == 0;

    public Section Section => new("Critical point", $"Critical point along {Lines!.Parameter.Name}, {Conditions}:",
        [.. Lines.Others.Select(parameter => parameter.Name), "quantity", "value", "95% interval", "from", ""],
        CriticalValuesFirst.Select(entry => (string[])
        [
            .. Words.Values(Lines.StartOf(entry.Line), Lines.Others),
            entry.Result.Quantity == CriticalResult.CriticalValue ? $"{Lines.Parameter.Name}_c" : entry.Result.Quantity,
            Words.Number(entry.Result.Estimate.Value, Words.DigitsFor(entry.Result.Estimate)),
            entry.Result.Bracket is null ? Words.Range(entry.Result.Estimate) : $"none; bracket {Words.Range(entry.Result.Place)}",
            entry.Result.Method,
            entry.Result.Note ?? "",
        ]),
        Name);

    /// <summary>Only the first rows are shown.</summary>
    private IEnumerable<(int Line, CriticalResult Result)> CriticalValuesFirst =>
        results.OrderBy(entry => entry.Result.Quantity != CriticalResult.CriticalValue);

    private string Conditions => sweep.Threshold?.Extrapolation is null ? Words.Conditions(sweep) : "on the infinite lattice";

    /// <param name="axis">The parameter fitted along, which has no column.</param>
    public static IReadOnlyList<Column> Columns(Model model, Parameter? axis = null) => ColumnNames.Unique(
    [
        .. LineColumns.Of(model, axis),
        Column.Text("method", "`sizes` (lifetimes against size), `spreading` (a founder against time) or `density` (stationary densities)"),
        Column.Text("quantity", "`critical_value` of the axis, or an exponent: `delta_prime`, `theta`, `z`, `nu_perp`, `nu_parallel` or `beta`"),
        Column.Real("value", "The estimate; null if there is none"),
        Column.Real("low", "Lower end of its 95% interval"),
        Column.Real("high", "Upper end of that interval"),
        Column.Real("fitted_from", "The least value of the axis in the fit"),
        Column.Real("fitted_to", "The greatest"),
        Column.Text("note", "Why an estimate is missing or doubtful"),
        .. EstimatesTable.StatusColumns,
    ]);

    public void Add(int line, IEnumerable<CriticalResult> ofLine) => results.AddRange(ofLine.Select(result => (line, result)));

    public void Write(ResultFolder folder)
    {
        var columns = Columns(sweep.Model, Lines!.Parameter);
        var rows = new TableBuilder(columns);
        foreach (var (line, result) in results)
        {
            var (method, quantity, estimate, from, to, note) = result;
            rows.AddLine(Lines.StartOf(line), Lines.Parameter).Add(method).Add(quantity)
                .Add(estimate.Value, estimate.Low, estimate.High, from, to).Add(note).AddStatus(result);
        }
        folder.WriteTable(Name, columns, [rows.Build()]);
    }

    private static Parameter? AxisOf(Sweep sweep)
    {
        var realAxes = sweep.Grid.Axes.Where(axis => axis is { Parameters: [RealParameter], Count: > 1 });
        return sweep.Threshold?.Axis ?? realAxes.MaxBy(axis => axis.Count)?.Parameters[0];
    }
}
