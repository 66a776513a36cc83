namespace LVCluster.Sweeps;

/// <summary>
/// Cuts the missing runs of a sweep into shards, lazily and a window of points at a time. It passes over the grid for
/// replica 0, then 1, then 2 to 3, 4 to 7 and so on, so that every point gets its first replicas early. Bundled sweeps
/// count whole bundles in that way.
/// </summary>
/// <param name="isCovered">Whether a run needs no shard; asked shortly before its shard would be made.</param>
/// <param name="longestSeconds">Cheap runs are packed into shards of up to this estimated time.</param>
internal sealed class ShardPlanner(Extent extent, Func<RunId, bool> isCovered, double longestSeconds)
{
    private const int Window = 4096, MostRuns = 4096, ShardsPerSweep = 128;
    private const long MostResultBytes = 8 << 20, MostBatchResultBytes = 128 << 20;

    /// <summary>A shard's points must fit in one message.</summary>
    private const int MostCoordinates = 5000;

    /// <summary>Estimates are rough, so parts must take less than this share of the whole's time.</summary>
    private const double WorthSplitting = 0.95;

    private readonly RunSettings settings = extent.Sweep.Settings;

    public IEnumerable<Shard> Shards()
    {
        var runs = extent.Sweep.Runs + extent.Refined.Sum(planned => (long)planned.Replicas);
        var mostRuns = (int)Math.Clamp(runs / ShardsPerSweep, 1, MostRuns);
        var mostReplicas = extent.Refined.Select(planned => planned.Replicas).Append(extent.Sweep.Replicas).Max();
        long firstPass = settings.BundleReplicas;
        for (long first = 0, end = firstPass; first < mostReplicas; first = end, end += Math.Min(end, Window))
        {
            foreach (var window in extent.Points.Chunk(Window))
            {
                var batches = window.GroupBy(planned => (Lanes: settings.LaneGroupOf(planned.Point), IsErrand: planned.Point.Errand is not null))
                    .SelectMany(group => Batches([.. group], group.Key.Lanes.Lanes, (int)first, (int)Math.Min(end, mostReplicas)))
                    .OrderByDescending(batch => batch.Engine.Seconds);
                foreach (var shard in Pack(batches, mostRuns)) yield return shard;
            }
        }
    }

    private IEnumerable<Batch> Batches(List<PlannedPoint> group, int lanes, int first, int end)
    {
        var gaps = group.SelectMany(planned => Gaps(planned, first, end)).ToList();
        if (lanes == 1 && !settings.BundlesAt(group[0].Point)) return gaps.Select(gap => Batch.Of(settings, [gap.Point], gap.First, gap.End - gap.First));

        // Lanes wait for the slowest among them, so points of like cost go together.
        gaps = [.. gaps.OrderBy(gap => settings.Model.Estimate([gap.Point]).Seconds)];
        var edges = gaps.SelectMany(gap => new[] { gap.First, gap.End }).Distinct().Order().ToList();
        return edges.Zip(edges.Skip(1)).SelectMany(span =>
        {
            var points = gaps.Where(gap => gap.First <= span.First && span.Second <= gap.End).Select(gap => gap.Point).ToList();
            return settings.IsBundled
                ? BundleTiling.Batches(settings, points, span.First, span.Second, lanes).SelectMany(Holdable)
                : points.Chunk(lanes).SelectMany(sharing => Cheapest(Batch.Of(settings, sharing, span.First, span.Second - span.First)));
        });
    }

    /// <summary>The stretches of replicas that a point lacks.</summary>
    private IEnumerable<(ParameterSet Point, int First, int End)> Gaps(PlannedPoint planned, int first, int end)
    {
        end = Math.Min(end, planned.Replicas);
        if (first >= end) yield break;
        var ensemble = RunId.EnsembleOf(settings, planned.Point);
        for (var replica = first; replica < end; replica++)
        {
            var start = replica;
            while (replica < end && !isCovered(new RunId(ensemble, replica))) replica++;
            if (replica > start) yield return (planned.Point, start, replica);
        }
    }

    /// <summary>Splits a batch whose halves are quicker than it is, or whose recordings are too large to hold at once.</summary>
    private IEnumerable<Batch> Cheapest(Batch batch)
    {
        if (batch.Points.Count == 1) return [batch];
        var (first, second) = batch.HalveLanes(settings);
        var oneByOne = batch.Replicas * batch.Points.Sum(point => settings.Model.Estimate([point]).Seconds);
        var isQuickerApart = Math.Min(first.Seconds + second.Seconds, oneByOne) < WorthSplitting * batch.Seconds;
        return isQuickerApart || batch.ResultBytes > MostBatchResultBytes ? Cheapest(first).Concat(Cheapest(second)) : [batch];
    }

    /// <summary>Splits a bundled batch whose recordings are too large to hold at once.</summary>
    private IEnumerable<Batch> Holdable(Batch batch)
    {
        if (batch.Runs == 1 || batch.ResultBytes * batch.Replicas <= MostBatchResultBytes) return [batch];
        var (first, second) = new Shard(settings, [batch]).Halve()!.Value;
        return first.Batches.Concat(second.Batches).SelectMany(Holdable);
    }

    private IEnumerable<Shard> Pack(IEnumerable<Batch> batches, int mostRuns)
    {
        var packed = new List<Batch>();
        double filled = 0;
        foreach (var batch in batches)
        {
            // The share of a shard that one replica takes, by whichever limit it meets first.
            var byTime = batch.Seconds / batch.Replicas / longestSeconds;
            var share = Math.Max(byTime, Math.Max((double)batch.Points.Count / mostRuns, (double)batch.ResultBytes / MostResultBytes));
            var atOnce = batch.IsBundled ? batch.Replicas : (int)Math.Clamp(1 / share, 1, batch.Replicas);
            for (var done = 0; done < batch.Replicas; done += atOnce)
            {
                var piece = batch.ForReplicas(settings, batch.FirstReplica + done, Math.Min(atOnce, batch.Replicas - done));
                var size = Math.Max(share * piece.Replicas, (batch.Points.Count * settings.Model.Coordinates.Count + 2.0) / MostCoordinates);
                if (packed.Count > 0 && filled + size > 1)
                {
                    yield return new Shard(settings, packed);
                    (packed, filled) = ([], 0);
                }
                packed.Add(piece);
                filled += size;
            }
        }
        if (packed.Count > 0) yield return new Shard(settings, packed);
    }
}
