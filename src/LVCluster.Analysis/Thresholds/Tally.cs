namespace LVCluster.Analysis;

/// <summary>The runs at one value of the threshold's axis.</summary>
/// <param name="Replicas">The replica of each run, ascending.</param>
/// <param name="Votes">For each run: 1 if the species survived (or the flag held), −1 if not, 0 if the run does not say.</param>
internal readonly record struct Tally(double X, ReadOnlyMemory<int> Replicas, ReadOnlyMemory<sbyte> Votes)
{
    public int Ayes { get; } = Votes.Span.Count((sbyte)1);

    public int Noes { get; } = Votes.Span.Count((sbyte)-1);

    public int Count => Ayes + Noes;

    /// <summary>Positive where the fraction is above one half.</summary>
    public int Lead => Ayes - Noes;

    public bool IsMixed => Ayes > 0 && Noes > 0;

    public Resampler Resampler { get; init; } = Resampler.OfReplicas;
}

/// <summary>A place where the fraction passes one half.</summary>
/// <param name="Place">Without ends where the runs are too few for an interval.</param>
internal readonly record struct Crossing(bool IsRising, Estimate Place)
{
    /// <summary>Where a search goes on: the interval, or else a rough stretch that claims no confidence.</summary>
    public (double Low, double High) Span { get; init; } = (Place.Low, Place.High);

    public bool HasInterval => !double.IsNaN(Place.Low);

    public double Width => Span.High - Span.Low;

    /// <summary>Null unless the start decides where it lies.</summary>
    public FirstCrash? Crash { get; init; }
}

/// <summary>What the runs along one line of the grid show.</summary>
/// <param name="Side">Whether the fraction starts above (1) or below (−1) one half; 0 if the runs do not say.</param>
/// <param name="Doubts">Values away from any crossing where the fraction reaches one half, but no further than noise could take it.</param>
internal sealed record Reading(int Side, Crossing[] Crossings, double[] Doubts)
{
    public static Reading Nothing { get; } = new(0, [], []);

    /// <summary>Null unless the line has no crossing, and the start keeps it below one half.</summary>
    public FirstCrash? Crash { get; init; }
}
