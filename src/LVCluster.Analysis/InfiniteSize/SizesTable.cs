namespace LVCluster.Analysis;

/// <summary>`size_scaling.parquet`: the lifetimes that the infinite lattice's thresholds rest on, a row for each size and value.</summary>
internal static class SizesTable
{
    public const string Name = "size_scaling";

    public static IReadOnlyList<Column> Columns(Model model) => ColumnNames.Unique(
    [
        .. model.Coordinates.Select(parameter => parameter.Column),
        Column.Integer("replicas", "Runs of this point"),
        Column.Real("typical_lifetime", "The T for which min(lifetime, 1.6 T) has the mean T; null if the runs were too short to show it", "steps"),
        Column.Real("typical_lifetime_se", "Its standard error", "steps"),
        Column.Real("crash_share", "Runs that ended before T / 10, which are left out of T", "fraction"),
        Column.Flag("in_fit", "Whether a `critical_value` rests on this row"),
    ]);

    public static void Write(ResultFolder folder, SizeSearch search)
    {
        var columns = Columns(search.Finite.Sweep.Model);
        var rows = new TableBuilder(columns);
        foreach (var edge in search.Edges)
        {
            foreach (var probe in edge.Prober.Probes.OrderBy(probe => (probe.Rung, probe.X)))
            {
                var time = probe.Lifetime.IsKnown ? PortableMath.Exp(probe.Log) : double.NaN;
                var isInFit = edge.Result?.Fit.Probes.Any(fitted => (fitted.Rung, fitted.X) == (probe.Rung, probe.X)) == true;
                rows.Add(edge.Ladder.PointAt(probe.Rung, probe.X, probe.Steps).Values)
                    .Add(probe.Replicas, time, time * probe.Lifetime.StandardError, probe.Lifetime.CrashShare, isInFit ? 1 : 0);
            }
        }
        folder.WriteTable(Name, columns, [rows.Build()]);
    }
}
