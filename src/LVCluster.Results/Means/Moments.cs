using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Results;

/// <summary>Count, sum and sum of squares of the finite values of one cell over replicas.</summary>
internal readonly record struct Moments(long Count, ExactSum Sum, ExactSum Squares)
{
    public double Mean => Count == 0 ? double.NaN : Sum.Over(Count);

    /// <summary>The variance of the values, over their number.</summary>
    public double VarianceOverCount => Count < 2
        ? double.NaN
        : (ExactSum.Of(Count) * Squares - Sum * Sum).Over(new BigInteger(Count) * Count * (Count - 1));

    /// <summary>The sum of these values' distances from the mean of others.</summary>
    public double DeviationFrom(Moments others) =>
        others.Count == 0 ? 0 : (ExactSum.Of(others.Count) * Sum - ExactSum.Of(Count) * others.Sum).Over(others.Count);

    public static Moments Of(double value)
    {
        if (!double.IsFinite(value)) return default;
        var exact = ExactSum.Of(value);
        return new Moments(1, exact, exact * exact);
    }

    public static Moments Parse(string text)
    {
        var (first, last) = (text.IndexOf(' ', StringComparison.Ordinal), text.LastIndexOf(' '));
        return new Moments(
            long.Parse(text.AsSpan(0, first), CultureInfo.InvariantCulture), ExactSum.Parse(text.AsSpan()[(first + 1)..last]), ExactSum.Parse(text.AsSpan(last + 1)));
    }

    public static Moments operator +(Moments a, Moments b) => new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares);

    public override string ToString()
    {
        var text = new DefaultInterpolatedStringHandler(0, 0, CultureInfo.InvariantCulture, stackalloc char[128]);
        text.AppendFormatted(Count);
        text.AppendLiteral(" ");
        Sum.AppendTo(ref text);
        text.AppendLiteral(" ");
        Squares.AppendTo(ref text);
        return text.ToStringAndClear();
    }
}
