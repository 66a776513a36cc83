using LVCluster.Models;
using Parquet;
using Parquet.Schema;

namespace LVCluster.Results;

/// <summary>Reads a file that <see cref="ParquetOutput"/> wrote.</summary>
internal sealed class ParquetInput : IDisposable
{
    private readonly FileStream stream;
    private readonly ParquetReader reader;

    public ParquetInput(string path)
    {
        stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        try
        {
            reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
        }
        catch
        {
            stream.Dispose();
            throw;
        }
        Columns = [.. reader.Schema.DataFields.Select(Describe)];
    }

    public IReadOnlyList<Column> Columns { get; }

    public IReadOnlyDictionary<string, string> Metadata => reader.CustomMetadata;

    public int RowGroupCount => reader.RowGroupCount;

    public static Table ReadAll(string path)
    {
        using var input = new ParquetInput(path);
        return input.RowGroupCount == 0 ? new TableBuilder(input.Columns).Build() : Table.Concat([.. input.RowGroups()]);
    }

    /// <param name="columns">Null for all. Those that the file lacks are left out.</param>
    public IEnumerable<Table> RowGroups(IReadOnlyCollection<string>? columns = null) =>
        Enumerable.Range(0, RowGroupCount).Select(index => RowGroup(index, columns));

    public Table RowGroup(int index, IReadOnlyCollection<string>? columns = null)
    {
        using var group = reader.OpenRowGroupReader(index);
        var wanted = Columns.Zip(reader.Schema.DataFields).Where(pair => columns?.Contains(pair.First.Name) ?? true).ToList();
        return new Table([.. wanted.Select(pair => pair.First)], [.. wanted.Select(pair => pair.First.Type switch
        {
            ColumnType.Text => (Array)ReadTexts(group, pair.Second),
            ColumnType.Integer => ReadNumbers<long>(group, pair.Second, value => value),
            ColumnType.Flag => ReadNumbers<bool>(group, pair.Second, value => value ? 1 : 0),
            _ => ReadNumbers<double>(group, pair.Second, value => value),
        })]);
    }

    public void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        stream.Dispose();
    }

    private static string?[] ReadTexts(ParquetRowGroupReader group, DataField field)
    {
        var texts = new string?[group.RowCount];
        group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
        for (var i = 1; i < texts.Length; i++)
            if (texts[i] == texts[i - 1]) texts[i] = texts[i - 1]; // ids repeat for many rows; keep one copy
        return texts;
    }

    private static double[] ReadNumbers<T>(ParquetRowGroupReader group, DataField field, Func<T, double> convert) where T : struct
    {
        var values = new T?[group.RowCount];
        group.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return Array.ConvertAll(values, value => value is { } known ? convert(known) : double.NaN);
    }

    private static Column Describe(DataField field) =>
        field.ClrType == typeof(double) ? Column.Real(field.Name, "")
        : field.ClrType == typeof(long) ? Column.Integer(field.Name, "")
        : field.ClrType == typeof(bool) ? Column.Flag(field.Name, "")
        : Column.Text(field.Name, "");
}
