using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Refuses a folder that a sweep must not write to, before anything is written.</summary>
internal static class FolderCheck
{
    private static readonly string[] OurNames = [ResultFolder.SweepFileName, "report.html", "figures", "points.parquet", "thresholds.parquet"];

    public static void Demand(ResultFolder folder, RunSettings settings)
    {
        if (File.Exists(folder.Root)) throw new BadInputException($"{folder.Name} is a file, not a folder. Choose another --out.");
        var mark = FolderMark.Read(folder);
        if (mark is not null) RefuseForeign(folder, settings, ResultFolder.RunsTable, [mark.Model], []);

        var isOurs = mark is not null;
        foreach (var directory in Part.DirectoriesOf(settings).Where(directory => Directory.Exists(folder[directory])))
        {
            if (Directory.EnumerateFiles(folder[directory], "part-*.parquet").Select(MetadataOf).FirstOrDefault(found => found is not null) is not { } metadata) continue;
            FolderMark.RefuseNewer(folder, metadata[MetadataKeys.Format]);
            RefuseForeign(folder, settings, directory, [metadata[MetadataKeys.Model]], [metadata[MetadataKeys.Options]]);
            isOurs = true;
        }

        if (!isOurs && !Directory.Exists(folder.State("")) && OurNames.FirstOrDefault(name => Path.Exists(folder[name])) is { } taken)
            throw new BadInputException($"{folder.Name} is not a result folder, and the sweep would overwrite its {taken}. Choose an empty or new folder with --out.");
    }

    public static void RefuseForeign(ResultFolder folder, RunSettings settings, string directory, IEnumerable<string> models, IEnumerable<string> options)
    {
        if (models.FirstOrDefault(model => model != settings.Model.Name) is { } other)
            throw new BadInputException($"{folder.Name} holds results of the model {other}, and this sweep is of {settings.Model.Name}. Choose another folder with --out.");

        var request = settings.Recordings.FirstOrDefault(request => Part.DirectoryOf(request) == directory);
        if (request is null || options.FirstOrDefault(stored => stored != Part.OptionsOf(request)) is not { } different) return;
        throw new BadInputException(
            $"{folder.Name} holds {request.Recording.Name} recorded with {Words(different)}, and this sweep asks for {Words(Part.OptionsOf(request))}. "
            + $"Use the same options, choose another folder with --out, or delete {folder.Name}/{directory} to record it anew.");

        static string Words(string text) => text.Length == 0 ? "the default options" : text.Length > 100 ? text[..100] + "…" : text;
    }

    /// <summary>Notes which build of a plug-in fills the folder, and warns when another goes on with the same engine version.</summary>
    public static void NotePluginBuild(ResultFolder folder, Model model, Action<string> notify)
    {
        if (ModelBuild.PluginBuild(model) is not { } build) return;
        var note = $".state/build-of-engine-{model.EngineVersion}";
        if (!File.Exists(folder[note])) folder.WriteText(note, build);
        else if (File.ReadAllText(folder[note]) != build)
            notify($"Warning: {folder.Name} was begun with another build of {model.Name}, whose runs count as done. If you changed the rule, raise EngineVersion or use a new --out.");
    }

    /// <returns>Null for a damaged part, which reconciliation deals with.</returns>
    private static IReadOnlyDictionary<string, string>? MetadataOf(string path)
    {
        if (new FileInfo(path).Length < 64 << 20 && Part.NameFor(path) != Path.GetFileName(path)) return null;
        try
        {
            using var input = new ParquetInput(path);
            return input.Metadata.ContainsKey(MetadataKeys.Options) ? input.Metadata : null;
        }
        catch (Exception damage) when (damage is not OutOfMemoryException)
        {
            return null;
        }
    }
}
