using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>Fills a table cell by cell, row after row.</summary>
internal sealed class TableBuilder(IReadOnlyList<Column> columns)
{
    private readonly List<double>[] numbers = [.. columns.Select(_ => new List<double>())];
    private readonly List<string?>[] texts = [.. columns.Select(_ => new List<string?>())];
    private readonly List<byte[]?>[] bytes = [.. columns.Select(_ => new List<byte[]?>())];
    private int next;

    public int RowCount { get; private set; }

    /// <summary>As <see cref="Table.PackedCells"/>.</summary>
    public long PackedCells { get; private set; }

    /// <summary>Whether enough rows have gathered to be written as a row group.</summary>
    public bool IsFull => RowCount * columns.Count + PackedCells >= 1 << 19;

    /// <summary>NaN is null. In a column of labels, the number is the label's position.</summary>
    public TableBuilder Add(double value)
    {
        if (columns[next].Type == ColumnType.Text) return Add(double.IsNaN(value) ? null : columns[next].Labels![(int)value]);
        numbers[next].Add(value);
        return Advance();
    }

    public TableBuilder Add(string? text)
    {
        texts[next].Add(text);
        return Advance();
    }

    public TableBuilder AddBytes(byte[]? cell)
    {
        bytes[next].Add(cell);
        PackedCells += PackedBytes.CellsFor(cell?.Length ?? 0);
        return Advance();
    }

    public TableBuilder Add(params ReadOnlySpan<double> values)
    {
        foreach (var value in values) Add(value);
        return this;
    }

    /// <param name="cells">For each column, what <see cref="Table.Cells"/> gives.</param>
    public void AddRow(Array[] cells, int row)
    {
        foreach (var column in cells)
        {
            if (column is double[] values) Add(values[row]);
            else if (column is byte[]?[] packed) AddBytes(packed[row]);
            else Add(((string?[])column)[row]);
        }
    }

    /// <summary>Takes the rows so far, leaving the builder empty.</summary>
    public Table Build()
    {
        if (next != 0) throw new InvalidOperationException($"The last row lacks {columns[next].Name}.");
        var table = new Table(columns, [.. columns.Select((column, i) => column.Type switch
        {
            ColumnType.Text => (Array)texts[i].ToArray(),
            ColumnType.Bytes => bytes[i].ToArray(),
            _ => numbers[i].ToArray(),
        })]);
        for (var i = 0; i < columns.Count; i++)
        {
            numbers[i].Clear();
            texts[i].Clear();
            bytes[i].Clear();
        }
        (RowCount, PackedCells) = (0, 0);
        return table;
    }

    private TableBuilder Advance()
    {
        if (++next < columns.Count) return this;
        next = 0;
        RowCount++;
        return this;
    }
}
