using System.Globalization;
using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>Reads single values: numbers, switches and words.</summary>
internal static partial class Scalars
{
    private static readonly string[] Switches = ["false", "true", "off", "on", "no", "yes", "0", "1", ".false.", ".true.", "f", "t"];
    private static readonly string[] Infinities =
        ["inf", "+inf", "infinity", "∞", ".inf", "np.inf", "numpy.inf", "math.inf", "float('inf')", "float(\"inf\")"];

    public static bool IsPlainNumber(string text) => NumberPattern.IsMatch(text);

    /// <summary>A value that the parameter allows.</summary>
    public static double Read(HoconValue value, Parameter parameter)
    {
        var text = Text(value, parameter.Name, $"Use {parameter.Allowed}.");
        NumberDoubts.Check(value, parameter);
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
        var fits = decimal.TryParse(Arithmetic.AsPlainNumber(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var exact);
        return fits && ToDouble(exact) == number
            ? exact
            : throw value.Place.Refuse($"{name} = {Spelling.Show(text)} is too large or has too many decimal places. Use {allowed}.");
    }

    /// <summary>What the decimal's digits parse to, which a cast does not always give.</summary>
    public static double ToDouble(decimal number) => double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The one of <paramref name="words"/> that the value spells.</summary>
    public static string Word(HoconValue value, string name, IReadOnlyList<string> words)
    {
        var text = Text(value, name, $"Use one of: {string.Join(", ", words)}.");
        return Spelling.Match(text, words)
            ?? throw value.Place.Refuse($"{name} cannot be {Spelling.Quote(text)}. {Spelling.Suggest(text, words)}");
    }

    public static string Text(HoconValue value, string name, string remedy) => value switch
    {
        HoconText { IsNull: false } text => text.Text.Trim(),
        HoconText => throw value.Place.Refuse($"{name} is null, which is no value. {remedy}"),
        _ => throw value.Place.Refuse($"{name} takes a single value here, not a {(value is HoconList ? "list" : "block")}. {remedy}"),
    };

    private static double Number(string text, Place place, string name, string allowed)
    {
        if (Infinities.Contains(text, StringComparer.OrdinalIgnoreCase)) return double.PositiveInfinity;
        if (Arithmetic.AsPlainNumber(text) is { } plain)
        {
            var number = double.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture);
            var vanished = number == 0 && plain.TakeWhile(letter => letter is not ('e' or 'E')).Any(digit => digit is >= '1' and <= '9');
            if (double.IsFinite(number) && !vanished) return number;
            throw place.Refuse($"{name} = {Spelling.Show(text)} is too {(vanished ? "close to zero" : "large")} to compute with. Use {allowed}.");
        }

        throw place.Refuse($"{name} = {Spelling.Quote(text)} is not a number. " + text switch
        {
            _ when Formula.IsMatch(text) => OtherRanges.Remedy,
            _ when text.EndsWith('%') => "Write a percentage as a share, such as 0.05.",
            _ when text.Contains(',') =>
                "Write decimals with a point, thousands with no separator, and a list in [ ] with a space after every comma.",
            _ when Name.IsMatch(text) => $"Use {allowed}. To use the value of another key, write its whole path like ${{vars.rate}}.",
            _ => $"Use {allowed}.",
        });
    }

    /// <summary>A call, a comprehension, a list with values left out or in quotes, or two numbers that may be the ends of a range.</summary>
    [GeneratedRegex(@"\w\(|\bfor\b|\.\.|…|[0-9](?: to |:|[-–−])[0-9]|\A[\[{]")]
    private static partial Regex Formula { get; }

    [GeneratedRegex(@"(?:\A|[-+*/(] *)(?!(?i:nan?)\b)\p{L}")]
    private static partial Regex Name { get; }

    [GeneratedRegex(@"\A[+-]?(?>[0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex NumberPattern { get; }
}
