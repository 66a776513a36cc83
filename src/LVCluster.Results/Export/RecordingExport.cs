using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>A recording in the order of `runs`, each run's rows as it recorded them. A run that `runs` lacks is not finished, and is left out.</summary>
internal sealed class RecordingExport
{
    /// <summary>One pass over the parts sorts this many times what memory holds, which bounds the temporary file.</summary>
    private const int StretchesInAPass = 128;

    private static readonly Column Rank = Column.Integer("rank in runs", "");

    private readonly ResultFolder folder;
    private readonly Dictionary<RunId, int> ranks;
    private readonly AxisColumns axes;
    private readonly int cellsInMemory;
    private readonly long[] rowsOfRun;
    private readonly List<(Part Part, int Index, int[] Ranks)> rowGroups = [];
    private readonly IReadOnlyList<Column> own = [];

    /// <param name="ranks">The place of each run that is to be exported, counting from 0.</param>
    public RecordingExport(ResultFolder folder, Inventory parts, Dictionary<RunId, int> ranks, AxisColumns axes, int cellsInMemory)
    {
        (this.folder, this.ranks, this.axes, this.cellsInMemory, rowsOfRun) = (folder, ranks, axes, cellsInMemory, new long[ranks.Count]);
        foreach (var (part, input) in parts.Parts.Zip(parts.Inputs()))
        {
            if (input.Columns.Count > own.Count) own = input.Columns;
            for (var index = 0; index < input.RowGroupCount; index++)
            {
                var wanted = Array.FindAll(RanksOf(input, index), rank => rank >= 0);
                foreach (var rank in wanted) rowsOfRun[rank]++;
                rowGroups.Add((part, index, [.. wanted.Distinct()]));
            }
        }
    }

    public IReadOnlyList<Column> Columns => field ??= [.. own, .. axes.After(own)];

    /// <summary>Reads the first pass before it returns, so that a damaged part mostly shows before anything is written.</summary>
    public IEnumerable<Table> Rows()
    {
        var passes = Passes().ToList();
        if (passes.Count == 0) return [];
        return Sorted(passes[0]).Concat(passes.Skip(1).SelectMany(pass => Inventory.Reading(folder, () => Sorted(pass))));
    }

    private int[] RanksOf(ParquetInput input, int rowGroup) => Array.ConvertAll(input.RunIds(rowGroup), run => ranks.GetValueOrDefault(run, -1));

    private IEnumerable<(int First, int End)> Passes()
    {
        for (int first = 0, end = 0; first < rowsOfRun.Length; first = end)
        {
            for (long cells = 0; end < rowsOfRun.Length && cells < (long)StretchesInAPass * cellsInMemory; end++) cells += rowsOfRun[end] * Columns.Count;
            yield return (first, end);
        }
    }

    private IEnumerable<Table> Sorted((int First, int End) pass) =>
        RowSorter.Sort(RowsOf(rank => rank >= pass.First && rank < pass.End), [.. Columns, Rank], [Rank.Name], cellsInMemory);

    private IEnumerable<Table> RowsOf(Func<int, bool> isInPass)
    {
        foreach (var ofPart in rowGroups.Where(group => group.Ranks.Any(isInPass)).GroupBy(group => group.Part, group => group.Index))
        {
            using var input = folder.Open(ofPart.Key);
            foreach (var table in ofPart.Select(index => input.RowGroup(index)))
            {
                var rankOfRow = Array.ConvertAll(table.RunIds(), run => (double)ranks.GetValueOrDefault(run, -1));
                var ranked = table.With([.. axes.After(own), Rank], [.. axes.CellsFor(table), rankOfRow]);
                yield return ranked.Where(row => isInPass((int)rankOfRow[row]));
            }
        }
    }
}
