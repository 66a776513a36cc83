using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>
/// Sorts more rows than memory should hold: sorted stretches go to a <see cref="SpillFile"/> and are merged.
/// Rows with equal keys keep the order in which they were added.
/// </summary>
/// <param name="cellsInMemory">Also the size of the tables that come out, so that they depend on nothing but the rows.</param>
internal sealed class RowSorter(IReadOnlyList<Column> columns, IReadOnlyList<string> keys, int cellsInMemory) : IDisposable
{
    private const int CellsInAPage = 1 << 13;

    private readonly List<Table> pending = [];
    private readonly List<List<long>> pagesOfStretches = [];
    private long pendingRows, pendingPackedCells;
    private SpillFile? spill;

    private int RowsInMemory => Math.Max(1, cellsInMemory / columns.Count);

    /// <summary>Takes in every row before it returns. What it returns can be enumerated once.</summary>
    /// <param name="tables">A column that one of them lacks is null there.</param>
    public static IEnumerable<Table> Sort(IEnumerable<Table> tables, IReadOnlyList<Column> columns, IReadOnlyList<string> keys, int cellsInMemory)
    {
        var sorter = new RowSorter(columns, keys, cellsInMemory);
        try
        {
            foreach (var table in tables) sorter.Add(table);
        }
        catch
        {
            sorter.Dispose();
            throw;
        }
        return sorter.Sorted();
    }

    public void Dispose() => spill?.Dispose();

    private static int Compare(Array[] leftKeys, int left, Array[] rightKeys, int right)
    {
        for (var key = 0; key < leftKeys.Length; key++)
        {
            var order = leftKeys[key] is double[] numbers
                ? numbers[left].CompareTo(((double[])rightKeys[key])[right])
                : string.CompareOrdinal(((string?[])leftKeys[key])[left], ((string?[])rightKeys[key])[right]);
            if (order != 0) return order;
        }
        return 0;
    }

    private void Add(Table table)
    {
        pending.Add(table);
        pendingRows += table.RowCount;
        pendingPackedCells += table.PackedCells;
        if (pendingRows > RowsInMemory || pendingPackedCells > cellsInMemory) SpillPending();
    }

    private IEnumerable<Table> Sorted()
    {
        using var closing = this;
        if (spill is null)
        {
            var (table, order) = TakePending();
            yield return table.Pick(order);
            yield break;
        }

        SpillPending();
        var heads = new PriorityQueue<Cursor, Cursor>(Comparer<Cursor>.Create((a, b) =>
            Compare(a.Keys, a.Row, b.Keys, b.Row) is not 0 and var order ? order : a.Stretch.CompareTo(b.Stretch)));
        foreach (var (stretch, pages) in pagesOfStretches.Index())
            if (new Cursor(stretch, new Queue<long>(pages)) is var first && Advance(first)) heads.Enqueue(first, first);

        var rows = new TableBuilder(columns);
        while (heads.TryDequeue(out var least, out _))
        {
            rows.AddRow(least.Cells, least.Row);
            if (Advance(least)) heads.Enqueue(least, least);
            if (rows.RowCount == RowsInMemory || rows.PackedCells >= cellsInMemory || heads.Count == 0) yield return rows.Build();
        }
    }

    private (Table Table, int[] Order) TakePending()
    {
        var table = Table.Concat([new TableBuilder(columns).Build(), .. pending]);
        pending.Clear();
        (pendingRows, pendingPackedCells) = (0, 0);
        var keyCells = keys.Select(table.Cells).ToArray();
        var order = Enumerable.Range(0, table.RowCount).ToArray();
        Array.Sort(order, (a, b) => Compare(keyCells, a, keyCells, b) is not 0 and var byKeys ? byKeys : a.CompareTo(b));
        return (table, order);
    }

    private void SpillPending()
    {
        var file = spill ??= new SpillFile(columns);
        var (table, order) = TakePending();
        var cellsInARow = columns.Count + table.PackedCells / Math.Max(1, table.RowCount);
        pagesOfStretches.Add([.. order.Chunk((int)Math.Max(1, CellsInAPage / cellsInARow)).Select(page => file.Append(table.Pick(page)))]);
    }

    /// <returns>False at the end of the stretch.</returns>
    private bool Advance(Cursor cursor)
    {
        if (cursor.Cells.Length > 0 && ++cursor.Row < cursor.Cells[0].Length) return true;
        if (!cursor.Pages.TryDequeue(out var position)) return false;
        var page = spill!.Read(position);
        (cursor.Cells, cursor.Keys, cursor.Row) = ([.. columns.Select(column => page.Cells(column.Name))], [.. keys.Select(page.Cells)], 0);
        return true;
    }

    /// <summary>The next row of one sorted stretch.</summary>
    /// <param name="Pages">Those not yet read.</param>
    private sealed record Cursor(int Stretch, Queue<long> Pages)
    {
        public Array[] Cells { get; set; } = [];

        public Array[] Keys { get; set; } = [];

        public int Row { get; set; }
    }
}
