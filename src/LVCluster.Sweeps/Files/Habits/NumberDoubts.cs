using System.Globalization;
using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>Refuses a number that could be read in two ways, such as 10.000, 1,500, 64^2 or 80//2, and says how to write each.</summary>
internal static partial class NumberDoubts
{
    /// <param name="isWhole">Whether only whole numbers will do, even if the parameter is real.</param>
    public static void Check(HoconValue value, Parameter parameter, bool isWhole = false)
    {
        if (value is not HoconText { Text: var written } || parameter is not (RealParameter or IntegerParameter)) return;
        var (text, isPlain) = (written.Trim(), Scalars.IsPlainNumber(written.Trim()));
        BadInputException Refuse(string problem) => value.Place.Refuse($"{parameter} = {Spelling.Show(text)} {problem}");

        var mayBeThousands = (isWhole || parameter is IntegerParameter) && (isPlain ? IsThousands(text, parameter) : RoundThousands.IsMatch(text));
        if (mayBeThousands) throw Refuse("may have a thousands separator, but a point is read as a decimal point. Leave out the point, or the zeros at the end.");
        if (isPlain) return;
        if (parameter.Name == LatticeShape.SizeParameter.Name && Lattice.Match(text) is { Success: true } lattice)
            throw Refuse($"looks like the whole lattice, but size is the length of one side. Write {lattice.Groups["side"]}, or the side as a plain number.");
        if (SeparatedDigits.IsMatch(text)) throw OfSeparator(value.Place, parameter.Name, text);
    }

    /// <summary>2k is 2000 and 2M two million, unless the model has a parameter of that name, whose double it could be.</summary>
    public static void CheckSuffixes(HoconValue value, Parameter parameter, Model model)
    {
        var parts = value is HoconObject range ? range.Fields.Where(field => field.Id != "count").Select(field => field.Value) : (value as HoconList)?.Items;
        foreach (var part in parts ?? []) CheckSuffixes(part, parameter, model);
        if (parameter is not RealParameter || value is not HoconText text || Suffix.Match(text.Text) is not { Success: true } suffix) return;
        var named = Spelling.Match(suffix.Value, model.Parameters.Select(other => other.Name));
        if (named is null || named == parameter.Name || Arithmetic.AsPlainNumber(text.Text) is not { } number) return;
        var product = Spelling.Show(Suffix.Replace(text.Text.Trim(), $" * {named}"));
        var remedy = model.Definition is null ? $"multiply by ${{parameters.{named}}}" : $"put {product} in place of {parameter} in the model";
        throw text.Place.Refuse($"{parameter} = {Spelling.Show(text.Text)} may be {product} or {Tidy(number)}, since {named} is a parameter. "
            + $"Write {Tidy(number)}, or {remedy}.");
    }

    /// <summary>1.000 is a fair way to write a real number, so it gets only a note, and only where thousands are usual.</summary>
    public static void Note(IEnumerable<HoconValue> values, Parameter parameter, Problems problems)
    {
        if (parameter is RealParameter { Default: >= 100 } && values.OfType<HoconText>().FirstOrDefault(value => IsThousands(value.Text, parameter)) is { } first)
            problems.Note(first.Place, $"{parameter} = {first.Text} is read as {Tidy(first.Text)}. If you mean {WithoutGrouping(first.Text)}, write that.");
    }

    /// <summary>To HOCON, 80//2 is 80 and a comment. To Python it is 40. `size = 128 // 64` is more likely an earlier value.</summary>
    /// <param name="written">The value before the scanner's `//`, with the space after it.</param>
    public static void CheckComment(HoconScanner scanner, string written, List<string> notes)
    {
        if (scanner.Match(Division) is not { Success: true } comment || Arithmetic.Evaluate(comment.Groups["divisor"].Value) is not (>= 1 and var divisor)) return;
        var (value, dividend) = (written.TrimEnd(), Arithmetic.Evaluate(written));
        if (dividend is null ? !value.Contains("${") : dividend < divisor) return;
        var isTight = value == written && !char.IsWhiteSpace(comment.Value[2]);
        if (isTight || divisor <= Math.Max(10, (dividend ?? 0) / divisor))
            throw scanner.Place.Refuse($"// starts a comment, so {Spelling.Quote(comment.Value)} would be ignored. Write / to divide, or # for a comment.");
        notes.Add($"{scanner.Place}: {Spelling.Quote(comment.Value)} is a comment, and the value is {Spelling.Show(value)}.");
    }

    public static BadInputException OfSeparator(Place place, string name, string text)
    {
        var withPoint = text.EndsWith(",000", StringComparison.Ordinal) ? "" : text.Replace(',', '.');
        var readings = new[] { WithoutGrouping(text), withPoint }.Where(reading => reading is not null && Scalars.IsPlainNumber(reading)).ToList();
        return place.Refuse($"{name} = {Spelling.Show(text)} is not one number, which has neither a decimal comma nor a thousands separator. "
            + $"Write {(readings.Count == 0 ? "decimals with a point" : string.Join(" or ", readings))}. A list needs [ ], and a space after every comma.");
    }

    /// <summary>10000 for 10,000, 10.000 or 10 000; null if the digits are not in such groups.</summary>
    public static string? WithoutGrouping(string text) => Grouped.Match(text) is { Success: true } match
        ? string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit)) + match.Groups["fraction"].Value.Replace(',', '.')
        : null;

    private static bool IsThousands(string text, Parameter parameter) =>
        WithoutGrouping(text) is { } whole && parameter.Refuse(double.Parse(whole, CultureInfo.InvariantCulture)) is null;

    private static string Tidy(string number) => Parameter.FormatNumber(double.Parse(number, CultureInfo.InvariantCulture));

    /// <summary>The point of 10.000 or 2.500 within a longer text.</summary>
    [GeneratedRegex(@"(?<=(?<![0-9.])[1-9][0-9]{0,2})\.(?=[0-9]00(?![\w.]))")]
    public static partial Regex RoundThousands { get; }

    [GeneratedRegex(@"\A(?<whole>[1-9][0-9]{0,2}(?<mark>[,.\s])[0-9]{3}(?:\k<mark>[0-9]{3})*)(?<fraction>(?!\k<mark>)[.,][0-9]+)?\z")]
    private static partial Regex Grouped { get; }

    [GeneratedRegex(@"\A[-+]?[0-9]+(?:(?:[,.\s]|, )[0-9]+)+\z")]
    private static partial Regex SeparatedDigits { get; }

    [GeneratedRegex(@"\A(?<side>[5-9]|[1-9][0-9]+)(?:(?: *[xX×*] *\k<side>)+| *(?:\^|\*\*) *[23]|[²³])\z")]
    private static partial Regex Lattice { get; }

    [GeneratedRegex(@"(?<=[0-9.])[kKM]\b")]
    public static partial Regex Suffix { get; }

    /// <summary>A comment that holds only arithmetic, up to what could follow a value.</summary>
    [GeneratedRegex("""
        \G//[ \t]*(?<divisor>[0-9][0-9_.e]{0,20})(?:[ \t]*(?:[-+*]|//?)[ \t]*[0-9][0-9.]{0,20}){0,5}
        (?=[ \t]*(?:$|[\#;\])}]|,[ \t]*(?:$|[0-9]|["']?[\w.]{1,60}["']?[ \t]*[=:])))
        """, RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Division { get; }
}
