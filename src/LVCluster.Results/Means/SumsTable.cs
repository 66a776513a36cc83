using System.Globalization;
using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>How a recording's sums lie in parts. They are written and read a few pools at a time, since a sweep's can be far larger than memory.</summary>
/// <param name="only">For a reader, the names of the values that it needs. They keep the recording's order.</param>
internal sealed class SumsTable(Model model, Recording recording, IReadOnlyCollection<string>? only = null)
{
    /// <summary>A row group ends with the pool that fills it this far, so that a reader of one pool reads few others.</summary>
    private const int GroupRows = 4096;

    private const int SumsAtOnce = 1 << 16;

    public static readonly Column Ensemble = Column.Text("ensemble", "The hash in run_id, plus the pool's number");

    private static readonly Column Replicas = Column.Integer("replicas", "Runs summed");

    private readonly IReadOnlyList<Column> keys = recording.Keys(model);
    private readonly List<Column> values = [.. recording.Values(model).Where(value => only?.Contains(value.Name) ?? true)];

    /// <summary>Each value is <see cref="Moments"/> as text.</summary>
    public IReadOnlyList<Column> Columns => [Ensemble, .. keys, Replicas, .. values.Select(value => Column.Text(value.Name, value.Meaning))];

    public PoolSums Sum(ulong pool, IReadOnlyList<double[]> runs)
    {
        var sums = new PoolSums(pool, keys.Count, values.Count, runs[0].Length / (keys.Count + values.Count));
        foreach (var cells in runs) sums.Add(cells);
        return sums;
    }

    public IEnumerable<Table> RowGroups(IEnumerable<PoolSums> pools)
    {
        var rows = new TableBuilder(Columns);
        foreach (var pool in pools)
        {
            var name = $"{pool.Pool:x16}";
            for (var row = 0; row < pool.Rows; row++)
            {
                rows.Add(name).Add(pool.KeyOf(row)).Add(pool.ReplicasOf(row));
                foreach (var moments in pool.ValuesOf(row)) rows.Add(moments.ToString());
                if (rows.RowCount >= 2 * GroupRows) yield return rows.Build();
            }
            if (rows.RowCount >= GroupRows) yield return rows.Build();
        }
        yield return rows.Build();
    }

    /// <summary>The sums of all parts together.</summary>
    /// <param name="wanted">The pools to give, in this order and empty ones too; null for all that there are.</param>
    public IEnumerable<PoolSums> Read(ResultFolder folder, Inventory parts, IEnumerable<ulong>? wanted = null)
    {
        var (contents, rowsOf) = Survey(parts);
        string[] names = [.. Columns.Select(column => column.Name)];
        List<PoolSums> group = [];
        long sums = 0;
        foreach (var pool in (wanted ?? rowsOf.Keys).Until(folder.Stop))
        {
            group.Add(new PoolSums(pool, keys.Count, values.Count, (int)rowsOf.GetValueOrDefault(pool)));
            if ((sums += (1 + rowsOf.GetValueOrDefault(pool)) * values.Count) < SumsAtOnce) continue;
            foreach (var filled in Fill(group)) yield return filled;
            (group, sums) = ([], 0);
        }
        foreach (var filled in Fill(group)) yield return filled;

        List<PoolSums> Fill(List<PoolSums> pools)
        {
            var byName = pools.ToDictionary(pool => pool.Pool);
            foreach (var (part, rowGroups) in parts.Parts.Zip(contents))
            {
                var needed = Enumerable.Range(0, rowGroups.Count).Where(index => Array.Exists(rowGroups[index], byName.ContainsKey)).ToList();
                if (needed.Count == 0) continue;
                using var input = folder.Open(part);
                foreach (var table in needed.Select(index => input.RowGroup(index, names))) input.Decode(() => Add(table, byName));
            }
            return pools;
        }
    }

    private static ulong PoolOf(string? name) => ulong.Parse(name!, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    /// <returns>The pools in each row group of each part, and the most rows that each pool has in a part.</returns>
    private static (List<List<ulong[]>> Contents, Dictionary<ulong, long> Rows) Survey(Inventory parts)
    {
        var (contents, rowsOf) = (new List<List<ulong[]>>(), new Dictionary<ulong, long>());
        foreach (var input in parts.Inputs())
        {
            var counts = input.RowGroups([Ensemble.Name])
                .Select(table => input.Decode(() => table.Texts(Ensemble.Name).CountBy(name => name!).Select(count => (Pool: PoolOf(count.Key), Rows: count.Value)).ToList()))
                .ToList();
            contents.Add(counts.ConvertAll(rowGroup => rowGroup.Select(count => count.Pool).ToArray()));
            foreach (var pool in counts.SelectMany(rowGroup => rowGroup).GroupBy(count => count.Pool, count => (long)count.Rows))
                rowsOf[pool.Key] = Math.Max(rowsOf.GetValueOrDefault(pool.Key), pool.Sum());
        }
        return (contents, rowsOf);
    }

    private void Add(Table table, Dictionary<ulong, PoolSums> pools)
    {
        var (names, replicas) = (table.Texts(Ensemble.Name), table.Numbers(Replicas.Name));
        var keyCells = keys.Select(key => StoredRuns.AsNumbers(table, key)).ToArray();
        var valueCells = values.Select(value => table.Has(value.Name) ? table.Texts(value.Name) : null).ToArray();
        var key = new double[keys.Count];
        PoolSums? pool = null;
        for (var at = 0; at < table.RowCount; at++)
        {
            if (at == 0 || names[at] != names[at - 1]) pool = pools.GetValueOrDefault(PoolOf(names[at]));
            if (pool is null) continue;
            for (var i = 0; i < key.Length; i++) key[i] = keyCells[i][at];
            var row = pool.Enter(key, (long)replicas[at]);
            for (var i = 0; i < values.Count; i++)
                if (valueCells[i]?[at] is { } text) row[i] += Moments.Parse(text);
        }
    }
}
