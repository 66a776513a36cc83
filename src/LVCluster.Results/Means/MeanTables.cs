using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Turns a recording's sums into rows of <see cref="Schemas.Means"/>.</summary>
/// <param name="pools">Every pool of each point in turn, empty ones too.</param>
internal delegate IEnumerable<Table> Averaging(RunSettings settings, Recording recording, IEnumerable<(ParameterSet Point, PoolSums Sums)> pools);

/// <summary>Makes `NAME_mean.parquet` from the sums of each recording that has `keep = mean`.</summary>
internal sealed class MeanTables
{
    private const string Ending = "_mean", EndingWithSurplus = "_mean_all_replicas";

    private readonly ResultFolder folder;
    private readonly Averaging average;
    private readonly List<(RecordingRequest Request, Inventory Sums)> recordings;
    private readonly HashSet<Recording> withSurplus = [];
    private readonly List<string> remarks = [];

    /// <summary>Takes the sums as they are. Made before the runs are read, it holds nothing that refinement asks for later.</summary>
    public MeanTables(ResultFolder folder, RunSettings settings, Averaging average)
    {
        (this.folder, this.average) = (folder, average);
        recordings = [.. settings.Recordings.Select(request => (request, new Inventory(folder, SumsOf(request.Recording))))];
    }

    /// <summary>What a user must know of the tables that were written.</summary>
    public IReadOnlyList<string> Remarks => remarks;

    public static string SumsOf(Recording recording) => $"{Part.SumsDirectory}/{recording.Name}";

    /// <summary>The names that a recording's means can have.</summary>
    public static string[] NamesOf(Recording recording) => [NameOf(recording, hasSurplus: false), NameOf(recording, hasSurplus: true)];

    public static bool IsNameOfMeans(string table) =>
        table.EndsWith(Ending, StringComparison.Ordinal) || table.EndsWith(EndingWithSurplus, StringComparison.Ordinal);

    /// <summary>Whether the sums hold replicas beyond the sweep's. Sums cannot be taken apart, so such means go by another name.</summary>
    public bool HasSurplus(Recording recording) => withSurplus.Contains(recording);

    public string NameOf(Recording recording) => NameOf(recording, HasSurplus(recording));

    /// <summary>The parts that were taken.</summary>
    public Inventory PartsOf(Recording recording) => recordings.First(entry => entry.Request.Recording == recording).Sums;

    /// <summary>Every pool of each point in turn, empty ones too.</summary>
    /// <param name="values">The names of the only values to be read; null for all.</param>
    public IEnumerable<(ParameterSet Point, PoolSums Sums)> Read(Extent extent, Recording recording, IReadOnlyCollection<string>? values = null)
    {
        var settings = extent.Sweep.Settings;
        var pools = extent.Points.SelectMany(planned => Pools.Of(settings, planned.Point).Select(pool => (planned.Point, Pool: pool)));
        var sums = new SumsTable(settings.Model, recording, values).Read(folder, PartsOf(recording), pools.Select(entry => entry.Pool));
        return pools.Select(entry => entry.Point).Zip(sums);
    }

    public void Write(Extent extent)
    {
        var current = new Lazy<CurrentRuns>(() => CurrentRuns.Of(extent, folder.Stop));
        foreach (var (request, sums) in recordings.Where(entry => entry.Request.MeanOnly || entry.Sums.Parts.Count > 0))
        {
            var recording = request.Recording;
            var summed = sums.CoveredRuns().Until(folder.Stop);
            var hasSurplus = summed.Any(current.Value.IsSurplus);
            if (!request.MeanOnly)
            {
                // The means from an earlier `keep = mean` stay for as long as they are those of exactly this sweep.
                var planned = extent.Points.Sum(planned => (long)planned.Replicas);
                if (hasSurplus || !sums.Options.SetEquals([Part.OptionsOf(request)]) || summed.LongCount(current.Value.Contains) < planned) continue;
            }
            else if (hasSurplus)
            {
                withSurplus.Add(recording);
                remarks.Add($"The means of {recording.Name} include replicas of an earlier sweep beyond this one's, which cannot be taken out, so they are in "
                    + $"{NameOf(recording)}.parquet. For {NameOf(recording, hasSurplus: false)}.parquet, ask for those replicas again or use a new --out.");
            }
            var settings = extent.Sweep.Settings;
            folder.WriteTable(NameOf(recording), Schemas.Means(settings.Model, recording), average(settings, recording, Read(extent, recording)));
        }
    }

    private static string NameOf(Recording recording, bool hasSurplus) => recording.Name + (hasSurplus ? EndingWithSurplus : Ending);
}
