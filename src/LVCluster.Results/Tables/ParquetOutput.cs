using LVCluster.Models;
using Parquet;
using Parquet.Schema;

namespace LVCluster.Results;

internal static class ParquetOutput
{
    /// <summary>Writes each table as a row group, with the format and program versions in the metadata.</summary>
    public static void Write(Stream stream, IReadOnlyList<Column> columns, IEnumerable<Table> rowGroups,
        IReadOnlyDictionary<string, string>? metadata = null) =>
        WriteAsync(stream, columns, rowGroups, metadata).GetAwaiter().GetResult();

    private static async Task WriteAsync(Stream stream, IReadOnlyList<Column> columns, IEnumerable<Table> rowGroups,
        IReadOnlyDictionary<string, string>? metadata)
    {
        var fields = columns.Select(column => new DataField(column.Name, ClrType(column.Type), isNullable: true)).ToArray();
        var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).ConfigureAwait(false);
        await using var closing = writer.ConfigureAwait(false);
        writer.CustomMetadata = new Dictionary<string, string>(metadata ?? new Dictionary<string, string>())
        {
            [MetadataKeys.Format] = $"{Versions.Format}",
            [MetadataKeys.Program] = Versions.Program,
        };

        var statistics = new FooterStatistics(writer, columns.Count);
        foreach (var table in rowGroups.Where(table => table.RowCount > 0))
        {
            using var group = writer.CreateRowGroup();
            foreach (var (column, field) in columns.Zip(fields))
            {
                await (column.Type switch
                {
                    ColumnType.Text => group.WriteAsync(field, table.Texts(column.Name)),
                    ColumnType.Bytes => group.WriteAsync(field, table.Bytes(column.Name)),
                    ColumnType.Integer => WriteNumbers(group, field, table.Numbers(column.Name), value => (long)value),
                    ColumnType.Flag => WriteNumbers(group, field, table.Numbers(column.Name), value => value != 0),
                    _ => WriteNumbers(group, field, table.Numbers(column.Name), value => value),
                }).ConfigureAwait(false);
            }
            statistics.Mend(columns, table);
        }
    }

    private static Task WriteNumbers<T>(ParquetRowGroupWriter group, DataField field, double[] numbers, Func<double, T> convert) where T : struct =>
        group.WriteAsync<T>(field, new ReadOnlyMemory<T?>(Array.ConvertAll(numbers, value => double.IsNaN(value) ? (T?)null : convert(value))));

    private static Type ClrType(ColumnType type) => type switch
    {
        ColumnType.Text => typeof(string),
        ColumnType.Bytes => typeof(byte[]),
        ColumnType.Integer => typeof(long),
        ColumnType.Flag => typeof(bool),
        _ => typeof(double),
    };
}
