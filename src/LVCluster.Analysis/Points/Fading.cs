namespace LVCluster.Analysis;

/// <summary>Tells a survivor that is still falling from one that has settled, by where its runs end. docs/thresholds.md has the method.</summary>
internal static class Fading
{
    /// <summary>A smaller fall, as a share of the density, does not count.</summary>
    private const double LeastFall = 0.05;

    /// <summary>How far above their lows falling runs end at most, in standard deviations between replicas. Settled ones end 2 to 3 above.</summary>
    private const double NearTheLows = 1.5, NearTheLowsInSeasons = 1;

    /// <summary>The scatter of falling runs' means over that of their ends is about 0.5. Over n cycles it is about 1/(πn).</summary>
    private const double LeastScatterOfMeans = 0.1;

    /// <summary>Where over a tenth of the runs die out after discard, steady survivors do not show that the point has settled.</summary>
    private const double LeastSurvivingShare = 0.9;

    /// <summary>With seasons, runs that end below this share of their peak may be in a trough.</summary>
    private const double LeastShareOfPeak = 0.5;

    /// <summary>With fewer periods, the last trough is too often the lowest by chance.</summary>
    private const int LeastPeriods = 50;

    private const int LeastSteps = 10, LeastRuns = 3, LeastSurvivors = 2;

    public static IEnumerable<Column> Columns(Model model) => model.Species.Select(species =>
        Column.Flag($"{species}_fading", $"Whether {species} survives but is still falling when the runs end; null if they cannot tell"));

    /// <param name="runs">Its first columns are the <see cref="SpeciesSummary.Sources"/>.</param>
    /// <returns>Null if the stored runs cannot tell.</returns>
    public static bool? Of(PointRuns runs, int species, RunSettings settings)
    {
        if (runs.Count == 0) return null;
        var point = runs.Planned.Point;
        var living = SpeciesSummary.Of(runs, species).FindAll(run => run.Mean > 0);
        var (model, resampler) = (settings.Model, Resampler.For(settings).OrReplicasIfAlone(runs.Count));
        var verdict = Of(living, point[Model.Steps] - settings.Discard, model.SeasonCycle(point), model.IsDeterministic, resampler);
        if (verdict == false) return false;

        // What an epidemic has spared ends at its lowest too, but nothing is left that could lower it.
        var endings = living.Where(run => run.Survives).CountBy(run => SpeciesSummary.SurvivorsOf(runs, run.Replica, model.Species.Count)).ToList();
        return endings.Sum(ending => model.CanLose(point, species, ending.Key) ? ending.Value : -ending.Value) > 0 ? verdict : false;
    }

    /// <param name="runs">Those in which the species outlived discard.</param>
    /// <param name="steps">Those after discard.</param>
    /// <param name="period">Of the seasons; 0 without any, and infinite for rates that drift.</param>
    public static bool? Of(List<SpeciesSummary> runs, int steps, double period, bool isExact, Resampler resampler)
    {
        var survivors = runs.FindAll(run => run.Survives && run.Final > 0);
        if (survivors.Count == 0) return false;
        if (steps < LeastSteps || double.IsPositiveInfinity(period) || (!isExact && (runs.Count < LeastRuns || survivors.Count < LeastSurvivors))) return null;
        var isFalling = isExact ? IsFalling(survivors[0]) : AreFalling(runs, survivors, period == 0 ? NearTheLows : NearTheLowsInSeasons, resampler);
        if (period == 0) return isFalling;

        // A trough looks like a fall, and a peak can hide one.
        if (isFalling == true && !isExact && steps >= LeastPeriods * period) return true;
        return isFalling == false && survivors.Average(run => run.Final / run.Max) > LeastShareOfPeak ? false : null;
    }

    private static bool? AreFalling(List<SpeciesSummary> runs, List<SpeciesSummary> survivors, double near, Resampler resampler)
    {
        // A settled density has often been lower than where it ends, even if it oscillates or began far above.
        if (survivors.Average(run => run.Final / run.Mean) > 1 - LeastFall || !EndNearTheirLows(survivors, near))
            return survivors.Count < LeastSurvivingShare * runs.Count ? null : false;
        if (Scatter(survivors, run => run.Mean) < LeastScatterOfMeans * Scatter(survivors, run => run.Final)) return null;

        var falls = new double[runs[^1].Replica + 1];
        Array.Fill(falls, double.NaN);
        foreach (var run in runs) falls[run.Replica] = 1 - run.Final / run.Mean;
        var fall = resampler.MeanOf(falls);
        return fall.Value > 0 && (fall.Error == 0 || fall.Interval.Low > 0) ? true : null;
    }

    private static bool EndNearTheirLows(List<SpeciesSummary> runs, double near) => runs.TrueForAll(run => run.Min > 0)
        && runs.Average(run => PortableMath.Log(run.Final / run.Min)) <= near * Scatter(runs, run => run.Final);

    /// <summary>The standard deviation of a density's logarithm between replicas.</summary>
    private static double Scatter(List<SpeciesSummary> runs, Func<SpeciesSummary, double> density) =>
        Resampler.OfReplicas.MeanOf([.. runs.Select(run => PortableMath.Log(density(run)))]).Error * Math.Sqrt(runs.Count);

    /// <summary>Fits an exponential approach from the peak, and asks how much of it is still to come.</summary>
    private static bool? IsFalling(SpeciesSummary run)
    {
        if (run.Final > run.Min || run.Final > (1 - LeastFall) * run.Mean) return false;
        var fallen = run.Max - run.Final;
        var timeConstants = TimeConstants(meanShare: (run.Mean - run.Final) / fallen);
        var stillToFall = fallen / (PortableMath.Exp(timeConstants) - 1);
        // Otherwise it may have settled, or a quick early fall may hide a slow one.
        return stillToFall > LeastFall * run.Final ? true : null;
    }

    /// <summary>Over k time constants the mean lies 1/k − 1/(e^k − 1) of the way up from the end to the peak. This finds k by bisection.</summary>
    private static double TimeConstants(double meanShare)
    {
        const double Fewest = 0.001, MostBeforeOverflow = 700;
        return Bisection.Narrow(Fewest, MostBeforeOverflow, halvings: 40, k => 1 / k - 1 / (PortableMath.Exp(k) - 1) > meanShare).Holds;
    }
}
