namespace LVCluster.Analysis;

/// <summary>`mean_field_boundary.parquet`: the points that the maps' dashed line joins, and those where the theory has not converged.</summary>
internal static class MeanFieldTable
{
    public const string Name = "mean_field_boundary";

    public static IReadOnlyList<Column> Columns(Model model) => ColumnNames.Unique(
    [
        .. model.Coordinates.Select(parameter => parameter.Column),
        Column.Text("axis", "The parameter along which this was found"),
        Column.Text("of", "The species, or `coexistence`"),
        Column.Text("direction", "`rising` if mean-field theory lets it survive above the value, `falling` if below"),
        Column.Real("value", "Where along the axis that changes; null where the theory has not converged"),
        Column.Real("low", "Lower end of its bracket"),
        Column.Real("high", "Upper end of that bracket"),
        Column.Text("status", "`crossing` or `not converged`"),
    ]);

    /// <returns>What a user must know of it.</returns>
    public static IEnumerable<string> Write(ResultFolder folder, Sweep sweep, Boundaries boundaries)
    {
        var roots = boundaries.MeanField.SelectMany(boundary => boundary.Roots).Distinct().ToList();
        if (roots.Count == 0) return [];

        var columns = Columns(sweep.Model);
        var rows = new TableBuilder(columns);
        foreach (var (point, axis, place, isRising) in roots)
        {
            rows.Add(point.Values).Add(axis.Name).Add(MeanFieldRoots.SubjectOf(sweep)).Add(isRising is { } known ? ThresholdsTable.Direction(new(known, place)) : null)
                .Add(isRising is null ? double.NaN : place.Value, place.Low, place.High).Add(isRising is null ? "not converged" : "crossing");
        }
        folder.WriteTable(Name, columns, [rows.Build()]);

        var doubts = roots.FindAll(root => root.IsRising is null);
        if (doubts.Count == 0) return [];
        var swept = sweep.Grid.Axes.Where(axis => axis.Count > 1).SelectMany(axis => axis.Parameters);
        return
        [
            $"The mean-field theory has not converged at {Quantities.Count(doubts.Count, "place")}, such as {Words.Place(doubts[0].Point, swept)}. "
                + $"Its boundary is not drawn there; {Name}.parquet lists them.",
        ];
    }
}
