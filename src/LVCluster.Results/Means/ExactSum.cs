using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Results;

/// <summary>Mantissa × 2^Exponent, without rounding. Sums of these do not depend on the order of their terms.</summary>
internal readonly record struct ExactSum(BigInteger Mantissa, int Exponent)
{
    public static ExactSum Of(double value)
    {
        if (value == 0) return default;
        var exponent = Math.ILogB(value) - 52;
        var mantissa = (long)Math.ScaleB(value, -exponent);
        var zeros = BitOperations.TrailingZeroCount(mantissa);
        return new ExactSum(mantissa >> zeros, exponent + zeros);
    }

    public static ExactSum Parse(ReadOnlySpan<char> text)
    {
        var split = text.IndexOf('p');
        var digits = text[..split];
        // The first digit carries the sign, as in two's complement.
        var mantissa = digits is [< '8', ..] and { Length: <= 16 }
            ? long.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture)
            : BigInteger.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return new ExactSum(mantissa, int.Parse(text[(split + 1)..], CultureInfo.InvariantCulture));
    }

    public static ExactSum operator +(ExactSum a, ExactSum b) =>
        a.Mantissa.IsZero ? b
        : b.Mantissa.IsZero ? a
        : a.Exponent <= b.Exponent ? new(a.Mantissa + (b.Mantissa << (b.Exponent - a.Exponent)), a.Exponent)
        : b + a;

    public static ExactSum operator -(ExactSum a, ExactSum b) => a + b with { Mantissa = -b.Mantissa };

    public static ExactSum operator *(ExactSum a, ExactSum b) => new(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    /// <summary>The quotient as a double. It depends on the value alone, not on how mantissa and exponent share it.</summary>
    public double Over(BigInteger divisor)
    {
        if (Mantissa.IsZero) return 0;
        var magnitude = BigInteger.Abs(Mantissa);
        var shift = (int)(61 + divisor.GetBitLength() - magnitude.GetBitLength());
        return Mantissa.Sign * Math.ScaleB((long)((magnitude << shift) / divisor), Exponent - shift);
    }

    public void AppendTo(ref DefaultInterpolatedStringHandler text)
    {
        if (Mantissa.Sign < 0 || Mantissa > long.MaxValue) text.AppendFormatted(Mantissa, "x");
        else
        {
            var small = (long)Mantissa;
            if (small > 0 && long.Log2(small) % 4 == 3) text.AppendLiteral("0");
            text.AppendFormatted(small, "x");
        }
        text.AppendLiteral("p");
        text.AppendFormatted(Exponent);
    }
}
