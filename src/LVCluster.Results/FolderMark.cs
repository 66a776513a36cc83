using System.Globalization;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>`.state/folder`: lines that say which format and model a folder has, and name it in a shared journal.</summary>
internal sealed record FolderMark(ModelIdentity Model, string Id)
{
    /// <summary>Begins each line of a model's definition.</summary>
    private const string DefinitionLine = "definition = ";

    /// <returns>Null if the folder has no readable mark.</returns>
    /// <exception cref="BadInputException">A later version wrote the folder.</exception>
    public static FolderMark? Read(ResultFolder folder)
    {
        if (!File.Exists(folder.State("folder"))) return null;
        var lines = File.ReadAllLines(folder.State("folder"));
        var fields = lines.Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(pair => pair.Length == 2).DistinctBy(pair => pair[0]).ToDictionary(pair => pair[0], pair => pair[1]);
        RefuseNewer(folder, fields.GetValueOrDefault("format"));
        if (!fields.TryGetValue("model", out var model) || !fields.TryGetValue("id", out var id)) return null;
        var definition = lines.Where(line => line.StartsWith(DefinitionLine, StringComparison.Ordinal)).Select(line => line[DefinitionLine.Length..]);
        return new FolderMark(ModelIdentity.OfAnyVersion(model, string.Join('\n', definition)), id);
    }

    /// <summary>Marks a folder that has no mark. It is for the holder of the folder's lease, which keeps others from doing the same.</summary>
    public static FolderMark Ensure(ResultFolder folder, ModelIdentity model)
    {
        if (Read(folder) is { } existing) return existing;
        var definition = string.Concat(model.Definition.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => $"{DefinitionLine}{line}\n"));
        folder.WriteText(".state/folder", $"format = {Versions.Format}\nmodel = {model.Name}\n{definition}id = {Guid.NewGuid():N}\n");
        return Read(folder)!;
    }

    public static void RefuseNewer(ResultFolder folder, string? format)
    {
        if (int.TryParse(format, CultureInfo.InvariantCulture, out var version) && version > Versions.Format)
        {
            throw new BadInputException(
                $"{folder.Name} has format {version}, and lvcluster {Versions.Program} reads up to format {Versions.Format}. "
                + "Nothing was changed. Use the newer lvcluster that wrote it.");
        }
    }
}
