using System.Globalization;
using System.Text.RegularExpressions;
using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>Reads single values: numbers, switches and words.</summary>
internal static partial class Scalars
{
    private static readonly string[] Switches = ["false", "true", "off", "on", "no", "yes", "0", "1"];

    /// <summary>A value that the parameter allows.</summary>
    public static double Read(HoconValue value, Parameter parameter)
    {
        var text = Text(value, parameter.Name, $"Use {parameter.Allowed}.");
        var number = parameter switch
        {
            ChoiceParameter choice => choice.Choices.ToList().IndexOf(Word(value, choice.Name, choice.Choices)),
            FlagParameter => Array.IndexOf(Switches, text.ToLowerInvariant()) is >= 0 and var index ? index % 2 : double.NaN,
            _ => Number(text, value.Place, parameter.Name, parameter.Allowed),
        };
        return parameter.Refuse(number) is { } problem ? throw value.Place.Refuse(problem) : number + 0.0; // -0 becomes 0
    }

    /// <summary>A number exactly as it is written, for decimal arithmetic.</summary>
    public static decimal Exact(HoconValue value, string name, string allowed)
    {
        var text = Text(value, name, $"Use {allowed}.");
        var number = Number(text, value.Place, name, allowed);
        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var exact) && ToDouble(exact) == number
            ? exact
            : throw value.Place.Refuse($"{name} = {Spelling.Show(text)} is too large or has too many decimal places. Use {allowed}.");
    }

    /// <summary>What the decimal's digits parse to, which a cast does not always give.</summary>
    public static double ToDouble(decimal number) => double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The one of <paramref name="words"/> that the value spells.</summary>
    public static string Word(HoconValue value, string name, IReadOnlyList<string> words)
    {
        var text = Text(value, name, $"Use one of: {string.Join(", ", words)}.");
        return Spelling.Match(text, words) ?? throw value.Place.Refuse($"{name} cannot be {Spelling.Quote(text)}. {Spelling.Suggest(text, words)}");
    }

    public static string Text(HoconValue value, string name, string remedy) => value switch
    {
        HoconText { IsNull: false } text => text.Text.Trim(),
        HoconText => throw value.Place.Refuse($"{name} is null, which is no value. {remedy}"),
        _ => throw value.Place.Refuse($"{name} takes a single value here, not a {(value is HoconList ? "list" : "block")}. {remedy}"),
    };

    private static double Number(string text, Place place, string name, string allowed)
    {
        if (text.ToLowerInvariant() is "inf" or "+inf" or "infinity" or "∞") return double.PositiveInfinity;
        if (NumberPattern.IsMatch(text))
        {
            var number = double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
            var vanished = number == 0 && text.TakeWhile(letter => letter is not ('e' or 'E')).Any(digit => digit is >= '1' and <= '9');
            if (double.IsFinite(number) && !vanished) return number;
            throw place.Refuse($"{name} = {Spelling.Show(text)} is too {(vanished ? "close to zero" : "large")} to compute with. Use {allowed}.");
        }

        var words = text.Split(' ', 3, StringSplitOptions.RemoveEmptyEntries);
        throw place.Refuse(text.Split(',', 3) is [var whole, var fraction] && NumberPattern.IsMatch($"{whole}.{fraction}")
            ? $"{DecimalCommas.Describe(whole, fraction)}."
            : words.Length > 1 && NumberPattern.IsMatch(words[0]) && NumberPattern.IsMatch(words[1])
            ? $"{name} = {Spelling.Quote(text)} is not one number. Write a number without spaces, or a list in [ ] with commas."
            : $"{name} = {Spelling.Quote(text)} is not a number. Use {allowed}.");
    }

    [GeneratedRegex(@"\A[+-]?(?>[0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex NumberPattern { get; }
}
