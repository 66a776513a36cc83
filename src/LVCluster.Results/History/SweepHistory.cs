using System.Globalization;
using LVCluster.Models;
using LVCluster.Models.Reactions;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>What happens when a folder takes on a sweep, which need not be the one that it held.</summary>
internal static class SweepHistory
{
    public const string EarlierSweeps = "earlier-sweeps";

    private const int LongestFileName = 40;

    /// <summary>Called by the folder's one writer, before any run. Killed at any step, it leaves nothing derived beside the wrong sweep.</summary>
    public static void TakeOn(ResultFolder folder, Sweep sweep, Action<string> notify)
    {
        KeepFiles(folder, sweep.Model);
        var next = new HeldSweep(sweep.FilePath, sweep.Model.EngineVersion, SweepWriter.Resolved(sweep));
        var others = HeldBy(folder, next, sweep.Model).Where(held => !held.IsSameAs(next)).ToList();
        if (others.Count > 0)
        {
            var origin = SweepOrigin.Read(folder);
            var kept = others.Select((held, i) => Keep(folder, held, i == 0 ? origin : null)).ToList();
            foreach (var line in Announcement(folder, others[0], origin, next, kept[0])) notify(line);
            DerivedFiles.Remove(folder, sweep.Model, kept: new HashSet<string>());
        }

        new SweepOrigin(sweep.Name, sweep.Source).Write(folder);
        folder.WriteText(ResultFolder.SweepFileName, next.Resolved);
        next.Write(folder);
        if (sweep.Runs <= CurrentRuns.MostInAdvance && !File.Exists(folder[CurrentRuns.FileName]))
            CurrentRuns.Write(folder, sweep.Settings, Extent.Of(sweep).Points);
    }

    /// <summary>The folder's `sweep.conf` names these copies.</summary>
    private static void KeepFiles(ResultFolder folder, Model model)
    {
        foreach (var (path, bytes) in (model as IWrittenModel)?.Written.Files ?? [])
            if (!File.Exists(folder[path]) || !File.ReadAllBytes(folder[path]).AsSpan().SequenceEqual(bytes)) folder.Write(path, stream => stream.Write(bytes));
    }

    /// <summary>The sweep that last ran here, then what `sweep.conf` says if a user has edited it or an older version wrote it.</summary>
    private static IEnumerable<HeldSweep> HeldBy(ResultFolder folder, HeldSweep next, Model model)
    {
        var noted = HeldSweep.Read(folder);
        if (noted is not null) yield return noted with { Resolved = AsWeWriteIt(noted.Resolved) };
        var path = folder[ResultFolder.SweepFileName];
        if (File.Exists(path) && File.ReadAllText(path) is var text && text != noted?.Resolved)
            yield return new HeldSweep("", next.EngineVersion, AsWeWriteIt(text));

        string AsWeWriteIt(string text)
        {
            try
            {
                if (text == next.Resolved) return text;
                return SweepWriter.Resolved(SweepFile.Parse(text, folder[ResultFolder.SweepFileName], [], new ModelCatalog([model]), isStored: true));
            }
            catch (BadInputException)
            {
                // It is no sweep that can run today, so it differs, and is kept as it stands.
                return text;
            }
        }
    }

    /// <returns>The file that has the sweep, relative to the folder. Each sweep is kept once.</returns>
    private static string Keep(ResultFolder folder, HeldSweep sweep, SweepOrigin? origin)
    {
        var ending = $"-{(uint)StableHash.Of(sweep.Resolved):x8}.conf";
        var directory = Directory.CreateDirectory(folder[EarlierSweeps]);
        var found = directory.EnumerateFiles($"*{ending}").FirstOrDefault(file => !file.Name.StartsWith('.'));
        if (found is not null) return $"{EarlierSweeps}/{found.Name}";

        var name = string.Concat((origin?.Name ?? "sweep").Take(LongestFileName).Select(ForFileName));
        var replacedAt = DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        var header = Commented($"This folder's sweep until {replacedAt} UTC, from {sweep.Maker(origin)}.");
        var source = origin is { Source.Length: > 0 } ? "\n" + Commented($"As it was written, before any --set:\n{origin.Source.TrimEnd()}") : "";
        var path = $"{EarlierSweeps}/{name}{ending}";
        folder.WriteText(path, header + sweep.Resolved.Replace($" = \"{ModelFile.Folder}/", $" = \"../{ModelFile.Folder}/", StringComparison.Ordinal) + source);
        return path;

        static char ForFileName(char letter) => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_';

        static string Commented(string text) => $"# {text.ReplaceLineEndings("\n# ")}\n";
    }

    private static IEnumerable<string> Announcement(ResultFolder folder, HeldSweep last, SweepOrigin? origin, HeldSweep next, string kept)
    {
        yield return $"{folder.Name} holds another sweep, from {last.Maker(origin)}. This one differs:";
        foreach (var difference in SweepDifferences.Between(last, next)) yield return $"  {difference}";
        var canRunAgain = last.EngineVersion == next.EngineVersion;
        var again = canRunAgain ? $" To have them again: lvcluster run {folder.InCommand(kept)} --out {folder.InCommand()}" : "";
        yield return $"Its runs are kept, but its tables, figures and report are replaced.{again}";
        if (DerivedFiles.HasUnlistedFigures(folder))
        {
            yield return "Without .state, its figures cannot be told from your own. "
                + $"Delete those in {folder.Name}/figures that this sweep does not redraw.";
        }
    }
}
