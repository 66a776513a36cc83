using System.Globalization;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>The tables, figures and report that are made from the stored runs of one sweep, and can be made again.</summary>
internal static class DerivedFiles
{
    public const string Report = "report.html", Summary = "report.json", Figures = "figures/";

    private const string FigureList = ".state/figures", BasisFile = ".state/reported";

    /// <summary>Besides the means of recordings.</summary>
    public static IReadOnlyList<string> Tables { get; } =
        [CurrentRuns.Name, "points", "thresholds", "mean_field_boundary", "drift", "lifetimes", "lifetime_curves", "critical", "size_scaling", "spreading_curves", "estimates", "differences"];

    /// <summary>Called before figures are drawn, so that even a report that is killed leaves none that nobody would remove.</summary>
    public static void ListFigures(ResultFolder folder, IEnumerable<string> paths) =>
        folder.WriteText(FigureList, string.Join('\n', ListedFigures(folder).Union(paths)), sync: false);

    /// <summary>Whether figures/ has files, and the list that tells ours from the user's is gone.</summary>
    public static bool HasUnlistedFigures(ResultFolder folder) =>
        !File.Exists(folder[FigureList]) && Directory.Exists(folder[Figures]) && Directory.EnumerateFileSystemEntries(folder[Figures]).Any();

    /// <summary>A hash of all that the files would be made from: the program, the sweep and the parts.</summary>
    public static string BasisOf(ResultFolder folder, Sweep sweep)
    {
        var parts = Part.AllDirectoriesOf(sweep.Settings).SelectMany(directory => Inventory.List(folder, directory)).Select(part => part.ToString());
        return $"{StableHash.Of(string.Join('\n', [Versions.Program, $"{sweep.Model.EngineVersion}", SweepWriter.Resolved(sweep), .. parts])):x16}";
    }

    /// <summary>Notes that every file has been made from this basis.</summary>
    public static void NoteComplete(ResultFolder folder, string basis) => folder.WriteText(BasisFile, basis, sync: false);

    public static bool AreComplete(ResultFolder folder, string basis) =>
        File.Exists(folder[Report]) && File.Exists(folder[BasisFile]) && File.ReadAllText(folder[BasisFile]) == basis;

    /// <summary>Only listed figures are removed, so a user's own are safe.</summary>
    /// <param name="kept">Paths relative to the folder.</param>
    public static void Remove(ResultFolder folder, Model model, IReadOnlySet<string> kept)
    {
        folder.Delete(BasisFile);
        foreach (var file in Tables.Select(table => $"{table}.parquet").Prepend(Report).Prepend(Summary).Except(kept)) folder.Delete(file);
        foreach (var recording in model.Recordings)
            foreach (var file in MeanTables.NamesOf(recording).Select(table => $"{table}.parquet").Except(kept)) RemoveMeans(folder, recording, file);

        if (!File.Exists(folder[FigureList])) return;
        var listed = ListedFigures(folder);
        foreach (var figure in listed.Except(kept).Where(path => !path.Contains('\0')).Select(path => Path.GetFullPath(folder[path])))
            if (figure.StartsWith(Path.GetFullPath(folder[Figures]), StringComparison.Ordinal)) folder.Delete(figure);
        folder.WriteText(FigureList, string.Join('\n', listed.Intersect(kept)), sync: false);
    }

    /// <summary>Means whose sums are gone cannot be made again without computing, so they are moved instead.</summary>
    private static void RemoveMeans(ResultFolder folder, Recording recording, string file)
    {
        if (!File.Exists(folder[file])) return;
        if (Inventory.List(folder, MeanTables.SumsOf(recording)).Count > 0)
        {
            folder.Delete(file);
            return;
        }
        var writtenAt = File.GetLastWriteTimeUtc(folder[file]).ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
        folder.Move(file, $"{SweepHistory.EarlierSweeps}/{writtenAt}-{file}");
    }

    private static string[] ListedFigures(ResultFolder folder) => File.Exists(folder[FigureList]) ? File.ReadAllLines(folder[FigureList]) : [];
}
