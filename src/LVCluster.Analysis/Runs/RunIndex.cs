namespace LVCluster.Analysis;

/// <summary>The stored runs of one point, ascending by replica.</summary>
/// <param name="Columns">For each column asked for, a cell for each run.</param>
internal readonly record struct PointRuns(PlannedPoint Planned, ReadOnlyMemory<double>[] Columns)
{
    public int Count => Columns[0].Length;

    /// <summary>The same runs with only the columns at these positions.</summary>
    public PointRuns With(int[] positions)
    {
        var picked = new ReadOnlyMemory<double>[positions.Length];
        for (var i = 0; i < picked.Length; i++) picked[i] = Columns[positions[i]];
        return this with { Columns = picked };
    }
}

/// <summary>
/// The runs of a folder at one moment, sorted by point and replica, at 16 bytes a run. Everything is computed in this
/// order, so nothing depends on how runs fell into parts.
/// </summary>
internal sealed class RunIndex
{
    private const int CellsInMemory = 1 << 21, PointsInMemory = 1 << 15;

    private readonly ResultFolder folder;
    private readonly RunSettings settings;
    private readonly List<(Part Part, int Index, int FirstRow, int Rows)> rowGroups = [];
    private readonly ulong[] ensembles;
    private readonly int[] replicas, rows;
    private readonly Lazy<double[]> persistence;
    private readonly Lazy<RunSet>[] errands;

    public RunIndex(ResultFolder folder, RunSettings settings)
    {
        (this.folder, this.settings) = (folder, settings);
        persistence = new(ReadPersistence);
        errands = [.. ErrandTables.Names.Select(table => new Lazy<RunSet>(() => Inventory.WithEarlier(folder, table).Runs))];
        var parts = Inventory.WithEarlier(folder, ResultFolder.RunsTable);
        var ids = new List<RunId[]>();
        var count = 0;
        foreach (var (part, input) in parts.Parts.Zip(parts.Inputs()))
        {
            var isCurrent = part.Directory() == ResultFolder.RunsTable;
            if (isCurrent && input.Metadata.TryGetValue(MetadataKeys.Program, out var version)) MadeBy.Add(version);
            for (var index = 0; index < input.RowGroupCount; index++)
            {
                ids.Add(input.RunIds(index));
                rowGroups.Add((part, index, count, ids[^1].Length));
                count += ids[^1].Length;
            }
        }

        (ensembles, replicas, rows) = (new ulong[count], new int[count], new int[count]);
        var replicaOfRow = new int[count];
        var row = 0;
        foreach (var id in ids.SelectMany(group => group))
        {
            (ensembles[row], replicaOfRow[row], rows[row]) = (id.Ensemble, id.Replica, row);
            row++;
        }
        Array.Sort(ensembles, rows);
        for (var i = 0; i < count; i++) replicas[i] = replicaOfRow[rows[i]];
        for (int start = 0, end = 0; start < count; start = end)
        {
            while (end < count && ensembles[end] == ensembles[start]) end++;
            Array.Sort(replicas, rows, start, end - start);
        }
    }

    /// <summary>Every search and read heeds it, and so does whatever is computed point by point.</summary>
    public CancellationToken Stop => folder.Stop;

    /// <summary>The versions of the program that stored the current sweep's runs.</summary>
    public SortedSet<string> MadeBy { get; } = new(StringComparer.Ordinal);

    /// <summary>The replica of each run, in sorted order.</summary>
    public ReadOnlyMemory<int> Replicas => replicas;

    /// <summary>Where the stored runs of a point stand in sorted order. Replicas beyond those planned are left out.</summary>
    public (int Start, int Count) Find(PlannedPoint planned)
    {
        Stop.ThrowIfCancellationRequested();
        var ensemble = RunId.EnsembleOf(settings, planned.Point);
        var start = CountBefore(ensemble, 0);
        return (start, CountBefore(ensemble, planned.Replicas) - start);
    }

    /// <summary>Those of a point's runs that are stored, or of its errands.</summary>
    public int CountOf(PlannedPoint planned)
    {
        if (planned.Point.Errand is not { } errand) return Find(planned).Count;
        var (ensemble, stored) = (RunId.EnsembleOf(settings, planned.Point), errands[(int)errand.Kind].Value);
        return Enumerable.Range(0, planned.Replicas).Count(replica => stored.Contains(new RunId(ensemble, replica)));
    }

