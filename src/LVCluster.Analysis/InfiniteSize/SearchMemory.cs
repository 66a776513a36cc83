using System.Collections.Concurrent;

namespace LVCluster.Analysis;

/// <summary>
/// What one replay of a sweep's search keeps for the next: the errands of the parts that it has read, and what it has worked out from them.
/// A run is a pure function, so none of it can go out of date.
/// </summary>
internal sealed class SearchMemory
{
    private readonly HashSet<string> parts = [];
    private readonly Dictionary<RunId, Array> errands = [];
    private readonly ConcurrentDictionary<object, object> known = [];

    public void Read(ResultFolder folder, ErrandKind kind)
    {
        var table = ErrandTables.Names[(int)kind];
        foreach (var part in Inventory.List(folder, table).Concat(Inventory.List(folder, Shelf.Prefix + table)))
        {
            if (parts.Contains(part.Path) || folder.Checks.Of(folder, part, isTrusted: false).Header is null) continue;

            using var input = folder.Open(part);
            foreach (var rows in input.RowGroups())
            {
                input.Decode(() =>
                {
                    if (kind == ErrandKind.Lifetimes) foreach (var (run, cells) in ErrandTables.LifetimesIn(rows)) errands[run] = cells;
                    else foreach (var (run, cells) in ErrandTables.TrialsIn(rows)) errands[run] = cells;
                });
            }

            parts.Add(part.Path);
        }
    }

    /// <summary>The cells of those of a point's errands that are stored, in their order.</summary>
    public T[][] Find<T>(RunSettings settings, PlannedPoint planned)
    {
        var ensemble = RunId.EnsembleOf(settings, planned.Point);
        return [.. Enumerable.Range(0, planned.Replicas).Select(replica => errands.GetValueOrDefault(new RunId(ensemble, replica))).OfType<T[]>()];
    }

    /// <param name="key">Names all the runs that it rests on.</param>
    public T Recall<T>(object key, Func<T> workOut) where T : notnull => (T)known.GetOrAdd((typeof(T), key), _ => workOut());
}
