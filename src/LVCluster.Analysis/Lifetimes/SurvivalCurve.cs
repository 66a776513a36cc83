namespace LVCluster.Analysis;

/// <param name="Remaining">The fraction of lifetimes longer than this time, with its 95% interval.</param>
internal readonly record struct SurvivalStep(double Time, int AtRisk, int Ended, Estimate Remaining);

/// <summary>The Kaplan–Meier estimate of a distribution of lifetimes, in which a censored run counts for as long as it was seen.</summary>
internal sealed class SurvivalCurve
{
    private readonly double worthAtStart;

    /// <param name="byReplica">Null for a run that has no such time.</param>
    public SurvivalCurve(IReadOnlyList<Lifetime?> byReplica, Resampler resampler)
    {
        var runs = byReplica.Index().Where(run => run.Item is not null).Select(run => (Block: resampler.BlockOf(run.Index), Lifetime: run.Item!.Value))
            .OrderBy(run => run.Lifetime.Time).ToList();
        Runs = runs.Count;
        Censored = runs.Count(run => run.Lifetime.IsCensored);
        LastTime = Runs == 0 ? 0 : runs[^1].Lifetime.Time;

        var (runsIn, endedIn) = (new long[resampler.BlocksIn(byReplica.Count)], new long[resampler.BlocksIn(byReplica.Count)]);
        foreach (var run in runs) runsIn[run.Block]++;
        worthAtStart = resampler.WorthOf(endedIn, runsIn);

        // Peto's effective number of runs is the number itself until one is censored.
        double effective = Runs, longer = Runs;
        for (int first = 0, next = 0; first < Runs; first = next)
        {
            var (time, atRisk, ended) = (runs[first].Lifetime.Time, Runs - first, 0);
            for (; next < Runs && runs[next].Lifetime.Time == time; next++)
            {
                if (runs[next].Lifetime.IsCensored) continue;
                ended++;
                endedIn[runs[next].Block]++;
            }
            if (ended == 0) continue;
            (effective, longer) = (effective * atRisk / longer, atRisk - ended);
            Steps.Add(new SurvivalStep(time, atRisk, ended, Estimate.OfFraction(longer / effective, effective * resampler.WorthOf(endedIn, runsIn) / Runs)));
        }
    }

    public int Runs { get; }

    public int Censored { get; }

    /// <summary>How far the curve is known.</summary>
    public double LastTime { get; }

    public List<SurvivalStep> Steps { get; } = [];

    public Estimate AtStart => Estimate.OfFraction(1, worthAtStart);

    /// <summary>With the times at which the interval reaches one half. NaN for whatever lies beyond the runs' end.</summary>
    public Estimate Median => new(
        Quantile(0.5),
        Low: AtStart.Low <= 0.5 ? 0 : FirstTime(remaining => remaining.Low <= 0.5),
        High: FirstTime(remaining => remaining.High <= 0.5));

    public double Quantile(double share) => FirstTime(remaining => remaining.Value <= 1 - share);

    private double FirstTime(Func<Estimate, bool> isReached)
    {
        var index = Steps.FindIndex(step => isReached(step.Remaining));
        return index < 0 ? double.NaN : Steps[index].Time;
    }
}
