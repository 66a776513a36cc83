using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Makes `NAME_mean.parquet` from the sums of each recording that has `keep = mean`.</summary>
internal static class MeanTables
{
    public static string NameOf(Recording recording) => $"{recording.Name}_mean";

    public static void Write(ResultFolder folder, Extent extent)
    {
        var settings = extent.Sweep.Settings;
        foreach (var request in settings.Recordings.Where(request => request.MeanOnly))
        {
            var parts = new Inventory(folder, Part.DirectoryOf(request));
            var rowsPerPoint = request.Recording.Rows(new Run(settings, extent.Sweep.Grid[extent.Sweep.Grid.Count - 1], 0), request);
            // A pass for each group of points keeps about a million rows in memory.
            var groups = extent.Demands.Select(demand => demand.Point).Chunk((int)Math.Max(1, (1 << 20) / Math.Max(1, rowsPerPoint)));
            folder.WriteTable(NameOf(request.Recording), Schemas.Means(settings.Model, request.Recording), groups.SelectMany(points =>
            {
                var wanted = points.Select(point => RunId.EnsembleOf(settings, point)).ToHashSet();
                return EnsembleSums.Read(parts, settings.Model, request.Recording, wanted.Contains).MeanRows(settings, points);
            }));
        }
    }
}
