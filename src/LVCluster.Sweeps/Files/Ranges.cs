using System.Collections.ObjectModel;
using System.Globalization;

namespace LVCluster.Sweeps;

/// <summary>Values that came from a range and remember how to write it, so that a long one stays short in sweep.conf.</summary>
internal sealed class RangeOf<T>(IList<T> values, string written) : ReadOnlyCollection<T>(values)
{
    public string Written => written;

    public RangeOf<TOther> As<TOther>(Func<T, TOther> convert) => new([.. this.Select(convert)], written);
}

/// <summary>The values of ranges: distinct, ascending, and the same on every platform.</summary>
internal static class Ranges
{
    /// <summary>Few enough digits that 0.01 comes out as 0.01, and independent of the count, so that a finer range meets a coarser one.</summary>
    private const string TwelveDigits = "e11";

    public static RangeOf<double> ByStep(decimal from, decimal to, decimal step, int count) => new(
        Ascending(Enumerable.Range(0, count).Select(index => Scalars.ToDouble(from + index * step))),
        FormattableString.Invariant($"{{ from = {from:G29}, to = {to:G29}, step = {step:G29} }}"));

    public static RangeOf<double> ByCount(double from, double to, int count, bool isLogarithmic, bool isWhole)
    {
        var (low, high) = (Math.Min(from, to), Math.Max(from, to));
        var values = Enumerable.Range(0, count).Select(index =>
        {
            if (index == 0 || index == count - 1) return index == 0 ? low : high;
            var value = Tidy(isLogarithmic ? Geometric(low, high, index / (count - 1.0)) : Linear(low, high, index, count - 1));
            return Math.Clamp(isWhole ? Math.Round(value, MidpointRounding.AwayFromZero) : value, low, high);
        });
        var ends = $"from = {Parameter.FormatNumber(low)}, to = {Parameter.FormatNumber(high)}";
        return new RangeOf<double>(Ascending(values), $"{{ {ends}, count = {count}, scale = {(isLogarithmic ? "log" : "linear")} }}");
    }

    private static double[] Ascending(IEnumerable<double> values) => [.. values.Select(value => value + 0.0).Distinct().Order()];

    private static double Geometric(double low, double high, double fraction) =>
        PortableMath.Exp(PortableMath.Log(low) * (1 - fraction) + PortableMath.Log(high) * fraction);

    private static double Linear(double low, double high, int index, int intervals)
    {
        var common = (int)System.Numerics.BigInteger.GreatestCommonDivisor(index, intervals);
        (index, intervals) = (index / common, intervals / common);
        double below = low / intervals * (intervals - index), above = high / intervals * index;

        // A range that passes through zero should hit it, not leave rounding dust there.
        return Math.Abs(below + above) < 1e-14 * Math.Abs(above) ? 0 : below + above;
    }

    public static double Tidy(double value) =>
        double.Parse(value.ToString(TwelveDigits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
