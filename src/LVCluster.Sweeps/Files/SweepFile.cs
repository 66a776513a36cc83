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
        var document = AsHocon(text, fileName, overrides);
        var reader = document is null || HabitParser.IsNeededFor(document.Root, document.Substituted) ? null : new SweepReader(document, models);
        if (reader is null || reader.UsesSymbols)
        {
            var model = reader?.Model ?? new SweepReader(HoconFile.Parse(text, fileName, overrides, Symbols.Fold, Syntax.Habits, onlyKey: "model"), models).Model;
            reader = new SweepReader(HoconFile.Parse(text, fileName, overrides, Symbols.IdsOf(model), Syntax.Habits), models);
        }
        var sweep = reader.Read();
        reader.CheckPoints(sweep);
        if (!isStored) reader.CheckExtrapolation(sweep);
        return sweep with { Name = Path.GetFileNameWithoutExtension(fileName), Source = text };
    }

    /// <returns>Null if the text is not valid HOCON. The reading with other languages' habits finds again any mistake that remains.</returns>
    private static HoconDocument? AsHocon(string text, string fileName, IReadOnlyList<string> overrides)
    {
        try
        {
            return HoconFile.Parse(text, fileName, overrides, Spelling.Fold, Syntax.Sweep);
        }
        catch (BadInputException)
        {
            return null;
        }
    }
}
