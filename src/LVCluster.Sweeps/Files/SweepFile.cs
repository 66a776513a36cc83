using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>
/// Reads and checks sweep files. Every refusal is a <see cref="BadInputException"/> with lines of the form "file:line: what. Remedy."
/// </summary>
internal static class SweepFile
{
    public const int DefaultReplicas = 8;

    /// <summary>The top-level keys, besides a block for each recording.</summary>
    public static IReadOnlyList<string> Keys { get; } =
        ["model", "seed", "replicas", "steps", "discard", "parameters", "points", "record", "noise", "threshold", "vars"];

    /// <param name="overrides">KEY=VALUE texts, each replacing what the file has at its key.</param>
    /// <param name="isStored">Whether it is a result folder's own, read for the runs that are there. It then need not be fit to run again.</param>
    public static Sweep Read(string path, IReadOnlyList<string> overrides, ModelCatalog models, bool isStored = false) =>
        Parse(HoconFile.ReadText(path), path, overrides, models, isStored) with { FilePath = Path.GetFullPath(UserPath.Resolve(path)) };

    /// <param name="fileName">Names the sweep and its errors. Includes are relative to its folder.</param>
    public static Sweep Parse(string text, string fileName, IReadOnlyList<string> overrides, ModelCatalog models, bool isStored = false)
    {
        (SweepReader Reader, Sweep Sweep) ReadAs(Syntax syntax, Func<string, string> idOf)
        {
            var reader = new SweepReader(HoconFile.Parse(text, fileName, overrides, idOf, syntax), models);
            return (reader, reader.Read());
        }

        (SweepReader Reader, Sweep Sweep) read;
        try
        {
            read = ReadAs(Syntax.Sweep, Spelling.Fold);
        }
        catch (BadInputException)
        {
            // A valid file means what HOCON says. Only another is read with habits and symbols, which finds again any mistake that remains.
            var named = HoconFile.Parse(text, fileName, overrides, Symbols.Fold, Syntax.Habits, onlyKey: "model");
            read = ReadAs(Syntax.Habits, Symbols.IdsOf(new SweepReader(named, models).Model));
        }
        read.Reader.CheckPoints(read.Sweep);
        if (!isStored) read.Reader.CheckExtrapolation(read.Sweep);
        return read.Sweep with { Name = Path.GetFileNameWithoutExtension(fileName), Source = text };
    }
}
