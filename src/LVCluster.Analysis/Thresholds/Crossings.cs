using System.Numerics;

namespace LVCluster.Analysis;

/// <summary>
/// Locates the crossing between each two phases of a line. It lies at the cut that leaves the fewest runs on the wrong
/// side, which is where the best monotone fit passes one half; no shape is assumed for the curve.
/// </summary>
internal static class Crossings
{
    /// <summary>
    /// A resample that lies at one half over a stretch counts as all but this share at each end of it. With few
    /// replicas such ties are common: whole stretches would give 99% intervals, and their middles too little.
    /// </summary>
    private const double TieMargin = 1.0 / 6;

    /// <param name="tallies">Ascending along the axis.</param>
    public static Reading Find(IEnumerable<Tally> tallies, bool isExact, bool isLogarithmic = false)
    {
        var line = tallies.Where(tally => tally.Count > 0).ToArray();
        if (line.Length == 0) return Reading.Nothing;

        var phases = Phases.Of(line, isExact);
        if (phases.Count == 0) phases.Add(new Phase(line.Sum(tally => (long)tally.Lead) > 0 ? 1 : -1, 0, 0));
        phases[0] = phases[0] with { First = 0 };
        phases[^1] = phases[^1] with { Last = line.Length - 1 };

        var crossings = new Crossing[phases.Count - 1];
        for (var i = 0; i < crossings.Length; i++)
        {
            var (before, after) = (phases[i], phases[i + 1]);
            var first = i == 0 ? 0 : (before.First + before.Last) / 2;
            var last = i == crossings.Length - 1 ? after.Last : (after.First + after.Last + 1) / 2;
            var crossing = Locate(line.AsSpan(first..(last + 1)), after.Side, isLogarithmic);
            crossings[i] = isExact || Across(line, crossing).All(tally => tally.Resampler.CanHalve(tally.Count)) ? crossing : WithoutInterval(crossing);
        }

        var doubts =
            from phase in phases
            from tally in new ArraySegment<Tally>(line, phase.First, phase.Last - phase.First + 1)
            where tally.Lead * phase.Side <= 0
            where !crossings.Any(crossing => tally.X >= crossing.Span.Low && tally.X <= crossing.Span.High)
            select tally.X;
        return new Reading(phases[0].Side, crossings, [.. doubts]);
    }

    /// <summary>For a line that lacks runs: only the crossings that have an interval with no value missing inside it.</summary>
    /// <param name="tallies">Ascending, with empty ones where runs are missing.</param>
    public static Reading FindInPart(Tally[] tallies, bool isExact, bool isLogarithmic)
    {
        var reading = Find(tallies, isExact, isLogarithmic);
        var shown = Array.FindAll(reading.Crossings, crossing =>
            crossing.HasInterval && !Array.Exists(tallies, tally => tally.Count == 0 && tally.X > crossing.Span.Low && tally.X < crossing.Span.High));
        return shown.Length == 0 ? Reading.Nothing : reading with { Crossings = shown };
    }

    /// <summary>Those inside a crossing's span, and the nearest one at or beyond each end.</summary>
    public static ArraySegment<Tally> Across(Tally[] line, Crossing crossing)
    {
        var first = Array.FindLastIndex(line, tally => tally.X <= crossing.Span.Low);
        return new(line, first, Array.FindIndex(line, tally => tally.X >= crossing.Span.High) - first + 1);
    }

    /// <param name="line">Ascending, with the stretch that is this crossing's alone.</param>
    public static Resamples ResamplesOf(Crossing crossing, Tally[] line, bool isLogarithmic)
    {
        var (window, value) = (Array.FindAll(line, tally => tally.Count > 0), crossing.Place.Value);
        var halves = window[0].Resampler.OfHalves(ReplicasIn(window), Locator(window, crossing.IsRising ? 1 : -1, isLogarithmic));
        return new(halves, (window.LastOrDefault(tally => tally.X < value, window[0]).X, window.FirstOrDefault(tally => tally.X > value, window[^1]).X));
    }

    public static Crossing WithoutInterval(Crossing crossing) => crossing with { Place = Estimate.Unknown with { Value = crossing.Place.Value } };

