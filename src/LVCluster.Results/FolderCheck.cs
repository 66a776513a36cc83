using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Refuses a folder that a sweep must not write to, before anything is written.</summary>
internal static class FolderCheck
{
    private const int LongestOptionsShown = 100;
    private const long LargePartBytes = 64 << 20;

    private static readonly string[] OurNames =
        [ResultFolder.SweepFileName, DerivedFiles.Report, "figures", .. DerivedFiles.Tables.Select(table => $"{table}.parquet")];

    public static void Require(ResultFolder folder, RunSettings settings)
    {
        if (File.Exists(folder.Root)) throw new BadInputException($"{folder.Name} is a file, not a folder. Choose another --out.");
        var mark = FolderMark.Read(folder);
        if (mark is not null) RefuseForeign(folder, settings, ResultFolder.RunsTable, [mark.Model], []);
        PluginCheck.Require(folder, settings.Model);

        var isOurs = mark is not null;
        foreach (var directory in Part.DirectoriesOf(settings).Where(directory => Directory.Exists(folder[directory])))
        {
            if (FirstWholePart(folder, directory) is not { } header) continue;
            RefuseForeign(folder, settings, directory, [header.Model], [header.Options]);
            isOurs = true;
        }

        if (isOurs || Directory.Exists(folder.State(""))) return;
        if (OurNames.FirstOrDefault(name => Path.Exists(folder[name])) is not { } taken) return;
        throw new BadInputException(
            $"{folder.Name} is not a result folder, and the sweep would overwrite its {taken}. Choose an empty or new folder with --out.");
    }

    public static void RefuseForeign(
        ResultFolder folder, RunSettings settings, string directory, IEnumerable<ModelIdentity> models, IEnumerable<string> options)
    {
        var own = settings.Model.Identity;
        foreach (var other in models.Where(model => !model.IsSameRule(own))) throw new BadInputException(Mismatch(folder, other, own));

        var request = settings.Recordings.FirstOrDefault(request => Part.DirectoryOf(request) == directory);
        if (request is null || options.FirstOrDefault(stored => stored != Part.OptionsOf(request)) is not { } different) return;
        throw new BadInputException(
            $"{folder.Name} holds {request.Recording.Name} recorded with {Words(different)}, "
            + $"and this sweep asks for {Words(Part.OptionsOf(request))}. "
            + $"Use the same options, choose another folder with --out, or delete {folder.Name}/{directory} to record it anew.");

        static string Words(string text) => text.Length == 0 ? "the default options" : Spelling.Show(text, LongestOptionsShown);
    }

    private static string Mismatch(ResultFolder folder, ModelIdentity stored, ModelIdentity own)
    {
        const string Remedy = "Choose another folder with --out.";
        var areBothDefined = stored.Definition.Length > 0 && own.Definition.Length > 0;
        if (areBothDefined && stored.Definition != own.Definition)
        {
            var differences = string.Concat(DefinitionDifferences.Between(stored.Definition, own.Definition).Select(line => $"  {line}\n"));
            return $"{folder.Name} holds results of another definition of the model {stored.Name}, so nothing was changed:\n{differences}{Remedy}";
        }
        string Kind(ModelIdentity model) => model.Definition.Length > 0 && !areBothDefined ? " written as reactions" : "";
        return $"{folder.Name} holds results of the model {stored.Name}{Kind(stored)}, and this sweep is of {own.Name}{Kind(own)}. {Remedy}";
    }

    /// <summary>Damaged parts are left to reconciliation, as is the hashing of large ones.</summary>
    private static PartHeader? FirstWholePart(ResultFolder folder, string directory) => Inventory.Reading(folder, () =>
        Inventory.List(folder, directory).Select(part => folder.Checks.Of(folder, part, isTrusted: part.Bytes >= LargePartBytes).Header)
            .FirstOrDefault(header => header is not null));
}
