using System.Globalization;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>A recording summed over the replicas of each point, exactly, for `keep = mean`.</summary>
/// <param name="stop">Heeded while the sums are written.</param>
internal sealed class EnsembleSums(Model model, Recording recording, CancellationToken stop = default)
{
    public static readonly Column Ensemble = Column.Text("ensemble", "The hash in run_id");

    private static readonly Column Replicas = Column.Integer("replicas", "Runs summed");

    private readonly IReadOnlyList<Column> keys = recording.Keys(model), values = recording.Values(model);
    private readonly Dictionary<ulong, Dictionary<double[], Row>> ensembles = [];

    /// <summary>The columns of a part of sums, each value being <see cref="Moments"/> as text.</summary>
    public IReadOnlyList<Column> StoredColumns => [Ensemble, .. keys, Replicas, .. values.Select(value => Column.Text(value.Name, value.Meaning))];

    /// <summary>Sums what a folder holds, for the ensembles wanted.</summary>
    public static EnsembleSums Read(Inventory parts, Model model, Recording recording, Func<ulong, bool> wanted, CancellationToken stop)
    {
        var sums = new EnsembleSums(model, recording, stop);
        foreach (var part in parts.Inputs())
            foreach (var table in part.RowGroups()) part.Decode(() => sums.AddStored(table, wanted));
        return sums;
    }

    /// <summary>Adds one run's rows.</summary>
    public void Add(ulong ensemble, double[] cells)
    {
        for (var start = 0; start < cells.Length; start += keys.Count + values.Count)
        {
            var row = RowAt(ensemble, cells[start..(start + keys.Count)]);
            row.Replicas++;
            for (var i = 0; i < values.Count; i++) row.Values[i] += Moments.Of(cells[start + keys.Count + i]);
        }
    }

    public IEnumerable<Table> StoredRows()
    {
        var rows = new TableBuilder(StoredColumns);
        foreach (var (ensemble, sums) in ensembles)
        {
            var name = $"{ensemble:x16}";
            foreach (var (key, row) in sums.Until(stop))
            {
                rows.Add(name).Add(key).Add(row.Replicas);
                foreach (var moments in row.Values) rows.Add(moments.ToString());
                if (rows.IsFull) yield return rows.Build();
            }
        }
        yield return rows.Build();
    }

    /// <summary>Rows of <see cref="Schemas.Means"/> for some points, in their order and then that of the keys.</summary>
    public IEnumerable<Table> MeanRows(RunSettings settings, IEnumerable<ParameterSet> points)
    {
        var rows = new TableBuilder(Schemas.Means(model, recording));
        foreach (var point in points)
        {
            if (!ensembles.TryGetValue(RunId.EnsembleOf(settings, point), out var sums)) continue;
            var id = RunId.PointId(model, point);
            foreach (var (key, row) in sums.OrderBy(entry => entry.Key, KeyComparer.Instance))
            {
                rows.Add(id).Add(key).Add(row.Replicas);
                for (var i = 0; i < values.Count; i++)
                    if (Schemas.IsAveraged(values[i])) rows.Add(row.Values[i].Mean, row.Values[i].StandardError);
                if (rows.IsFull) yield return rows.Build();
            }
        }
        yield return rows.Build();
    }

    private void AddStored(Table table, Func<ulong, bool> wanted)
    {
        var (names, replicas) = (table.Texts(Ensemble.Name), table.Numbers(Replicas.Name));
        var keyCells = keys.Select(key => StoredRuns.AsNumbers(table, key)).ToArray();
        var valueCells = values.Select(value => table.Has(value.Name) ? table.Texts(value.Name) : null).ToArray();
        for (var at = 0; at < table.RowCount; at++)
        {
            var ensemble = ulong.Parse(names[at]!, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
            if (!wanted(ensemble)) continue;
            var row = RowAt(ensemble, Array.ConvertAll(keyCells, column => column[at]));
            row.Replicas += (long)replicas[at];
            for (var i = 0; i < values.Count; i++)
                if (valueCells[i]?[at] is { } text) row.Values[i] += Moments.Parse(text);
        }
    }

    private Row RowAt(ulong ensemble, double[] key)
    {
        if (!ensembles.TryGetValue(ensemble, out var rows)) ensembles[ensemble] = rows = new(KeyComparer.Instance);
        if (!rows.TryGetValue(key, out var row)) rows[key] = row = new Row(new Moments[values.Count]);
        return row;
    }

    private sealed class Row(Moments[] values)
    {
        public long Replicas { get; set; }

        public Moments[] Values { get; } = values;
    }

    private sealed class KeyComparer : IEqualityComparer<double[]>, IComparer<double[]>
    {
        public static readonly KeyComparer Instance = new();

        public int Compare(double[]? x, double[]? y) => x.AsSpan().SequenceCompareTo(y);

        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(double[] key) => key.Aggregate(0, HashCode.Combine);
    }
}
