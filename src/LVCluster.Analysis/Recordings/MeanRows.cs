namespace LVCluster.Analysis;

/// <summary>Turns a recording's sums into rows of <see cref="Schemas.Means"/>.</summary>
internal static class MeanRows
{
    /// <param name="pools">Every pool of each point in turn, empty ones too.</param>
    public static IEnumerable<Table> Of(RunSettings settings, Recording recording, IEnumerable<(ParameterSet Point, IEnumerable<SummedRow> Rows)> pools)
    {
        var (table, resampler) = (new TableBuilder(Schemas.Means(settings.Model, recording)), Resampler.For(settings));
        int[] averaged = [.. recording.Values(settings.Model).Index().Where(value => Schemas.IsAveraged(value.Item)).Select(value => value.Index)];
        foreach (var ofPoint in pools.Chunk(Pools.CountOf(settings)))
        {
            var id = RunId.PointId(settings.Model, ofPoint[0].Point);
            var rows = ofPoint.SelectMany(pool => pool.Rows).GroupBy(row => row.Key, KeyComparer.Instance).OrderBy(same => same.Key, KeyComparer.Instance);
            foreach (var pooled in rows)
            {
                table.Add(id).Add(pooled.Key).Add(pooled.Sum(row => row.Replicas));
                foreach (var value in averaged)
                {
                    var mean = resampler.MeanOf([.. pooled.Select(row => row.Values[value])]);
                    table.Add(mean.Value, mean.Error, mean.Runs);
                }
                if (table.IsFull) yield return table.Build();
            }
        }
        yield return table.Build();
    }
}
