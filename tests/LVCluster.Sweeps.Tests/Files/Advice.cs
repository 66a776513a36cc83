using System.Text.RegularExpressions;
using LVCluster.Models;

namespace LVCluster.Sweeps.Tests.Files;

/// <summary>A user of the built-in models who does exactly what a refusal says.</summary>
internal static partial class Advice
{
    public static Sweep Read(string text, params string[] overrides) => SweepFile.Parse(text, "sweep.conf", overrides, ModelCatalog.BuiltIn);

    public static string Fault(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "faults", $"{name}.conf"));

    /// <summary>Every sweep that the file is read as, or becomes by following our advice, that of the first advice first.</summary>
    public static IEnumerable<Sweep> Follow(string text, string option = null, int rounds = 12)
    {
        try
        {
            return [Read(text, option is null ? [] : [option])];
        }
        catch (BadInputException refusal) when (rounds > 0 && Offer.Match(refusal.Message) is { Success: true } offer)
        {
            return offer.Groups["written"].Captures.SelectMany(written => offer.Groups["line"].Success
                ? Follow(WithLine(text, int.Parse(offer.Groups["line"].Value, null) - 1, written.Value), option, rounds - 1)
                : Follow(text, written.Value["--set ".Length..].Trim('\''), rounds - 1));
        }
    }

    private static string WithLine(string text, int index, string written)
    {
        var lines = text.Split('\n');
        lines[index] = string.Concat(lines[index].TakeWhile(char.IsWhiteSpace)) + written;
        return string.Join('\n', lines);
    }

    [GeneratedRegex(@"\A(?:sweep\.conf:(?<line>\d+): .* Write the line as|--set .* Write) `(?<written>[^`]+)`(?: or `(?<written>[^`]+)`)*\.")]
    private static partial Regex Offer { get; }
}
