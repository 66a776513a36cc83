namespace LVCluster.Analysis;

/// <summary>The numbers of a point, from the sums of a recording with `keep = mean`.</summary>
internal static class SummedNumbers
{
    /// <param name="pools">All of the point's, with the <see cref="NumberRows.Values"/>.</param>
    /// <param name="runs">Those that were summed.</param>
    /// <returns>Null for a number that the sums cannot give.</returns>
    public static Mean?[] Of(NumberRows rows, PoolSums[] pools, long runs, Resampler resampler)
    {
        var steps = Enumerable.Range(0, rows.Count).Select(_ => new Dictionary<double, Step>()).ToArray();
        foreach (var same in MeanRows.Aligned(pools))
        {
            var key = same[0].Sums.KeyOf(same[0].Row);
            var (step, replicas) = (rows.StepOf(key), same.Sum(pool => pool.Sums.ReplicasOf(pool.Row)));
            for (var number = 0; number < steps.Length; number++)
            {
                if (!rows.Has(number, key)) continue;
                var sums = new Moments[pools.Length];
                foreach (var (pool, row) in same) sums[Array.IndexOf(pools, pool)] = pool.ValuesOf(row)[rows.SourceOf[number]];
                var own = new Step(sums, sums.Sum(pool => pool.Count), replicas, IsAlone: true);
                steps[number][step] = steps[number].TryGetValue(step, out var earlier) ? earlier.Or(own) : own;
            }
        }
        return Array.ConvertAll(steps, ofNumber =>
        {
            var counted = rows.Counted(ofNumber).ToList();
            var isWhole = counted.TrueForAll(step => step.Replicas == runs || step.IsAlone || step.Values == 0);
            return isWhole ? resampler.MeanOverSteps(counted.ConvertAll(step => step.Pools), runs) : (Mean?)null;
        });
    }

    /// <summary>
    /// The row that stands for a step, all of whose rows repeat each run's value. Where runs have different rows, it holds every value
    /// only if every run has it.
    /// </summary>
    /// <param name="IsAlone">Whether the step has no other row.</param>
    private sealed record Step(Moments[] Pools, long Values, long Replicas, bool IsAlone)
    {
        public Step Or(Step later) => ((Values, Replicas).CompareTo((later.Values, later.Replicas)) > 0 ? this : later) with { IsAlone = false };
    }
}
