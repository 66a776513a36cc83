namespace LVCluster.Models;

/// <summary>As <see cref="PortableMath"/>: from IEEE arithmetic alone, so the same on every machine.</summary>
internal static class Trigonometry
{
    // π / 2 in two pieces.
    private const double QuarterTurn = 1.5707963267948966, RestOfQuarterTurn = 6.123233995736766e-17;

    /// <summary>Beyond this, neighbouring numbers are a good part of a turn apart.</summary>
    private const double LargestAngle = 1e15;

    /// <summary>Of a Taylor series, which then reaches rounding error for numbers up to 1.</summary>
    private const int HighestOrder = 20;

    public static double Sin(double x) => Wave(x, quarterTurnsAhead: 0);

    public static double Cos(double x) => Wave(x, quarterTurnsAhead: 1);

    public static double Tanh(double x) => Math.Abs(x) < 1
        ? x * Series(x * x, lowestOrder: 1) / Series(x * x, lowestOrder: 0)
        : Math.CopySign(1 - 2 / (PortableMath.Exp(2 * Math.Abs(x)) + 1), x);

    private static double Wave(double x, int quarterTurnsAhead)
    {
        if (!(Math.Abs(x) < LargestAngle)) return double.NaN;
        var quarterTurns = Math.Round(x / QuarterTurn);
        var rest = Math.FusedMultiplyAdd(-quarterTurns, QuarterTurn, x) - quarterTurns * RestOfQuarterTurn;
        var quadrant = ((long)quarterTurns + quarterTurnsAhead) & 3;
        var size = quadrant % 2 == 0 ? rest * Series(-rest * rest, lowestOrder: 1) : Series(-rest * rest, lowestOrder: 0);
        return quadrant < 2 ? size : -size;
    }

    /// <summary>The sum of squareⁿ / (2n + lowestOrder)!.</summary>
    private static double Series(double square, int lowestOrder)
    {
        double sum = 1;
        for (var order = HighestOrder + lowestOrder; order > 1; order -= 2) sum = 1 + sum * square / (order * (order - 1));
        return sum;
    }
}
