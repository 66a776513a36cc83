using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>Replaces the many parts of sums by one. Killed halfway, it leaves overlapping parts, of which reconciliation keeps one.</summary>
internal static class SumsMerger
{
    /// <param name="stop">Ends the work without an error: sums that are not merged are as good, and the next head merges them.</param>
    public static (List<Part> Added, List<Part> Removed) Merge(ResultFolder folder, RunSettings settings, PartWriter writer, CancellationToken stop = default)
    {
        var (added, removed) = (new List<Part>(), new List<Part>());
        foreach (var request in settings.Recordings.Where(request => request.MeanOnly))
        {
            try
            {
                if (Inventory.Reading(folder, () => WriteMerged(folder.StoppedBy(stop), settings, request, writer)) is not var (merged, replaced)) continue;
                foreach (var part in replaced) folder.Delete(part.Path);
                added.Add(merged);
                removed.AddRange(replaced);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                break;
            }
        }
        return (added, removed);
    }

    private static (Part Merged, IReadOnlyList<Part> Replaced)? WriteMerged(
        ResultFolder folder, RunSettings settings, RecordingRequest request, PartWriter writer)
    {
        var table = new Inventory(folder, Part.DirectoryOf(request));
        if (table.Parts.Count < 2) return null;
        return (writer.WriteSums(request, new SumsTable(settings.Model, request.Recording).Read(folder, table), table.CoveredRuns()), table.Parts);
    }
}
