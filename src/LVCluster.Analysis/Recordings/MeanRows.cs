namespace LVCluster.Analysis;

/// <summary>Turns a recording's sums into rows of <see cref="Schemas.Means"/>.</summary>
internal static class MeanRows
{
    /// <param name="pools">Every pool of each point in turn, empty ones too.</param>
    public static IEnumerable<Table> Of(RunSettings settings, Recording recording, IEnumerable<(ParameterSet Point, PoolSums Sums)> pools)
    {
        var (table, resampler) = (new TableBuilder(Schemas.Means(settings.Model, recording)), Resampler.For(settings));
        int[] averaged = [.. recording.Values(settings.Model).Index().Where(value => Schemas.IsAveraged(value.Item)).Select(value => value.Index)];
        var sparseCount = recording.Values(settings.Model).ToList().FindIndex(value => value.Name == recording.SparseCount);
        foreach (var ofPoint in pools.Chunk(Pools.CountOf(settings)))
        {
            var id = RunId.PointId(settings.Model, ofPoint[0].Point);
            List<(PoolSums Sums, int Row)> first = [];
            foreach (var same in Aligned([.. ofPoint.Select(pool => pool.Sums)]))
            {
                // Every run has the first row of a sparse histogram, which therefore stands in for the rows that a run lacks.
                if (sparseCount < 0 || first.Count == 0 || !KeyOf(first)[..^1].SequenceEqual(KeyOf(same)[..^1])) first = same;
                table.Add(id).Add(KeyOf(same)).Add(same.Sum(pool => pool.Sums.ReplicasOf(pool.Row)));
                var pooled = new Moments[first.Count];
                foreach (var value in averaged)
                {
                    for (var i = 0; i < pooled.Length; i++)
                        pooled[i] = value == sparseCount ? WithZeros(first[i], same, value) : first[i].Sums.ValuesOf(first[i].Row)[value];
                    var mean = resampler.MeanOf(pooled);
                    table.Add(mean.Value, mean.Error, mean.Runs);
                }
                if (table.IsFull) yield return table.Build();
            }
        }
        yield return table.Build();
    }

    private static ReadOnlySpan<double> KeyOf(List<(PoolSums Sums, int Row)> same) => same[0].Sums.KeyOf(same[0].Row);

    /// <summary>One pool's sums of a count, with a 0 for each run that has the first row and not this one.</summary>
    private static Moments WithZeros((PoolSums Sums, int Row) first, List<(PoolSums Sums, int Row)> same, int value)
    {
        var own = same.FindIndex(pool => pool.Sums == first.Sums);
        return (own < 0 ? default : first.Sums.ValuesOf(same[own].Row)[value]) with { Count = first.Sums.ReplicasOf(first.Row) };
    }

    /// <summary>For each key in ascending order, its row in every pool that has one.</summary>
    public static IEnumerable<List<(PoolSums Sums, int Row)>> Aligned(PoolSums[] pools)
    {
        var left = Array.ConvertAll(pools, pool => (Sums: pool, Rows: new Queue<int>(pool.InOrder())));
        while (true)
        {
            List<(PoolSums Sums, int Row)> least = [];
            foreach (var (sums, rows) in left)
            {
                if (!rows.TryPeek(out var row)) continue;
                var order = least.Count == 0 ? 0 : sums.KeyOf(row).SequenceCompareTo(least[0].Sums.KeyOf(least[0].Row));
                if (order < 0) least.Clear();
                if (order <= 0) least.Add((sums, row));
            }
            if (least.Count == 0) yield break;
            foreach (var (sums, rows) in left)
                if (least.Exists(pool => pool.Sums == sums)) rows.Dequeue();
            yield return least;
        }
    }
}
