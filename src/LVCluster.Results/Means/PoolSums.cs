using System.Runtime.InteropServices;

namespace LVCluster.Results;

/// <summary>A recording summed exactly over the runs of one of the <see cref="Pools"/>, for `keep = mean`. It has no object for each row, which the collector would have to move.</summary>
/// <param name="expectedRows">Those to make room for.</param>
internal sealed class PoolSums(ulong pool, int keys, int values, int expectedRows)
{
    private readonly List<double> keyCells = new(expectedRows * keys);
    private readonly List<long> replicas = new(expectedRows);
    private readonly List<Moments> sums = new(expectedRows * values);
    private Dictionary<double[], int>? places;
    private int next;

    public ulong Pool => pool;

    public int Rows => replicas.Count;

    public ReadOnlySpan<double> KeyOf(int row) => CollectionsMarshal.AsSpan(keyCells).Slice(row * keys, keys);

    public long ReplicasOf(int row) => replicas[row];

    public Span<Moments> ValuesOf(int row) => CollectionsMarshal.AsSpan(sums).Slice(row * values, values);

    /// <summary>The rows by their keys.</summary>
    public IEnumerable<int> InOrder() => places?.OrderBy(row => row.Key, KeyComparer.Instance).Select(row => row.Value) ?? Enumerable.Range(0, Rows);

    /// <summary>Adds one run's rows.</summary>
    public void Add(double[] cells)
    {
        for (var start = 0; start < cells.Length; start += keys + values)
        {
            var row = Enter(cells.AsSpan(start, keys), runs: 1);
            for (var i = 0; i < values; i++) row[i] += Moments.Of(cells[start + keys + i]);
        }
    }

    /// <summary>Counts runs in the row with this key, and gives its sums for theirs to be added.</summary>
    public Span<Moments> Enter(ReadOnlySpan<double> key, long runs)
    {
        var row = RowOf(key);
        (replicas[row], next) = (replicas[row] + runs, row + 1);
        return ValuesOf(row);
    }

    /// <summary>Runs mostly give the same keys in ascending order, which needs no look-up.</summary>
    private int RowOf(ReadOnlySpan<double> key)
    {
        if (Rows > 0 && key.SequenceEqual(KeyOf(next % Rows))) return next % Rows;
        if (Rows > 0 && key.SequenceCompareTo(KeyOf(Rows - 1)) <= 0)
            places ??= Enumerable.Range(0, Rows).ToDictionary(row => KeyOf(row).ToArray(), KeyComparer.Instance);
        if (places is not null && key.ToArray() is var copy && !places.TryAdd(copy, Rows)) return places[copy];

        keyCells.AddRange(key);
        replicas.Add(0);
        for (var i = 0; i < values; i++) sums.Add(default);
        return Rows - 1;
    }
}
