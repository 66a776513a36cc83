using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace LVCluster.Models.Reactions;

/// <param name="Scale">The size of the numbers that it came from, to which its rounding error is proportional.</param>
internal readonly record struct Amount(double Value, double Scale)
{
    public static Amount Of(double value) => new(value, Math.Abs(value));

    /// <summary>A count or the answer to a test, which has no rounding error.</summary>
    public static Amount Exact(double value) => new(value, 0);
}

/// <summary>Where the extremes of a function lie, which <see cref="Interval"/> must know.</summary>
internal enum Course { AtEndsOrZero, Wave, Test, Quotient, Power }

/// <summary>What a sign or a function makes of one or two numbers. Each gives the same bits on every machine.</summary>
internal sealed class Function(Func<Amount, Amount, Amount> apply, Course course = Course.AtEndsOrZero)
{
    private const int LargestExactPower = 1024;

    /// <summary>A sum below this share of its terms is zero. The values of a range are rounded to 15 digits.</summary>
    private const double Rounding = 4e-15;

    public static Function Negate { get; } = new((a, _) => new(-a.Value, a.Scale));

    public static Function Not { get; } = new((a, _) => Answer(a.Value == 0, a.Value), Course.Test);

    public static IReadOnlyDictionary<string, Function> BySign { get; } = new Dictionary<string, Function>
    {
        ["+"] = new([MethodImpl(AggressiveInlining)] (a, b) => Tidy(a.Value + b.Value, a, b)),
        ["-"] = new([MethodImpl(AggressiveInlining)] (a, b) => Tidy(a.Value - b.Value, a, b)),
        ["*"] = new([MethodImpl(AggressiveInlining)] (a, b) => new(a.Value * b.Value, Math.Max(a.Scale * Math.Abs(b.Value), b.Scale * Math.Abs(a.Value)))),
        ["/"] = new([MethodImpl(AggressiveInlining)] (a, b) => new(a.Value / b.Value, Math.Max(a.Scale, b.Scale * Math.Abs(a.Value / b.Value)) / Math.Abs(b.Value)), Course.Quotient),
        ["^"] = new((a, b) => Amount.Of(Power(a.Value, b.Value)), Course.Power),
        ["<"] = Comparison(gap => gap < 0),
        ["<="] = Comparison(gap => gap <= 0),
        ["=="] = Comparison(gap => gap == 0, Course.Test),
        ["!="] = Comparison(gap => gap != 0, Course.Test),
        [">="] = Comparison(gap => gap >= 0),
        [">"] = Comparison(gap => gap > 0),
        ["and"] = new((a, b) => a.Value == 0 || b.Value == 0 ? Amount.Exact(0) : Answer(true, Math.Min(a.Value, b.Value)), Course.Test),
        ["or"] = new((a, b) => Math.Abs(a.Value) > 0 || Math.Abs(b.Value) > 0 ? Amount.Exact(1) : Answer(false, Math.Min(a.Value, b.Value)), Course.Test),
    };

    public static IReadOnlyDictionary<string, Function> OfOne { get; } = new Dictionary<string, Function>
    {
        ["sqrt"] = Plain(Math.Sqrt),
        ["exp"] = Plain(PortableMath.Exp),
        ["log"] = Plain(PortableMath.Log),
        ["log10"] = Plain(Log10),
        ["abs"] = new((a, _) => a with { Value = Math.Abs(a.Value) }),
        ["floor"] = new((a, _) => Amount.Exact(Math.Floor(a.Value + (double.IsFinite(a.Scale) ? Rounding * a.Scale : 0)))),
        ["sin"] = Plain(Trigonometry.Sin, Course.Wave),
        ["cos"] = Plain(Trigonometry.Cos, Course.Wave),
        ["tanh"] = Plain(Trigonometry.Tanh),
    };

    /// <summary>Those that take two numbers or more, a pair at a time.</summary>
    public static IReadOnlyDictionary<string, Function> OfMany { get; } = new Dictionary<string, Function>
    {
        ["min"] = new((a, b) => Amount.Of(Math.Min(a.Value, b.Value))),
        ["max"] = new((a, b) => Amount.Of(Math.Max(a.Value, b.Value))),
    };

    public Course Course => course;

    public Func<Amount, Amount, Amount> Body => apply;

    /// <summary>One that takes a single number ignores the second.</summary>
    public Amount Apply(Amount first, Amount second) => apply(first, second);

    public static Amount If(Amount test, Amount yes, Amount no) => double.IsNaN(test.Value) ? test : test.Value != 0 ? yes : no;

    private static Function Plain(Func<double, double> function, Course course = Course.AtEndsOrZero) => new((a, _) => Amount.Of(function(a.Value)), course);

    /// <summary>Numbers that differ only by rounding are equal.</summary>
    private static Function Comparison(Func<double, bool> holds, Course course = Course.AtEndsOrZero) => new((a, b) =>
    {
        var gap = a.Value == b.Value ? 0 : Tidy(a.Value - b.Value, a, b).Value;
        return Answer(holds(gap), gap);
    }, course);

    /// <summary>A test of what is not a number has no answer.</summary>
    private static Amount Answer(bool holds, double tested) => Amount.Exact(double.IsNaN(tested) ? double.NaN : holds ? 1 : 0);

    [MethodImpl(AggressiveInlining)]
    private static Amount Tidy(double sum, Amount a, Amount b)
    {
        var scale = Math.Max(a.Scale, b.Scale);
        return new(double.IsFinite(scale) && Math.Abs(sum) <= Rounding * scale ? 0 : sum, scale);
    }

    private static double Power(double root, double exponent)
    {
        if (!double.IsInteger(exponent) || Math.Abs(exponent) > LargestExactPower) return PortableMath.Exp(exponent * PortableMath.Log(root));
        double product = 1;
        for (var bits = (int)Math.Abs(exponent); bits > 0; bits >>= 1, root *= root)
            if (bits % 2 == 1) product *= root;
        return exponent < 0 ? 1 / product : product;
    }

    private static double Log10(double x)
    {
        const double Ln10 = 2.302585092994046;
        var logarithm = PortableMath.Log(x) / Ln10;
        return Power(10, Math.Round(logarithm)) == x ? Math.Round(logarithm) : logarithm;
    }
}
