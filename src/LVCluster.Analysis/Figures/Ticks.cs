using ScottPlot.TickGenerators;

namespace LVCluster.Analysis;

internal static class Ticks
{
    private const int MostLabels = 16;

    /// <summary>For an axis from one projected value to another.</summary>
    /// <param name="leastGap">Between two labels along it, where room is short.</param>
    public static ScottPlot.ITickGenerator Of(Scale scale, double from, double to, double leastGap = 0)
    {
        if (scale.Labels is { } labels)
        {
            var named = new NumericManual();
            var every = Math.Max((int)Math.Ceiling(leastGap), (labels.Count + MostLabels - 1) / MostLabels);
            for (var i = 0; i < labels.Count; i += every) named.AddMajor(i, labels[i]);
            return named;
        }
        return scale.IsLog ? Logarithmic(from, to, leastGap) : Linear(to - from);
    }

    /// <summary>ScottPlot makes room for a colour bar's numbers before it knows the bar's height, so they must not depend on that.</summary>
    public static NumericManual OfColourBar(double from, double to)
    {
        const int LeastIntervals = 4;
        var (ticks, widest) = (new NumericManual(), (to - from) / LeastIntervals);
        var decade = Math.Pow(10, Math.Floor(Math.Log10(widest)));
        var interval = decade * (widest / decade) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
        for (var multiple = (long)Math.Ceiling(from / interval); multiple <= to / interval; multiple++)
            ticks.AddMajor(multiple * interval, Label(multiple * interval));
        return ticks;
    }

    private static NumericAutomatic Linear(double span)
    {
        var roundingError = 1e-9 * span;
        return new() { LabelFormatter = value => Label(Math.Abs(value) < roundingError ? 0 : value), MinimumTickSpacing = 36 };
    }

    private static NumericManual Logarithmic(double from, double to, double leastGap)
    {
        var (ticks, decades) = (new NumericManual(), to - from);
        var decadesPerLabel = (int)Math.Ceiling(decades / 8);
        var (hasRoomWithinDecades, lastLabelled) = (decades < 3.2 && leastGap < Math.Log10(2), double.NegativeInfinity);
        for (var decade = (int)Math.Floor(from); decade <= to; decade++)
        {
            // Within half a decade the whole multiples are too few to read values from.
            for (var tenths = 10; tenths < 100; tenths += decades < 0.15 ? 1 : decades < 0.5 ? 5 : 10)
            {
                var isLabelled = decades < 1 || (hasRoomWithinDecades ? tenths is 10 or 20 or 50 : tenths == 10 && decade % decadesPerLabel == 0);
                var place = decade + Math.Log10(tenths / 10.0);
                isLabelled &= place >= from - 1e-9 && place - lastLabelled >= leastGap;
                if (isLabelled) lastLabelled = place;
                if (isLabelled) ticks.AddMajor(place, decades < 3.2 ? Label(Math.Pow(10, place)) : PowerOfTen(decade));
                else if (decades < 10 || tenths == 10) ticks.AddMinor(place);
            }
        }
        return ticks;
    }

    private static string Label(double value) => Words.Number(value, 10).Replace("e-0", "e-", StringComparison.Ordinal).Replace('-', '−');

    private static string PowerOfTen(int exponent) =>
        "10" + string.Concat(Words.Number(exponent).Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
}
