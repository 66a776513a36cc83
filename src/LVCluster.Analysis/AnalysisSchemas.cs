namespace LVCluster.Analysis;

internal static class AnalysisSchemas
{
    /// <summary>The tables that <see cref="SweepReport"/> and a search can write for a model.</summary>
    public static IReadOnlyList<(string Table, IReadOnlyList<Column> Columns)> Of(Model model) =>
    [
        (PointsTable.Name, PointsTable.Columns(model)),
        (CurrentRuns.Name, CurrentRuns.Columns),
        (ThresholdsTable.Name, ThresholdsTable.Columns(model)),
        (MeanFieldTable.Name, MeanFieldTable.Columns(model)),
        (Drift.Name, Drift.Columns(model)),
        (SizesTable.Name, SizesTable.Columns(model)),
        (ErrandTables.Lifetimes, ErrandTables.Columns(model, ErrandKind.Lifetimes)),
        (ErrandTables.Trials, ErrandTables.Columns(model, ErrandKind.Spreading)),
        (SpreadingTable.Name, SpreadingTable.Columns(model)),
        (EstimatesTable.Name, EstimatesTable.Columns(model)),
        (Comparisons.Name, Comparisons.Columns(model)),
        (LifetimeTables.Summaries, LifetimeTables.SummaryColumns(model)),
        (LifetimeTables.Curves, LifetimeTables.CurveColumns(model)),
        (CriticalTable.Name, CriticalTable.Columns(model)),
    ];
}
