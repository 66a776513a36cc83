namespace LVCluster.Models.Seasonal;

/// <summary>What a batch will take on <see cref="SeasonalEngine"/>.</summary>
internal static class SeasonalCost
{
    private const long MaxLatticeBytes = 1L << 30;

    /// <summary>Crowded points are kept apart, since they would widen the counts of every lane beside them.</summary>
    public static LaneGroup GroupOf(ParameterSet point)
    {
        var rule = new SeasonalRule(point);
        var countBits = LikelyCountBits(rule);
        var lanes = LaneLayout.MaxLanes;
        while (lanes * (countBits / 4L) * rule.Shape.Sites > MaxLatticeBytes) lanes /= 2;
        return new((long)rule.Shape.Size << 8 | (uint)countBits, countBits > 8 || lanes < LaneLayout.NarrowestVector ? 1 : lanes);
    }

    public static Cost Of(Load load, VectorWidth width)
    {
        const double PerFounder = 20, PerStartedSite = 2.5, PerStep = 260, PerCulledSite = 0.9;
        var runs = Enumerable.Repeat(load.Points, load.Replicas).SelectMany(same => same)
            .Select(point => (Rule: new SeasonalRule(point), Steps: point[Model.Steps])).ToList();
        var (sites, countBits) = ((long)runs[0].Rule.Shape.Sites, runs.Max(run => LikelyCountBits(run.Rule)));
        var founders = runs.Select(run => (run.Rule.StartPredators, run.Rule.StartPrey)).Distinct().Sum(start => start.StartPredators + start.StartPrey);
        var culls = runs.Where(run => run.Rule.Culls).Sum(run => Math.Min(run.Rule.Period, 50.0) * (run.Steps / run.Rule.Period));
        var widest = LaneLayout.For(runs.Count, countBits, width);
        var rowBytes = load.IsBundled ? MemberRows.BytesFor(widest) : PredationRows.BytesFor(widest);
        var besideAttempts = PerFounder * founders + PerCulledSite * culls * sites + runs.Sum(run => PerStartedSite * sites + PerStep * run.Steps);
        var cost = Cost.OfLattice((sites + 1) * widest.SiteBytes) + new Cost(besideAttempts, 8 * sites + rowBytes);

        // The lanes share their attempts, so each stretch of the stream costs what the runs still going need. Replicas draw for themselves.
        double drawing = load.IsBundled ? 2 + 0.15 * runs.Count : 0, done = 0;
        foreach (var (finished, attempts) in runs.Select(run => sites * AttemptsPerSite(run.Rule, run.Steps)).Order().Index())
        {
            var layout = LaneLayout.For(runs.Count - finished, countBits, width);
            (cost, done) = (cost + Cost.OfAttempts(attempts - done, drawing + NanosecondsPerAttempt(layout), sites * layout.SiteBytes), attempts);
        }
        return cost;
    }

    /// <summary>The founders on a site are nearly Poisson. Should a site pass this bound after all, the engine widens by itself.</summary>
    private static int LikelyCountBits(SeasonalRule rule) =>
        LaneLayout.CountBitsFor(Math.Max(rule.LargestCapacity, (int)(rule.StartDensity + 7 * Math.Sqrt(rule.StartDensity) + 5)));

    /// <summary>A step takes as many attempts per site as the mean occupied site has individuals.</summary>
    private static double AttemptsPerSite(SeasonalRule rule, int steps)
    {
        double most = Math.Max(1, rule.LargestCapacity), mean = rule.SeasonalMean(capacity => capacity);
        var early = Math.Min(steps, 3 / (rule.Sigma + rule.Mu + 1e-9));
        var (founders, later) = (early * double.Hypot(1.1, rule.StartDensity), steps - early);
        if (rule.StartPredators == 0 || rule.Lambda * mean <= rule.Mu * (1 + 1.65 / most))
        {
            var untilFull = (10 + 1.5 * most) / Math.Max(rule.Sigma, 1e-9);
            return founders + (rule.Culls ? later * Math.Max(1, 0.75 * mean) : Math.Min(untilFull, later * Math.Max(1, mean)));
        }

        // The mean-field densities, with the predators raised as clustering raises them on the lattice.
        var prey = rule.Mu / rule.Lambda;
        var predators = rule.SeasonalMean(k => k <= prey ? 0 : 2.0 * k / (k + 2) * rule.Sigma * (k - prey) / (rule.Sigma + rule.Lambda * k));

        // Each further group of prey on a site costs about as much as two attempts.
        var furtherGroups = Math.Max(0, prey / PredationLaw.GroupSize - 0.7);
        return founders + later * Math.Min(most, double.Hypot(1.8, predators + prey)) * (1 + 2 * furtherGroups);
    }

    private static double NanosecondsPerAttempt(LaneLayout layout) => layout.ColumnLanes == 1
        ? 2.3 + layout.Columns * (layout.CountBits == 4 ? 2.7 : 5)
        : 2.3 + layout.Columns * (3.6 + layout.ColumnLanes / 25.0) * (layout.CountBits == 4 ? 1 : 1.6);
}
