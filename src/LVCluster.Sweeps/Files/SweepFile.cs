using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>Reads and checks sweep files. Every refusal is a <see cref="BadInputException"/> with lines of the form "file:line: what. Remedy."</summary>
internal static class SweepFile
{
    public const int DefaultReplicas = 8;

    /// <summary>The top-level keys, besides a block for each recording.</summary>
    public static IReadOnlyList<string> Keys { get; } = ["model", "seed", "replicas", "steps", "discard", "parameters", "points", "record", "noise", "threshold", "vars"];

    /// <param name="overrides">KEY=VALUE texts, each replacing what the file has at its key.</param>
    public static Sweep Read(string path, IReadOnlyList<string> overrides, ModelCatalog models) =>
        Parse(HoconFile.ReadText(path), path, overrides, models) with { FilePath = Path.GetFullPath(UserPath.Resolve(path)) };

    /// <param name="fileName">Names the sweep and its errors. Includes are relative to its folder.</param>
    public static Sweep Parse(string text, string fileName, IReadOnlyList<string> overrides, ModelCatalog models)
    {
        var document = HoconFile.Parse(text, fileName, overrides, Spelling.Fold);
        return new SweepReader(document, models).Read() with { Name = Path.GetFileNameWithoutExtension(fileName), Source = text };
    }
}
