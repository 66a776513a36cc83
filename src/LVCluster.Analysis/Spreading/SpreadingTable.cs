namespace LVCluster.Analysis;

/// <summary>`spreading_curves.parquet`: the curves that the thresholds by spreading rest on, a row for each length, value and time.</summary>
internal static class SpreadingTable
{
    public const string Name = "spreading_curves";

    public static IReadOnlyList<Column> Columns(Model model) => ColumnNames.Unique(
    [
        .. model.Coordinates.Select(parameter => parameter.Column),
        Column.Integer("trials", "Trials of this length at this point"),
        Column.Real("time", "Since the founder came", "steps"),
        .. WithInterval("number", "Mean number of the species, over all trials"),
        .. WithInterval("survival", "Fraction of the trials that have it"),
        .. WithInterval("radius_squared", "Its individuals' mean squared distance from the founder, along the lattice's axes"),
        Column.Flag("in_fit", "Whether a `critical_value` rests on these trials"),
    ]);

    public static void Write(ResultFolder folder, SpreadingSearch search)
    {
        var columns = Columns(search.Finite.Sweep.Model);
        var rows = new TableBuilder(columns);
        foreach (var edge in search.Edges)
        {
            foreach (var sums in edge.Book.Read.Where(sums => sums.Overflow == Overflow.None))
            {
                for (var halvings = edge.Book.Ladder.HalvingsOf(sums.Steps); halvings >= 0; halvings--)
                {
                    rows.Add(edge.Book.Ladder.PointAt(sums.X, sums.Steps, 0).Values).Add(sums.Trials, Math.ScaleB(sums.Steps, -halvings));
                    foreach (var (value, low, high) in Enum.GetValues<Followed>().Select(quantity => sums.MeanOf(quantity, halvings))) rows.Add(value, low, high);
                    rows.Add(edge.Answer?.Values.Any(fitted => (fitted.X, fitted.Steps) == (sums.X, sums.Steps)) == true ? 1 : 0);
                }
            }
        }

        folder.WriteTable(Name, columns, [rows.Build()]);
    }

    private static Column[] WithInterval(string name, string meaning) =>
        [Column.Real(name, $"{meaning}; null where it is 0"), Column.Real($"{name}_low", "Lower end of its 95% interval"), Column.Real($"{name}_high", "Upper end of that interval")];
}
