using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cli;

/// <summary>A sweep on standard input. The files that it names are relative to the working directory.</summary>
internal static class PipedSweep
{
    private const string Source = "<stdin>";

    /// <param name="folder">The result folder, if one is given. With no file to name the sweep, that does, or else its model.</param>
    public static Sweep Read(IReadOnlyList<string> overrides, ModelCatalog models, string? folder)
    {
        var text = TextFile.Read(Console.OpenStandardInput(), problem => new BadInputException($"{Source}: {problem}"));
        var sweep = SweepFile.Parse(text, Source, overrides, models);
        var asFolder = string.Concat(sweep.Model.Name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));
        return sweep with { Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(folder ?? "")) is { Length: > 0 } name ? name : asFolder };
    }
}