    /// <param name="direction">1 if the fraction rises across the window, −1 if it falls.</param>
    private static Crossing Locate(ReadOnlySpan<Tally> window, int direction, bool isLogarithmic)
    {
        // No cut is ever best among points where every run agrees with its phase.
        while (window.Length > 2 && IsUnanimous(window[0], -direction) && IsUnanimous(window[1], -direction)) window = window[1..];
        while (window.Length > 2 && IsUnanimous(window[^1], direction) && IsUnanimous(window[^2], direction)) window = window[..^1];

        var (leads, counts) = (new int[window.Length], new int[window.Length]);
        for (var i = 0; i < leads.Length; i++) (leads[i], counts[i]) = (direction * window[i].Lead, window[i].Count);
        var (below, above) = Bracket(leads);
        var value = above - below > 1
            ? Between(window[below + 1].X, window[above - 1].X, 0.5, isLogarithmic)
            : Between(window[below].X, window[above].X, ShareOfGap(leads, counts, below), isLogarithmic);

        // The interval always takes in the values on either side: between them, the runs say nothing.
        var (low, high) = window.Length > 2 && Resampler.OfReplicas.CanHalve(counts.Max())
            ? window[0].Resampler.Halve(ReplicasIn(window.ToArray()), Locator(window.ToArray(), direction, isLogarithmic))
            : (window[0].X, window[^1].X);
        return new Crossing(direction > 0, new Estimate(value, Math.Min(low, window[below].X), Math.Max(high, window[above].X)));
    }

    private static bool IsUnanimous(in Tally tally, int side) => tally.Lead == side * tally.Count;

    /// <summary>The points on either side of the best cut, or of all the best cuts where several tie.</summary>
    private static (int Below, int Above) Bracket(ReadOnlySpan<int> leads)
    {
        long sum = 0, least = long.MaxValue;
        int below = 0, above = 1;
        for (var i = 0; i < leads.Length - 1; i++)
        {
            sum += leads[i];
            if (sum < least) (least, below) = (sum, i);
            if (sum == least) above = i + 1;
        }
        return (below, above);
    }

    private static int ReplicasIn(Tally[] window) => window.Max(tally => tally.Replicas.Span[^1]) + 1;

    private static Func<ulong[], (double Low, double High)> Locator(Tally[] window, int direction, bool isLogarithmic)
    {
        var votes = Array.ConvertAll(window, tally => AsBits(tally));
        var (leads, counts) = (new int[window.Length], new int[window.Length]);
        return kept =>
        {
            for (var i = 0; i < votes.Length; i++)
            {
                var (words, ayes, noes) = (votes[i], 0, 0);
                for (var word = 0; word < words.Length; word++)
                {
                    ayes += BitOperations.PopCount(words[word].Ayes & kept[word]);
                    noes += BitOperations.PopCount(words[word].Noes & kept[word]);
                }
                (leads[i], counts[i]) = (direction * (ayes - noes), ayes + noes);
            }
            var (below, above) = Bracket(leads);
            var share = above - below > 1 ? TieMargin : ShareOfGap(leads, counts, below);
            var low = Between(window[below].X, window[above].X, share, isLogarithmic);
            return (low, above - below > 1 ? Between(window[below].X, window[above].X, 1 - share, isLogarithmic) : low);
        };
    }

    private static (ulong Ayes, ulong Noes)[] AsBits(in Tally tally)
    {
        var replicas = tally.Replicas.Span;
        var words = new (ulong Ayes, ulong Noes)[replicas[^1] / 64 + 1];
        for (var run = 0; run < replicas.Length; run++)
        {
            var vote = tally.Votes.Span[run];
            if (vote > 0) words[replicas[run] / 64].Ayes |= 1UL << replicas[run];
            if (vote < 0) words[replicas[run] / 64].Noes |= 1UL << replicas[run];
        }
        return words;
    }

    /// <summary>How far across the gap after point <paramref name="below"/> the monotone fit passes one half.</summary>
    private static double ShareOfGap(int[] leads, int[] counts, int below)
    {
        double left = -1, right = 1, lead = 0, count = 0;
        for (var i = below; i >= 0; i--) left = Math.Max(left, (lead += leads[i]) / Math.Max(1, count += counts[i]));
        (lead, count) = (0, 0);
        for (var i = below + 1; i < leads.Length; i++) right = Math.Min(right, (lead += leads[i]) / Math.Max(1, count += counts[i]));
        return right > left ? Math.Clamp(left / (left - right), 0, 1) : 0.5;
    }

    private static double Between(double from, double to, double share, bool isLogarithmic)
    {
        var value = isLogarithmic && from > 0 ? from * PortableMath.Exp(share * PortableMath.Log(to / from)) : from + share * (to - from);
        return Math.Clamp(value, from, to);
    }
}
