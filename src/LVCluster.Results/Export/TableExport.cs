using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>One table of a result folder in a fixed row order, whichever parts its rows landed in. It needs no model.</summary>
internal sealed record TableExport(IReadOnlyList<Column> Columns, IEnumerable<Table> Rows)
{
    /// <summary>Cells of a recording that are held at once; a larger one takes several passes over its parts.</summary>
    private const long CellsPerPass = 1 << 24;

    public static IReadOnlyList<string> TablesIn(ResultFolder folder) =>
    [
        .. Directory.EnumerateDirectories(folder.Root).Where(directory => Directory.EnumerateFiles(directory, "part-*.parquet").Any())
            .Concat(Directory.EnumerateFiles(folder.Root, "*.parquet"))
            .Select(path => Path.GetFileNameWithoutExtension(path)).Order(StringComparer.Ordinal),
    ];

    public static TableExport Of(ResultFolder folder, string name, Action<string> notify, long cellsPerPass = CellsPerPass)
    {
        var tables = TablesIn(folder);
        name = tables.FirstOrDefault(table => table.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new BadInputException(tables.Count == 0
                ? $"{folder.Name} has no finished runs yet. Export it once `lvcluster run` has stored some."
                : $"{folder.Name} has no table \"{name}\". Use one of: {string.Join(", ", tables)}.{(tables.Contains("points") ? "" : " `lvcluster report` adds points and thresholds.")}");
        if (File.Exists(folder[$"{name}.parquet"])) return Whole(ParquetInput.ReadAll(folder[$"{name}.parquet"]));

        var parts = Inventory.Announced(folder, name, notify);
        if (parts.Parts.Count == 0) throw new IOException($"{folder.Name} has no whole part of {name} to export.");
        if (name == ResultFolder.RunsTable) return Whole(InRunOrder(Table.Concat([.. parts.Read()])));
        if (name == ResultFolder.TimingsTable) return Whole(Sorted(Table.Concat([.. parts.Read()]), ["finished_at", "shard"]));

        var runs = InRunOrder(Table.Concat([.. Inventory.Announced(folder, ResultFolder.RunsTable, notify).Read()]));
        return OfRecording(folder, parts, runs.RowCount == 0 ? [] : runs.Texts(Schemas.RunId.Name), cellsPerPass);
    }

    private static TableExport Whole(Table table) => new(table.Columns, [table]);

    /// <summary>By the parameters in the model's order, then by what else defines a run.</summary>
    private static Table InRunOrder(Table runs)
    {
        var names = runs.Columns.Select(column => column.Name).ToList();
        // The measured columns begin with the first species' S_mean, S_sd, S_min, S_max, S_final and S_extinct_at.
        var parameters = names.Skip(Schemas.RunIdentity.Count).Take(names.FindIndex(name => name.EndsWith("_extinct_at", StringComparison.Ordinal)) - 5 - Schemas.RunIdentity.Count);
        return Sorted(runs, [.. parameters, "steps", "discard", "noise", "seed", "engine_version", "replica"]);
    }

    private static Table Sorted(Table table, IReadOnlyList<string> keys)
    {
        if (table.RowCount == 0) return table;
        var columns = keys.Select(table.Cells).ToArray();
        var rows = Enumerable.Range(0, table.RowCount).ToArray();
        Array.Sort(rows, (a, b) =>
        {
            foreach (var column in columns)
            {
                var order = column is double[] numbers ? numbers[a].CompareTo(numbers[b]) : string.CompareOrdinal(((string?[])column)[a], ((string?[])column)[b]);
                if (order != 0) return order;
            }
            return 0;
        });
        return table.Pick(rows);
    }

    /// <summary>In the order of `runs`, each run's rows as it recorded them. A run that `runs` lacks is not finished, and is left out.</summary>
    private static TableExport OfRecording(ResultFolder folder, Inventory parts, string?[] runs, long cellsPerPass)
    {
        var rank = runs.Index().ToDictionary(run => run.Item!, run => run.Index);
        var rowsOfRun = new long[runs.Length];
        var groups = new List<(Part Part, int Index, int[] Ranks)>();
        IReadOnlyList<Column> columns = [];
        foreach (var part in parts.Parts)
        {
            using var input = new ParquetInput(folder[part.Path]);
            if (input.Columns.Count > columns.Count) columns = input.Columns;
            foreach (var (index, ids) in input.RowGroups([Schemas.RunId.Name]).Index())
            {
                var ranks = RanksOf(ids).Where(run => run >= 0).ToList();
                foreach (var run in ranks) rowsOfRun[run]++;
                groups.Add((part, index, [.. ranks.Distinct()]));
            }
        }
        return new TableExport(columns, Passes());

        int[] RanksOf(Table table) => Array.ConvertAll(table.Texts(Schemas.RunId.Name), id => rank.GetValueOrDefault(id!, -1));

        IEnumerable<Table> Passes()
        {
            for (int first = 0, end = 0; first < runs.Length; first = end)
            {
                for (long cells = 0; end < runs.Length && cells < cellsPerPass; end++) cells += rowsOfRun[end] * columns.Count;
                bool InPass(int run) => run >= first && run < end;
                var pass = Table.Concat([new TableBuilder(columns).Build(), .. groups.Where(group => group.Ranks.Any(InPass)).Select(group =>
                {
                    using var input = new ParquetInput(folder[group.Part.Path]);
                    var table = input.RowGroup(group.Index);
                    return table.Pick([.. RanksOf(table).Index().Where(row => InPass(row.Item)).Select(row => row.Index)]);
                })]);
                yield return pass.Pick([.. RanksOf(pass).Index().OrderBy(row => row.Item).Select(row => row.Index)]);
            }
        }
    }
}
