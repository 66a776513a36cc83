namespace LVCluster.Models.Reactions;

/// <summary>What a <see cref="ReactionEngine"/> takes. Times are in nanoseconds.</summary>
internal static class ReactionCost
{
    private const double Alone = 1.6, InLanes = 1.6, PerLookUp = 0.5, ForLayers = 1, ForMixing = 4, ForOtherSpace = 0.2;
    private const double PerNeighbour = 0.45, PerRow = 0.12, PerRank = 1.5, ForFactors = 2, PerCountedByte = 0.005, PerStartedCell = 3;
    private const double PerFormula = 4, PerLocalValue = 40, PerByteOfAMean = 0.04, PerSiteOfAMeanAlone = 3, PerSiteOfAnOpenMean = 20;

    /// <param name="busiest">The pace of the busiest point.</param>
    public static Cost Of(Load load, PairTable pairs, ReactionRule rule, double busiest)
    {
        var bytes = ByteLattice.BytesFor(rule.Cells, load.Lanes);
        var attempt = InKernel(load.Lanes, pairs, rule) + (load.IsBundled ? 0 : ForLayers) + (rule.IsWellMixed ? ForMixing : 0)
            + (rule.OtherGeometry is null or LatticeGeometry { AsHypercube: not null } ? 0 : ForOtherSpace);
        var attempts = load.Attempts(rule.Cells * (load.IsBundled ? BundleSchedule.RateFor(busiest) : busiest));
        var cost = Cost.OfLattice(bytes) + Cost.OfAttempts(attempts, attempt, bytes) + new Cost(bytes * (PerStartedCell + PerCountedByte * pairs.Species * load.Steps));
        return cost + new Cost(0, rule.OtherGeometry is { } geometry ? Adjacency.BytesFor(geometry) : 0) + (rule.Compiled is { } compiled ? OfFormulas(load, rule, compiled) : default);
    }

    /// <summary>For one run that shares none of them with another.</summary>
    public static long BytesOfFields(ReactionRule rule) => rule.Compiled is { } compiled ? LocalNodesOf(compiled).Sum(node => BytesOf(compiled, node)) : 0;

    private static double InKernel(int lanes, PairTable pairs, ReactionRule rule)
    {
        if (rule.Compiled?.Rates is not { } table)
            return lanes == 1 ? Alone : InLanes + PerLookUp * pairs.Sums.Count * (1 + (pairs.HasThreeSites ? 0.6 : 0) + (rule.Patches is null ? 0 : 0.6));
        var geometry = rule.Compiled.Geometry;
        var neighbours = ((table.Own.LooksAround ? 1.0 : 0) + (table.Other.LooksAround ? 1 : 0)) * geometry.DirectionsBefore(geometry.Cells) / geometry.Cells;
        return InLanes + PerNeighbour * neighbours + (lanes == 1 ? PerLookUp * table.Ranks : PerRank * table.Ranks + PerRow * table.Sums.Count) + (table.Terms.HasFactors ? ForFactors : 0);
    }

    public static Cost OfFormulas(Load load, ReactionRule rule, CompiledRule compiled)
    {
        const int BytesOfAFormula = 32;
        var cost = new Cost(PerFormula * load.Lanes * (compiled.AtStart.Length + (double)compiled.AtEachStep.Length * load.Steps),
            (long)BytesOfAFormula * compiled.Formulas.Nodes.Count * load.Lanes);
        foreach (var node in LocalNodesOf(compiled))
        {
            var times = compiled.Formulas.VariesWith(node, Varies.Densities | Varies.Time) ? load.Steps : 1;
            cost += new Cost(PerLocalValue * rule.Cells * Copies(node) * times, BytesOf(compiled, node) * Copies(node) * Math.Min(times, 3));
        }
        foreach (var mean in compiled.Means)
        {
            var isShared = mean.Terms.Factors.TrueForAll(node => !compiled.Formulas.VariesWith(node, Varies.Replica) || load.Replicas == 1);
            cost += new Cost((double)load.Steps * rule.Cells * load.Lanes * (isShared ? PerByteOfAMean * (mean.Terms.HasFactors ? 4 : 1) : PerSiteOfAMeanAlone));
        }
        return cost + new Cost((double)load.Steps * rule.Cells * load.Lanes * PerSiteOfAnOpenMean * (compiled.Open?.Means.Length ?? 0));

        // At most: points that differ in no parameter of a formula share its values.
        int Copies(int node) => compiled.Formulas.VariesWith(node, Varies.Densities) ? load.Lanes
            : (compiled.Formulas.VariesWith(node, Varies.Parameters) || rule.Patches is not null ? load.Points.Count : 1)
                * (compiled.Formulas.VariesWith(node, Varies.Replica | Varies.Season) ? load.Replicas : 1);
    }

    private static IEnumerable<int> LocalNodesOf(CompiledRule rule) =>
        rule.Means.Select(mean => mean.Terms).Append(rule.Rates?.Terms).SelectMany(terms => terms?.Factors.Skip(1) ?? [])
            .Concat(rule.Rule.StartSees ? rule.Start : []).Concat(rule.Open?.LocalNodes ?? []);

    /// <summary>A number, its first bits, and those again among the lanes'.</summary>
    private static long BytesOf(CompiledRule rule, int node) => (sizeof(double) + 2L * sizeof(short))
        * (rule.Formulas.VariesWith(node, Varies.Partner) ? rule.Geometry.DirectionsBefore(rule.Geometry.Cells) : rule.Geometry.Cells);
}
