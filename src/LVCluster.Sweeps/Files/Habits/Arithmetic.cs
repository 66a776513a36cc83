using System.Globalization;
using System.Text.RegularExpressions;
using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>A value that is written as arithmetic. It is read as a rate is, but computed in decimals, so that 3 * 0.1 is 0.3.</summary>
internal static partial class Arithmetic
{
    private const int LongestText = 100;

    /// <summary>The number as a sweep file writes it; null if the text is none, or cannot be computed exactly enough.</summary>
    public static string? AsPlainNumber(string text)
    {
        if (Scalars.IsPlainNumber(text)) return text;
        if (text.Length > LongestText) return null;
        text = Decoration.Replace(text.Trim().Replace('−', '-').Replace('–', '-'),
            mark => mark.Value switch { "k" or "K" => "e3", "M" => "e6", "d" or "D" => "e", _ => "" });
        if (Scalars.IsPlainNumber(text)) return text;
        return !Unclear.IsMatch(text) && Parse(text) is { } expression && ValueOf(expression) is { } value ? Format(value) : null;
    }

    /// <summary>Whether it is a sum, product or the like, of numbers or names.</summary>
    public static bool IsFormula(string text) => Parse(text) is Expression.Operation;

    public static decimal? Evaluate(string text) => AsPlainNumber(text) is { } plain ? Exactly(plain) : null;

    public static string Format(decimal number) => number.ToString("0.############################", CultureInfo.InvariantCulture);

    public static bool BeginsWithPower(string text) => PowerSign.IsMatch(text);

    public static decimal? Power(decimal? root, decimal? power)
    {
        if (root is not { } number || power is not { } exponent || Math.Abs(exponent) > 100) return null;
        if (exponent % 1 != 0)
            return number > 0 ? Exactly(Parameter.FormatNumber(Ranges.Tidy(PortableMath.Exp((double)exponent * PortableMath.Log((double)number))))) : null;
        var product = Enumerable.Repeat(number, (int)Math.Abs(exponent)).Aggregate((decimal?)1, (sofar, factor) => Multiply(sofar, factor));
        return exponent < 0 ? Divide(1, product) : product;
    }

    private static Expression? Parse(string text)
    {
        try
        {
            return ExpressionParser.Parse(text, name => name, problem => new FormatException(problem));
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static decimal? ValueOf(Expression expression) => expression switch
    {
        Expression.Number number => Exactly(number.Digits),
        Expression.Negation negation => -ValueOf(negation.Operand),
        Expression.Operation { Terms: var (left, sign, right) } => sign switch
        {
            '+' => ValueOf(left) + ValueOf(right),
            '-' => ValueOf(left) - ValueOf(right),
            '*' => Multiply(ValueOf(left), ValueOf(right)),
            '/' => Divide(ValueOf(left), ValueOf(right)),
            _ => Power(ValueOf(left), ValueOf(right)),
        },
        _ => null,
    };

    private static decimal? Exactly(string numeral) =>
        decimal.TryParse(numeral, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? Checked(double.Parse(numeral, CultureInfo.InvariantCulture), () => number)
            : null;

    private static decimal? Multiply(decimal? a, decimal? b) => a is { } x && b is { } y ? Checked((double)x * (double)y, () => x * y) : null;

    /// <summary>Rounded towards zero, so that six steps of 1/6 do not pass 1.</summary>
    private static decimal? Divide(decimal? a, decimal? b) =>
        a is { } x && b is { } y && y != 0 ? Checked((double)x / (double)y, () => Math.Round(x / y, 27, MidpointRounding.ToZero)) : null;

    /// <summary>Null where a decimal would overflow or lose the digits that a double has.</summary>
    private static decimal? Checked(double roughly, Func<decimal> compute) =>
        Math.Abs(roughly) < 1e20 && compute() is var exact && Math.Abs((double)exact - roughly) <= 1e-15 * Math.Abs(roughly) ? exact : null;

    /// <summary>10_000, 100L, 1d-3, 10k and 2M. Not 0.125_8, which is 0.1258 to Python and 0.125 to Fortran.</summary>
    [GeneratedRegex(@"(?<=[0-9.])(?:_(?![48]\b)(?=[0-9])|[dD](?=[-+]?[0-9])|[LkKM]\b)")]
    private static partial Regex Decoration { get; }

    /// <summary>A minus needs its spaces, since 1-5 may be a range and 10-3 a power. 1 +- 2 is no sum either.</summary>
    [GeneratedRegex(@"[0-9.)](?:-| +-\S)|[-+] *[-+]")]
    private static partial Regex Unclear { get; }

    [GeneratedRegex(@"\A\s*(?:\^|\*\*|[⁰¹²³⁴-⁹⁻])")]
    private static partial Regex PowerSign { get; }
}
