using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>To HOCON, 80//2 is 80 and a comment. To Python it is 40.</summary>
internal static partial class FloorDivision
{
    /// <summary>Called at a `//` that follows a value.</summary>
    /// <param name="written">The value, with the space after it.</param>
    public static void Check(HoconScanner scanner, Place place, int column, string written, List<string> notes)
    {
        if (scanner.Match(ArithmeticComment) is not { Success: true } comment) return;
        if (Arithmetic.Evaluate(comment.Groups["divisor"].Value) is not { } divisor || divisor < 1) return;
        var value = written.TrimEnd();
        var dividend = Arithmetic.Evaluate(value);
        if (dividend is null ? !value.Contains("${") : dividend < divisor) return;

        // `size = 128 // 64` is more likely an earlier value, kept as a comment.
        var quotient = dividend is { } known ? Math.Floor(known / divisor) : 0;
        var isTight = value == written && !char.IsWhiteSpace(comment.Value[2]);
        if (!isTight && divisor > Math.Max(10, quotient))
        {
            notes.Add($"{place}: {Spelling.Quote(comment.Value)} is a comment, and the value is {Spelling.Show(value)}.");
            return;
        }

        var isSum = value.Contains('+') || value.Contains(" - ");
        var divided = (dividend is null || isSum ? $"{value} / {divisor}" : Arithmetic.Format(quotient)) + comment.Groups["rest"].Value;
        string[] readings = comment.Groups["last"].Success ? [divided, $"{value} # {comment.Value[2..].Trim()}"] : [divided];
        var cause = $"// starts a comment, so {Spelling.Quote(comment.Value)} would be ignored.";
        throw new Doubt(place, column, written + comment.Value, cause, readings).Refusal();
    }

    /// <summary>A comment that holds only arithmetic, up to what could follow a value.</summary>
    [GeneratedRegex("""
        \G//[ \t]*(?<divisor>[0-9][0-9_.e]{0,20})(?<rest>(?:[ \t]*(?:[-+*]|//?)[ \t]*[0-9][0-9.]{0,20}){0,5})
        (?=[ \t]*(?:(?<last>$|\#)|[;\])}]|,[ \t]*(?:$|[0-9]|["']?[\w.]{1,60}["']?[ \t]*[=:])))
        """, RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex ArithmeticComment { get; }
}
