using System.Globalization;
using System.Text.RegularExpressions;
using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>Numbers as other languages and print write them, and sums of them. It computes in decimals, so 3 * 0.1 is 0.3.</summary>
internal sealed partial class Arithmetic
{
    private const int LongestText = 100;
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", Lowered = "0123456789-+";

    private readonly string text;
    private int position;

    private Arithmetic(string text) => this.text = text;

    /// <summary>The number as a sweep file writes it; null if the text is none, or cannot be computed exactly enough.</summary>
    public static string? AsPlainNumber(string text)
    {
        if (Scalars.IsPlainNumber(text)) return text;
        if (text.Length > LongestText) return null;
        var plain = InPlainSigns(text);
        if (Scalars.IsPlainNumber(plain)) return plain;
        var reader = new Arithmetic(plain);
        return reader.Sum() is { } value && reader.position == plain.Length ? Format(value) : null;
    }

    public static decimal? Evaluate(string text) => AsPlainNumber(text) is { } plain ? Exactly(plain) : null;

    public static string Format(decimal number) => number.ToString("0.############################", CultureInfo.InvariantCulture);

    public static decimal? Power(decimal? root, decimal? power)
    {
        if (root is not { } number || power is not { } exponent || Math.Abs(exponent) > 100) return null;
        if (exponent % 1 != 0)
        {
            if (number <= 0) return null;
            return Exactly(Parameter.FormatNumber(Ranges.Tidy(PortableMath.Exp((double)exponent * PortableMath.Log((double)number)))));
        }
        var product = Enumerable.Repeat(number, (int)Math.Abs(exponent)).Aggregate((decimal?)1, (sofar, factor) => Multiply(sofar, factor));
        return exponent < 0 ? Divide(1, product) : product;
    }

    private static string InPlainSigns(string text)
    {
        text = text.Trim().Replace('−', '-').Replace('–', '-').Replace("**", "^");
        text = Superscript.Replace(text, raised => "^" + string.Concat(raised.Value.Select(letter => Lowered[Raised.IndexOf(letter)])));
        text = Decoration.Replace(Times.Replace(text, "*"), "");
        return Exponent.Replace(text, mark => mark.Value switch { "k" or "K" => "e3", "M" => "e6", _ => "e" });
    }

    private decimal? Sum()
    {
        var sum = Product();
        while (Take(PlusOrMinus) is { } sign) sum = sign.Contains('+') ? sum + Product() : sum - Product();
        return sum;
    }

    private decimal? Product()
    {
        var product = Signed();
        while (Take(TimesOrOver) is { } sign) product = sign.Contains('*') ? Multiply(product, Signed()) : Divide(product, Signed());
        return product;
    }

    /// <summary>2^3^2 stays unread, since MATLAB and Python differ on it.</summary>
    private decimal? Signed()
    {
        var sign = Sign();
        var root = Operand();
        return sign * (Take(Caret) is null ? root : Power(root, Sign() * Operand()));
    }

    private int Sign()
    {
        if (position == text.Length || text[position] is not ('-' or '+')) return 1;
        return text[position++] == '-' ? -1 : 1;
    }

    private decimal? Operand()
    {
        if (Take(Numeral) is { } numeral) return Exactly(numeral);
        if (Take(Opening) is not { } opening) return null;
        var inner = Sum();
        var wouldBeCut = opening.StartsWith("int", StringComparison.Ordinal) && inner % 1 != 0;
        return Take(Closing) is null || wouldBeCut ? null : inner;
    }

    private string? Take(Regex pattern)
    {
        var match = pattern.Match(text, position);
        position += match.Length;
        return match.Success ? match.Value : null;
    }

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

    [GeneratedRegex($"[{Raised}]+")]
    private static partial Regex Superscript { get; }

    [GeneratedRegex(@"[×·⋅](?= *10\^)|×|x(?= *10\^)")]
    private static partial Regex Times { get; }

    /// <summary>10_000, 10'000, 100L, 0.5f and 0.5_dp. Not 0.125_8, which is 0.1258 to Python and 0.125 to Fortran.</summary>
    [GeneratedRegex(@"(?<=[0-9])(?:_(?![48]\b)(?=[0-9])|['’](?=[0-9]{3}(?![0-9]))|[Lf]\b)|(?<=[0-9.])_(?i:[dsw]p|real32|real64)\b")]
    private static partial Regex Decoration { get; }

    [GeneratedRegex(@"(?<=[0-9.])(?:[dD](?=[-+]?[0-9])|[kKM]\b)")]
    private static partial Regex Exponent { get; }

    [GeneratedRegex(@"\G(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")]
    private static partial Regex Numeral { get; }

    /// <summary>A minus needs its spaces, since 1-5 may be a range and 10-3 a power. 1 +- 2 is no sum either.</summary>
    [GeneratedRegex(@"\G(?> *\+ *| +- +)(?![-+])")]
    private static partial Regex PlusOrMinus { get; }

    [GeneratedRegex(@"\G *[*/] *")]
    private static partial Regex TimesOrOver { get; }

    [GeneratedRegex(@"\G *\^ *")]
    private static partial Regex Caret { get; }

    [GeneratedRegex(@"\G(?:int|float)?\( *")]
    private static partial Regex Opening { get; }

    [GeneratedRegex(@"\G *\)")]
    private static partial Regex Closing { get; }
}
