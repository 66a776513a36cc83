using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

internal static class StoredRuns
{
    /// <summary>Streams the runs of `runs`, in no particular order, each with a cell for each of <see cref="RunSummary.Columns"/>.</summary>
    /// <param name="wanted">Leaves out other runs before their cells are gathered.</param>
    public static IEnumerable<(RunId Id, double[] Summary)> Summaries(this Inventory runs, Model model, Func<RunId, bool>? wanted = null)
    {
        var columns = RunSummary.Columns(model);
        foreach (var table in runs.Read([Schemas.RunId.Name, .. columns.Select(column => column.Name)]))
        {
            var cells = columns.Select(column => AsNumbers(table, column)).ToArray();
            var ids = table.Texts(Schemas.RunId.Name);
            for (var row = 0; row < ids.Length; row++)
            {
                var id = RunId.Parse(ids[row]!);
                if (wanted is not null && !wanted(id)) continue;
                var summary = new double[cells.Length];
                for (var i = 0; i < summary.Length; i++) summary[i] = cells[i][row];
                yield return (id, summary);
            }
        }
    }

    /// <summary>A column as the model wrote it: labels become positions, and a column added since is null.</summary>
    public static double[] AsNumbers(Table table, Column column)
    {
        if (!table.Has(column.Name)) return [.. Enumerable.Repeat(double.NaN, table.RowCount)];
        if (column.Labels is null) return table.Numbers(column.Name);
        var positions = column.Labels.Index().ToDictionary(label => label.Item, label => (double)label.Index);
        return Array.ConvertAll(table.Texts(column.Name), text => text is null ? double.NaN : positions.GetValueOrDefault(text, double.NaN));
    }
}
