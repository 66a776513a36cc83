using System.Reflection;
using System.Text;
using LVCluster.Models;
using Parquet;
using Parquet.Meta;

namespace LVCluster.Results;

/// <summary>
/// Readers skip row groups by the least and greatest values in the footer. Parquet.Net gives nulls the limits 0, orders text by UTF-16,
/// and leaves out which order it means. It has no setting for any of that, so its footer is mended before it is written.
/// </summary>
internal sealed class FooterStatistics
{
    private readonly FileMetaData metadata;

    public FooterStatistics(ParquetWriter writer, int columns)
    {
        metadata = (FileMetaData)Field(Field(writer, "_footer"), "_fileMeta");
        metadata.ColumnOrders = [.. Enumerable.Range(0, columns).Select(_ => new ColumnOrder { TYPEORDER = new TypeDefinedOrder() })];
    }

    /// <param name="table">That of the row group which has just been written.</param>
    public void Mend(IReadOnlyList<Column> columns, Table table)
    {
        foreach (var (column, chunk) in columns.Zip(metadata.RowGroups[^1].Columns))
        {
            if (chunk.MetaData?.Statistics is not { } limits) continue;
            // The orders agree on ASCII, and other text is rare enough to go without limits.
            if (limits.NullCount == table.RowCount || column.Type == ColumnType.Bytes
                || (column.Type == ColumnType.Text && !Array.TrueForAll(table.Texts(column.Name), text => Ascii.IsValid(text))))
                (limits.Min, limits.Max, limits.MinValue, limits.MaxValue) = (null, null, null, null);
            else if (column.Type == ColumnType.Real)
            {
                // A limit of zero must take in both of its signs.
                if (limits.MinValue is { } least && BitConverter.ToDouble(least) == 0) limits.Min = limits.MinValue = BitConverter.GetBytes(-0.0);
                if (limits.MaxValue is { } most && BitConverter.ToDouble(most) == 0) limits.Max = limits.MaxValue = BitConverter.GetBytes(0.0);
            }
        }
    }

    private static object Field(object owner, string name) => owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(owner)!;
}
