using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Replaces the many parts of sums by one. Killed halfway, it leaves overlapping parts, of which reconciliation keeps one.</summary>
internal static class SumsMerger
{
    /// <summary>A part this large suggests more rows than should be held in memory at once.</summary>
    private const long LargestPart = 32 << 20;

    public static (List<Part> Added, List<Part> Removed) Merge(ResultFolder folder, RunSettings settings, PartWriter writer)
    {
        var (added, removed) = (new List<Part>(), new List<Part>());
        foreach (var request in settings.Recordings.Where(request => request.MeanOnly))
        {
            var table = new Inventory(folder, Part.DirectoryOf(request));
            if (table.Parts.Count < 2 || table.Parts.Sum(part => part.Bytes) > 8 * LargestPart || table.Parts[0].Bytes > LargestPart) continue;
            var runs = table.Parts.SelectMany(part =>
            {
                using var input = new ParquetInput(folder[part.Path]);
                return RunRanges.Decode(input.Metadata[MetadataKeys.Runs]);
            });
            added.Add(writer.WriteSums(request, EnsembleSums.Read(table, settings.Model, request.Recording, _ => true), runs));
            foreach (var part in table.Parts) File.Delete(folder[part.Path]);
            removed.AddRange(table.Parts);
        }
        return (added, removed);
    }
}
