using System.Globalization;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>
/// What an exported recording gains from `runs`: the axes, whatever else differs between its rows' runs, and the replica.
/// Their names have a prefix, since pandas and R rename a column that both sides of a join have.
/// </summary>
internal sealed class AxisColumns
{
    private const string Prefix = "axis_", Replica = "run_replica";

    private readonly Column id;
    private readonly Dictionary<ulong, int> rowOf = [];
    private readonly Table values;

    /// <param name="id">Whose the exported rows are: <see cref="Schemas.RunId"/>, or for means <see cref="Schemas.PointId"/>.</param>
    /// <param name="hashes">Those in the exported ids.</param>
    /// <param name="swept">The names of the sweep's axes.</param>
    public AxisColumns(Inventory runs, Column id, IEnumerable<ulong> hashes, IEnumerable<string> swept)
    {
        this.id = id;
        var (stored, wanted) = (Table.ColumnsOfAll(runs.Inputs().Select(input => input.Columns)), hashes.ToHashSet());
        List<string> defining = [.. Schemas.CoordinatesIn(stored), .. IsOfRuns ? Schemas.SettingsInOrder : []];
        var shown = Differing(FirstRows(runs, defining, wanted)).Concat(swept).ToHashSet();
        var columns = defining.FindAll(shown.Contains).SelectMany(name => stored.Where(column => column.Name == name)).ToList();

        // The first row is for an id that `runs` lacks.
        var nulls = new Table([id], [new string?[1]]);
        var found = Table.Concat([nulls, new TableBuilder(columns).Build(), .. FirstRows(runs, columns.ConvertAll(column => column.Name), wanted)]);
        foreach (var (row, text) in found.Texts(id.Name).Index().Skip(1)) rowOf[HashIn(text!)] = row;
        values = new Table(columns, [.. columns.Select(column => found.Cells(column.Name))]);
    }

    private bool IsOfRuns => id == Schemas.RunId;

    /// <summary>The part of each row's id that all replicas share.</summary>
    public static ulong[] HashesIn(Table table, Column id) => Array.ConvertAll(table.Texts(id.Name), text => HashIn(text!));

    /// <summary>The new columns of a table that has these.</summary>
    public List<Column> After(IReadOnlyList<Column> own)
    {
        var taken = own.Select(column => column.Name).ToHashSet();
        var added = values.Columns.Select(column => column.Renamed(Free(Prefix + column.Name)));
        return [.. added, .. IsOfRuns ? [Column.Integer(Free(Replica), "")] : Array.Empty<Column>()];

        string Free(string name) => taken.Add(name) ? name : Free(name + "_");
    }

    /// <summary>Their cells for these rows.</summary>
    public IEnumerable<Array> CellsFor(Table table)
    {
        var picked = values.Pick(Array.ConvertAll(HashesIn(table, id), hash => rowOf.GetValueOrDefault(hash)));
        var cells = picked.Columns.Select(column => picked.Cells(column.Name));
        return IsOfRuns ? cells.Append(Array.ConvertAll(table.RunIds(), run => (double)run.Replica)) : cells;
    }

    private static ulong HashIn(string id) => ulong.Parse(id.AsSpan(1, 2 * sizeof(ulong)), NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    /// <summary>The columns that have more than one value.</summary>
    private static HashSet<string> Differing(IEnumerable<Table> tables)
    {
        var (first, differing) = (new Dictionary<string, object?>(), new HashSet<string>());
        foreach (var table in tables.Where(table => table.RowCount > 0))
        {
            foreach (var name in table.Columns.Select(column => column.Name))
            {
                first.TryAdd(name, table.Cells(name).GetValue(0));
                var differs = table.Cells(name) is double[] numbers
                    ? numbers.AsSpan().ContainsAnyExcept((double)first[name]!)
                    : Array.Exists(table.Texts(name), text => text != (string?)first[name]);
                if (differs) differing.Add(name);
            }
        }
        return differing;
    }

    /// <summary>One row of `runs` for each hash, with its id and these columns.</summary>
    private IEnumerable<Table> FirstRows(Inventory runs, List<string> columns, HashSet<ulong> wanted)
    {
        var unseen = new HashSet<ulong>(wanted);
        return runs.Inputs().SelectMany(input => input.RowGroups([id.Name, .. columns]).Select(table =>
        {
            var hashes = input.Decode(() => HashesIn(table, id));
            return table.Where(row => unseen.Remove(hashes[row]));
        }));
    }
}