    /// <summary>Where a run stands in sorted order; null if it is not stored.</summary>
    public int? PositionOf(RunId run) =>
        CountBefore(run.Ensemble, run.Replica) is var at && at < rows.Length && ensembles[at] == run.Ensemble && replicas[at] == run.Replica ? at : null;

    public PlannedPoint UpToLastStored(PlannedPoint planned)
    {
        if (planned.Point.Errand is not null) return planned;
        var (start, count) = Find(planned);
        return planned with { Replicas = count == 0 ? 0 : replicas[start + count - 1] + 1 };
    }

    /// <summary>One column for every run, in sorted order.</summary>
    public double[] Read(Column column) => Gather([(0, rows.Length)], [column])[0];

    /// <summary>Streams some columns point by point, in the order given, holding only a few megabytes of them at a time.</summary>
    public IEnumerable<PointRuns> Read(IEnumerable<PlannedPoint> plannedPoints, IReadOnlyList<Column> columns)
    {
        var (batch, ranges) = (new List<PlannedPoint>(), new List<(int Start, int Count)>());
        using var remaining = plannedPoints.GetEnumerator();
        do
        {
            batch.Clear();
            ranges.Clear();
            long cells = 0;
            while (cells < CellsInMemory && batch.Count < PointsInMemory && remaining.MoveNext())
            {
                batch.Add(remaining.Current);
                ranges.Add(Find(remaining.Current));
                cells += (long)ranges[^1].Count * columns.Count;
            }

            var gathered = Gather(ranges, columns);
            for (int point = 0, offset = 0; point < batch.Count; offset += ranges[point++].Count)
            {
                Stop.ThrowIfCancellationRequested();
                var slices = new ReadOnlyMemory<double>[gathered.Length];
                for (var i = 0; i < slices.Length; i++) slices[i] = gathered[i].AsMemory(offset, ranges[point].Count);
                yield return new PointRuns(batch[point], slices);
            }
        }
        while (batch.Count > 0);
    }

    private int CountBefore(ulong ensemble, int replica)
    {
        int low = 0, high = ensembles.Length;
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (ensembles[middle] < ensemble || (ensembles[middle] == ensemble && replicas[middle] < replica)) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    private double[] ReadPersistence()
    {
        var cells = new double[rows.Length];
        Array.Fill(cells, double.NaN);
        foreach (var (run, species) in Persistence.OfRuns(folder, settings))
            if (PositionOf(run) is { } position) cells[position] = species;
        return cells;
    }

    /// <summary>The cells of some ranges of the sorted order, one range after another.</summary>
    private double[][] Gather(List<(int Start, int Count)> ranges, IReadOnlyList<Column> columns)
    {
        var stored = new Queue<double[]>(GatherStored(ranges, [.. columns.Where(column => !IsDerived(column))]));
        return [.. columns.Select(column => IsDerived(column) ? Derived() : stored.Dequeue())];

        static bool IsDerived(Column column) => column.Name == Persistence.SourceName;

        double[] Derived() => [.. ranges.SelectMany(range => new ArraySegment<double>(persistence.Value, range.Start, range.Count))];
    }

    private double[][] GatherStored(List<(int Start, int Count)> ranges, IReadOnlyList<Column> columns)
    {
        var total = ranges.Sum(range => range.Count);
        var gathered = columns.Select(_ => new double[total]).ToArray();
        if (total == 0) return gathered;

        var slotOfRow = new int[rows.Length];
        Array.Fill(slotOfRow, -1);
        var slot = 0;
        foreach (var (start, count) in ranges)
            foreach (var row in rows.AsSpan(start, count)) slotOfRow[row] = slot++;

        var needed = rowGroups.Where(group => slotOfRow.AsSpan(group.FirstRow, group.Rows).ContainsAnyExcept(-1));
        foreach (var ofPart in needed.GroupBy(group => group.Part))
        {
            using var input = folder.Open(ofPart.Key);
            foreach (var (_, index, firstRow, count) in ofPart)
            {
                var slots = slotOfRow.AsSpan(firstRow, count);
                var table = input.RowGroup(index, [Model.Steps.Name, .. columns.Select(column => column.Name)]);
                for (var i = 0; i < columns.Count; i++)
                {
                    var cells = StoredRuns.AsNumbers(table, columns[i]);
                    for (var row = 0; row < count; row++)
                        if (slots[row] >= 0) gathered[i][slots[row]] = cells[row];
                }
            }
        }
        return gathered;
    }
}
