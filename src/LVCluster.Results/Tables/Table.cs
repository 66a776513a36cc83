using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>Rows in memory, stored by column. Text columns are strings, and those of bytes arrays; all others are doubles, with NaN for null.</summary>
internal sealed class Table(IReadOnlyList<Column> columns, IReadOnlyList<Array> cells)
{
    public IReadOnlyList<Column> Columns { get; } = columns;

    public int RowCount { get; } = cells.Count == 0 ? 0 : cells[0].Length;

    public bool Has(string column) => Columns.Any(candidate => candidate.Name == column);

    public double[] Numbers(string column) => (double[])Cells(column);

    public string?[] Texts(string column) => (string?[])Cells(column);

    public byte[]?[] Bytes(string column) => (byte[]?[])Cells(column);

    /// <summary>What its bytes take in memory besides a cell for each row, counted in cells.</summary>
    public long PackedCells => cells.OfType<byte[]?[]>().Sum(column => column.Sum(bytes => PackedBytes.CellsFor(bytes?.Length ?? 0)));

    /// <summary>A double[], a string[] or a byte[][].</summary>
    public Array Cells(string column)
    {
        for (var i = 0; i < Columns.Count; i++)
            if (Columns[i].Name == column) return cells[i];
        throw new ArgumentException($"There is no column \"{column}\".", nameof(column));
    }

    /// <summary>The given rows, in the given order.</summary>
    public Table Pick(IReadOnlyList<int> rows) =>
        new(Columns, [.. cells.Select(column => column switch
        {
            double[] numbers => (Array)Pick(numbers, rows),
            byte[]?[] bytes => Pick(bytes, rows),
            _ => Pick((string?[])column, rows),
        })]);

    /// <summary>The same rows with further columns at their end.</summary>
    public Table With(IEnumerable<Column> more, IEnumerable<Array> moreCells) => new([.. Columns, .. more], [.. cells, .. moreCells]);

    public Table Where(Func<int, bool> isKept) => Pick([.. Enumerable.Range(0, RowCount).Where(isKept)]);

    /// <summary>One table under another. A column that only some have is null in the others.</summary>
    public static Table Concat(IReadOnlyList<Table> tables)
    {
        if (tables.Count == 1) return tables[0];
        var columns = ColumnsOfAll(tables.Select(table => table.Columns));
        var rows = tables.Sum(table => table.RowCount);
        return new Table(columns, [.. columns.Select(column =>
        {
            Array joined = column.Type switch
            {
                ColumnType.Text => new string?[rows],
                ColumnType.Bytes => new byte[]?[rows],
                _ => Enumerable.Repeat(double.NaN, rows).ToArray(),
            };
            var offset = 0;
            foreach (var table in tables)
            {
                if (table.Has(column.Name)) table.Cells(column.Name).CopyTo(joined, offset);
                offset += table.RowCount;
            }
            return joined;
        })]);
    }

    /// <summary>Those of the widest, then any others.</summary>
    public static List<Column> ColumnsOfAll(IEnumerable<IReadOnlyList<Column>> tables) =>
        [.. tables.OrderByDescending(table => table.Count).SelectMany(table => table).DistinctBy(column => column.Name)];

    private static T[] Pick<T>(T[] column, IReadOnlyList<int> rows)
    {
        var picked = new T[rows.Count];
        for (var i = 0; i < picked.Length; i++) picked[i] = column[rows[i]];
        return picked;
    }
}
