using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <param name="Runs">Those that it covers.</param>
internal sealed record FetchedPart(Part Part, IReadOnlyList<RunId> Runs);

/// <summary>
/// Keeps each table's folder to the current sweep, and all other runs in a folder of the same name under `earlier-sweeps`. A part
/// with runs of both kinds is split on the shelf, and deleted once both halves are there. So a kill leaves at worst a copy on the
/// shelf, or halves beside their whole, which every <see cref="Inventory"/> leaves out.
/// </summary>
/// <param name="confirmSoleWriter">Throws if this process may no longer write.</param>
internal sealed class Shelf(ResultFolder folder, Extent extent, Action confirmSoleWriter, Action<string> notify)
{
    public const string Prefix = SweepHistory.EarlierSweeps + "/";

    /// <summary>Recordings that no sweep can use again lie here.</summary>
    private const string Superseded = Prefix + "superseded/";

    /// <summary>There from the first move until the journal knows of the last.</summary>
    private const string Mark = "moving-parts";

    private const string SortedMark = "sorted";

    private static IEnumerable<string> TablesOfRuns => [ResultFolder.RunsTable, .. ErrandTables.Names];

    private RunSettings Settings => extent.Sweep.Settings;

    /// <summary>Also those that only an earlier sweep asked for.</summary>
    private IEnumerable<string> Recordings => Settings.Model.Recordings.Append(TrendRecording.Instance).Select(recording => recording.Name);

    private CurrentRuns Current => field ??= CurrentRuns.Of(extent, folder.Stop);

    public static bool IsInUse(ResultFolder folder) => File.Exists(folder.State(SortedMark));

    public static bool IsMoving(ResultFolder folder) => File.Exists(folder.State(Mark));

    public static void NoteJournalled(ResultFolder folder) => folder.Delete($".state/{Mark}");

    public static long CountRuns(ResultFolder folder) => TablesOfRuns.Sum(table => Trusted(folder, Prefix + table).Runs.Count);

    /// <summary>Takes out every part with a run that the sweep lacks. <see cref="Fetch"/> brings back the rest of it.</summary>
    /// <returns>The parts that have left.</returns>
    public List<Part> Clear()
    {
        var left = Settings.Recordings.SelectMany(Supersede).ToList();
        long runs = 0;
        // A run leaves before its recordings, as it came after them.
        foreach (var table in TablesOfRuns.Concat(Recordings))
        {
            foreach (var part in Trusted(folder, table).Parts)
            {
                var others = RunsOf(part).Count(run => !Current.Contains(run));
                if (others == 0) continue;
                Move(part, Prefix + table);
                left.Add(part);
                runs += TablesOfRuns.Contains(table) ? others : 0;
            }
        }
        if (!IsInUse(folder)) folder.WriteText($".state/{SortedMark}", "", sync: false);
        if (runs == 0) return left;

        var timings = Inventory.List(folder, ResultFolder.TimingsTable);
        foreach (var part in timings) Move(part, Prefix + ResultFolder.TimingsTable);
        notify($"{Quantities.Count(runs, "run")} that this sweep lacks went to {folder.Name}/{Prefix}, and will be used again if asked for.");
        if (extent.Sweep.Threshold is { AddsRuns: true })
            notify("Refinement starts afresh from the grid. From other replicas it takes another course, so a point can have fewer runs than it had.");
        return [.. left, .. timings];
    }

    /// <summary>Brings back the runs that the sweep asks for.</summary>
    public List<FetchedPart> Fetch()
    {
        var fetched = new List<FetchedPart>();
        foreach (var table in Recordings.Concat(TablesOfRuns).Where(table => Directory.Exists(folder[Prefix + table])))
            Inventory.Reading(folder, () => Fetch(table, fetched));
        return fetched;
    }

    /// <summary>Large parts are hashed only when they are to be split.</summary>
    private static Inventory Trusted(ResultFolder folder, string directory) => new(folder, directory, Inventory.List(folder, directory).ToHashSet());

    private bool Fetch(string table, List<FetchedPart> fetched)
    {
        var (held, shelved) = (Trusted(folder, table).Runs, Trusted(folder, Prefix + table));
        foreach (var (part, reason) in shelved.Rejected)
        {
            Move(part, $".state/rejected/{Prefix}{table}");
            if (reason != Inventory.Repeats) notify($"{folder.Name}/{part.Path} {reason}, and was moved to .state/rejected.");
        }
        foreach (var part in shelved.Parts)
        {
            var runs = RunsOf(part);
            var (wanted, others) = (runs.FindAll(run => !held.Contains(run) && Current.Contains(run)), runs.FindAll(run => !held.Contains(run) && !Current.Contains(run)));
            if (others.Count == runs.Count) continue;
            if (folder.Checks.Of(folder, part, isTrusted: false).Header is null) return Fetch(table, fetched);

            var back = wanted.Count == runs.Count ? part : Split(part, wanted, others);
            if (back is not null) fetched.Add(new FetchedPart(Move(back, table), wanted));
        }
        return true;
    }

    /// <returns>The half with the wanted runs, if there are any.</returns>
    private Part? Split(Part whole, List<RunId> wanted, List<RunId> others)
    {
        var writer = new PartWriter(folder, Settings, confirmSoleWriter);
        if (others.Count > 0) writer.WriteSome(whole, others);
        var half = wanted.Count > 0 ? writer.WriteSome(whole, wanted) : null;
        confirmSoleWriter();
        folder.Delete(whole.Path);
        return half;
    }

    /// <summary>Sets aside what was recorded with other options, or by a method that has been corrected.</summary>
    private List<Part> Supersede(RecordingRequest request)
    {
        var (directory, name) = (Part.DirectoryOf(request), request.Recording.Name);
        List<Part> Unusable(string among) => Inventory.List(folder, among).FindAll(part => folder.Checks.Of(folder, part, isTrusted: true).Header is { } header
            && (header.Options, header.Revision) != (Part.OptionsOf(request), request.Recording.Revision));

        var outdated = Unusable(directory);
        foreach (var part in outdated.Concat(Unusable(Prefix + directory))) Move(part, Superseded + (request.MeanOnly ? $"{name}-sums" : name));
        if (outdated.Count > 0) notify($"The method of {name} has been corrected, so it is recorded anew. The old parts are in {folder.Name}/{Superseded}.");
        return outdated;
    }

    private List<RunId> RunsOf(Part part)
    {
        using var input = folder.Open(part);
        return [.. input.CoveredRuns()];
    }

    private Part Move(Part part, string directory)
    {
        folder.Stop.ThrowIfCancellationRequested();
        confirmSoleWriter();
        if (!IsMoving(folder)) folder.WriteText($".state/{Mark}", "");
        var path = $"{directory}/{Path.GetFileName(part.Path)}";
        folder.Move(part.Path, path);
        return Part.Of(directory, new FileInfo(folder[path]));
    }
}
