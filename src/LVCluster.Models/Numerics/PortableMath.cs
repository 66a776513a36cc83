namespace LVCluster.Models;

/// <summary>
/// Logarithm and exponential from IEEE arithmetic alone, good to about two units in the last place. <see cref="Math"/>
/// calls the platform's C library, whose last bit differs between machines and would make a run depend on its worker.
/// </summary>
public static class PortableMath
{
    // ln 2 in two pieces, the first short enough that its products with exponents are exact.
    private const double Ln2High = 0.693147180369123816490, Ln2Low = 1.90821492927058770002e-10;

    public static double Log(double x)
    {
        if (!(x > 0) || double.IsPositiveInfinity(x)) return x == 0 ? double.NegativeInfinity : x > 0 ? x : double.NaN;
        if (double.IsSubnormal(x)) return Log(x * (1L << 54)) - 54 * (Ln2High + Ln2Low);

        const long RootHalfBits = 0x3FE6A09E667F3BCD;
        var bits = BitConverter.DoubleToInt64Bits(x);
        var exponent = (bits - RootHalfBits) >> 52;
        var mantissa = BitConverter.Int64BitsToDouble(bits - (exponent << 52));

        // ln m = 2 artanh s, with |s| < 0.172.
        double s = (mantissa - 1) / (mantissa + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
        var tail = 1.0 / 3 + z * (1.0 / 5) + z2 * (1.0 / 7 + z * (1.0 / 9))
            + z4 * (1.0 / 11 + z * (1.0 / 13) + z2 * (1.0 / 15 + z * (1.0 / 17)) + z4 * (1.0 / 19 + z * (1.0 / 21)));
        return exponent * Ln2High + (2 * s + (2 * s * z * tail + exponent * Ln2Low));
    }

    public static double Exp(double x)
    {
        if (!(Math.Abs(x) < 750)) return x > 0 ? double.PositiveInfinity : x < 0 ? 0 : x;

        var exponent = Math.Round(x * 1.4426950408889634);
        double r = x - exponent * Ln2High - exponent * Ln2Low, r2 = r * r, r4 = r2 * r2;
        var tail = 1.0 / 2 + r * (1.0 / 6) + r2 * (1.0 / 24 + r * (1.0 / 120))
            + r4 * (1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40320 + r * (1.0 / 362880))
            + r4 * (1.0 / 3628800 + r * (1.0 / 39916800) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800))));
        var mantissa = 1 + (r + r2 * tail);
        return Math.Abs(x) < 700
            ? mantissa * BitConverter.Int64BitsToDouble(((long)exponent + 1023) << 52)
            : Math.ScaleB(mantissa, (int)exponent);
    }
}
