using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

internal static class StoredRuns
{
    /// <summary>Whose each row is, in rows of `runs` or of a recording.</summary>
    public static RunId[] RunIds(this Table table) => Array.ConvertAll(table.Texts(Schemas.RunId.Name), text => RunId.Parse(text!));

    public static RunId[] RunIds(this ParquetInput part, int rowGroup) => part.Decode(() => part.RowGroup(rowGroup, [Schemas.RunId.Name]).RunIds());

    /// <summary>The runs that a part's metadata says it covers.</summary>
    public static IEnumerable<RunId> CoveredRuns(this ParquetInput part) => RunRanges.Decode(part.Metadata[MetadataKeys.Runs]);

    /// <summary>A column as the model wrote it: labels become positions, and a column added since is null.</summary>
    public static double[] AsNumbers(Table table, Column column)
    {
        if (!table.Has(column.Name)) return [.. Enumerable.Repeat(double.NaN, table.RowCount)];
        if (column.Labels is null) return table.Numbers(column.Name);
        var positions = column.Labels.Index().ToDictionary(label => label.Item, label => (double)label.Index);
        return Array.ConvertAll(table.Texts(column.Name), text => text is null ? double.NaN : positions.GetValueOrDefault(text, double.NaN));
    }
}
