namespace LVCluster.Models.Reactions;

/// <summary>The values that a formula can take while its inputs stay within theirs. Both ends are NaN if it has none.</summary>
/// <param name="IsWhole">Whether they are counts.</param>
internal readonly record struct Interval(double Low, double High, bool IsWhole = false)
{
    private static readonly Interval Everything = new(double.NegativeInfinity, double.PositiveInfinity), None = new(double.NaN, double.NaN);

    public bool IsPoint => Low == High;

    public double Middle => IsWhole ? Math.Floor(Low / 2 + High / 2) : Low / 2 + High / 2;

    private bool HasZeroWithin => Low < 0 && High > 0;

    public static Interval Of(Function function, Interval a, Interval b)
    {
        if (a.IsPoint && b.IsPoint) return None.With(function, a, a.Low, b, b.Low);
        switch (function.Course)
        {
            case Course.Wave:
                var (middle, reach) = (function.Apply(Amount.Of(a.Middle), default).Value, (a.High - a.Low) / 2);
                return reach < 2 ? new(Math.Max(-1, middle - reach), Math.Min(1, middle + reach)) : new(-1, 1);
            case Course.Test:
                return new(0, 1, IsWhole: true);
            case Course.Quotient when b.HasZeroWithin || (b.High == 0 && b.Low < 0):
            case Course.Power when a.Low < 0 && (!b.IsPoint || (b.Low < 0 && a.High >= 0)):
                return Everything;
            default:
                // On either side of zero it rises or falls with each argument, so its extremes are among these.
                var found = None;
                foreach (var x in (ReadOnlySpan<double>)[a.Low, a.High, a.HasZeroWithin ? 0 : a.Low])
                    found = found.With(function, a, x, b, b.Low).With(function, a, x, b, b.High);
                return found;
        }
    }

    public static Interval If(Interval test, Interval yes, Interval no) => double.IsNaN(test.Low) ? None
        : test.Low > 0 || test.High < 0 ? yes
        : test.IsPoint ? no
        : new(double.MinNumber(yes.Low, no.Low), double.MaxNumber(yes.High, no.High));

    public (Interval Lower, Interval Upper) Halves() => (this with { High = Middle }, this with { Low = IsWhole ? Middle + 1 : Middle });

    private Interval With(Function function, Interval a, double x, Interval b, double y)
    {
        var value = function.Apply(a.IsWhole ? Amount.Exact(x) : Amount.Of(x), b.IsWhole ? Amount.Exact(y) : Amount.Of(y)).Value + 0.0;
        return new(double.MinNumber(Low, value), double.MaxNumber(High, value));
    }
}
