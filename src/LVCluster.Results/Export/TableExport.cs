using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>One table of a result folder in a fixed row order, whichever parts its rows landed in. It needs no model.</summary>
/// <param name="Rows">To be enumerated once.</param>
internal sealed record TableExport(IReadOnlyList<Column> Columns, IEnumerable<Table> Rows)
{
    private const int CellsInMemory = 1 << 20;

    public static IReadOnlyList<string> TablesIn(ResultFolder folder) =>
    [
        .. new[] { folder.Root, folder[Shelf.Prefix] }.Where(Directory.Exists).SelectMany(Directory.EnumerateDirectories)
            .Where(directory => Directory.EnumerateFiles(directory, "part-*.parquet").Any())
            .Concat(Directory.EnumerateFiles(folder.Root, "*.parquet"))
            .Select(path => Path.GetFileNameWithoutExtension(path)).Where(name => name is not ['.', ..]).Distinct().Order(StringComparer.Ordinal),
    ];

    /// <summary>The folder's own spelling of a table's name.</summary>
    public static string Find(ResultFolder folder, string name)
    {
        var tables = TablesIn(folder);
        if (tables.FirstOrDefault(table => table.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found) return found;
        var hint = tables.Contains("points") ? "" : " `lvcluster report` adds points and thresholds.";
        throw new BadInputException(tables.All(table => table == CurrentRuns.Name)
            ? $"{folder.Name} has no finished runs yet. Export it once `lvcluster run` has stored some."
            : $"{folder.Name} has no table \"{name}\". Use one of: {string.Join(", ", tables)}.{hint}");
    }

    /// <summary>Whether a table is `runs` or a recording.</summary>
    public static bool HasRuns(ResultFolder folder, string name) => name != ResultFolder.TimingsTable && !File.Exists(folder[$"{name}.parquet"]);

    /// <param name="wanted">For a table that <see cref="HasRuns"/>: leaves out the others. Null takes the rows of every sweep.</param>
    /// <param name="swept">For a recording: gives the sweep's axes, which it gains even where the stored runs agree on them.</param>
    public static TableExport Of(ResultFolder folder, string name, Action<string> notify, Func<RunId, bool>? wanted = null,
        Func<IEnumerable<string>>? swept = null, int cellsInMemory = CellsInMemory)
    {
        name = Find(folder, name);
        var (file, warned) = (folder[$"{name}.parquet"], new HashSet<string>());
        if (File.Exists(file) && !MeanTables.IsNameOfMeans(name)) return OfFile(file, cellsInMemory);
        if (File.Exists(file)) return Inventory.Reading(folder, () => OfMeans(file, Announced(ResultFolder.RunsTable), swept?.Invoke() ?? [], cellsInMemory));

        return Inventory.Reading(folder, () =>
        {
            var parts = Announced(name);
            if (parts is { Parts: [], Rejected: [] } && name == ResultFolder.TimingsTable) return new(Schemas.Timings, []);
            if (parts.Parts.Count == 0) throw new IOException($"{folder.Name} has no whole part of {name} to export.");
            var columns = ColumnsOf(parts);
            if (name == ResultFolder.TimingsTable) return new(columns, RowSorter.Sort(parts.Read(), columns, ["finished_at", "shard"], cellsInMemory));
            if (ErrandTables.Names.Contains(name)) return new(columns, RowSorter.Sort(Wanted(parts, columns, wanted), columns, ErrandTables.KeysIn(columns), cellsInMemory));
            if (name == ResultFolder.RunsTable) return new(columns, InRunOrder(parts, columns, wanted, cellsInMemory));

            var runs = Announced(ResultFolder.RunsTable);
            var ranks = RanksOf(runs, wanted, cellsInMemory);
            var axes = new AxisColumns(runs, Schemas.RunId, ranks.Keys.Select(run => run.Ensemble), swept?.Invoke() ?? []);
            var recording = new RecordingExport(folder, parts, ranks, axes, cellsInMemory);
            return new TableExport(recording.Columns, recording.Rows());
        });

        Inventory Announced(string directory)
        {
            var hasOwnTimings = directory == ResultFolder.TimingsTable && wanted is not null;
            var inventory = hasOwnTimings ? new Inventory(folder, directory) : Inventory.WithEarlier(folder, directory);
            foreach (var warning in inventory.Warnings.Where(warned.Add)) notify(warning);
            return inventory;
        }
    }

    private static TableExport OfMeans(string path, Inventory runs, IEnumerable<string> swept, int cellsInMemory)
    {
        var points = OfFile(path, cellsInMemory, [Schemas.PointId.Name]).Rows.SelectMany(table => AxisColumns.HashesIn(table, Schemas.PointId));
        var axes = new AxisColumns(runs, Schemas.PointId, points, swept);
        var means = OfFile(path, cellsInMemory);
        var added = axes.After(means.Columns);
        return new TableExport([.. means.Columns, .. added], means.Rows.Select(table => table.With(added, axes.CellsFor(table))));
    }

    /// <param name="only">The columns that its rows have; null for all.</param>
    private static TableExport OfFile(string path, int cellsInMemory, string[]? only = null)
    {
        var input = Deriving(() => new ParquetInput(path));
        return new TableExport(input.Columns, Rows());

        IEnumerable<Table> Rows()
        {
            using var closing = input;
            var gathered = new List<Table>();
            for (var index = 0; index < input.RowGroupCount; index++)
            {
                gathered.Add(Deriving(() => input.RowGroup(index, only)));
                if (index + 1 < input.RowGroupCount && gathered.Sum(table => (long)table.RowCount) * input.Columns.Count < cellsInMemory) continue;
                yield return Table.Concat([.. gathered]);
                gathered.Clear();
            }
        }

        static T Deriving<T>(Func<T> read)
        {
            try
            {
                return read();
            }
            catch (UnreadableFileException damage)
            {
                throw new IOException($"{damage.Path} is damaged. `lvcluster report` makes it again.", damage);
            }
        }
    }

    /// <summary>A later version of a model may have added some.</summary>
    private static List<Column> ColumnsOf(Inventory parts) => Table.ColumnsOfAll(parts.Inputs().Select(input => input.Columns));

    /// <param name="onlyIds">Whether to read no more columns than the order and run_id need.</param>
    private static IEnumerable<Table> InRunOrder(Inventory runs, List<Column> columns, Func<RunId, bool>? wanted, int cellsInMemory, bool onlyIds = false)
    {
        List<string> keys = [.. Schemas.CoordinatesIn(columns), .. Schemas.SettingsInOrder, "replica"];
        if (onlyIds) columns = columns.FindAll(column => column.Name == Schemas.RunId.Name || keys.Contains(column.Name));
        return RowSorter.Sort(Wanted(runs, columns, wanted), columns, keys, cellsInMemory);
    }

    private static IEnumerable<Table> Wanted(Inventory runs, List<Column> columns, Func<RunId, bool>? wanted) =>
        runs.Inputs().SelectMany(input => input.RowGroups(columns.ConvertAll(column => column.Name)).Select(table =>
        {
            var ids = input.Decode(table.RunIds);
            return wanted is null ? table : table.Where(row => wanted(ids[row]));
        }));

    private static Dictionary<RunId, int> RanksOf(Inventory runs, Func<RunId, bool>? wanted, int cellsInMemory)
    {
        var ranks = new Dictionary<RunId, int>((int)runs.Runs.Count);
        if (runs.Parts.Count == 0) return ranks;
        foreach (var run in InRunOrder(runs, ColumnsOf(runs), wanted, cellsInMemory, onlyIds: true).SelectMany(StoredRuns.RunIds))
            ranks.TryAdd(run, ranks.Count);
        return ranks;
    }
}
