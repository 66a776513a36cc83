namespace LVCluster.Models.Reactions;

/// <summary>When the seasons of a rule turn. They do so between steps.</summary>
internal sealed record Seasons(int Period, double LowFraction, bool IsRandom)
{
    /// <summary>In steps; 0 for a season that never comes.</summary>
    public (double Lean, double Rich) MeanLengths => IsRandom ? Calendar.AtLeastOneStep(Asked.Lean, Asked.Rich) : Calendar.MeanLengths;

    public Calendar Calendar => new(Period, LowFraction);

    private (double Lean, double Rich) Asked => (Period * LowFraction, Period * (1 - LowFraction));

    public bool Has(Season season) => (season == Season.Lean ? MeanLengths.Lean : MeanLengths.Rich) > 0;

    /// <param name="step">The steps that have been made.</param>
    /// <param name="previous">The season of the last of them.</param>
    /// <param name="draws">Of <see cref="Channel.Seasons"/>.</param>
    public Season After(int step, Season previous, Philox draws)
    {
        if (!IsRandom) return Calendar.IsLean(step) ? Season.Lean : Season.Rich;
        var (lean, rich) = MeanLengths;
        if (lean == 0) return Season.Rich;
        if (rich == 0 || step == 0) return Season.Lean;

        var uniform = (long)(draws.At((ulong)step).Low >> 11) * (1.0 / (1L << 53));
        return uniform * (previous == Season.Lean ? lean : rich) >= 1 ? previous : previous == Season.Lean ? Season.Rich : Season.Lean;
    }

    /// <summary>Whether a run would have another course if each season were rounded on its own: to whole steps, or if random, up to one.</summary>
    public bool DifferFromRounded(int steps) => IsRandom
        ? Math.Abs(MeanLengths.Lean - Math.Max(1, Asked.Lean)) + Math.Abs(MeanLengths.Rich - Math.Max(1, Asked.Rich)) > Calendar.RoundingAllowance
        : !Calendar.IsEvenFor(steps);
}
