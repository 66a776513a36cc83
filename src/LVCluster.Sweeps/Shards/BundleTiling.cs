namespace LVCluster.Sweeps;

/// <summary>Covers points × replicas with rectangles that each fill the lanes of one engine as well as they can.</summary>
internal static class BundleTiling
{
    /// <param name="points">Of one lane group, in order of cost.</param>
    public static IEnumerable<Batch> Batches(RunSettings settings, IReadOnlyList<ParameterSet> points, int firstReplica, int end, int lanes)
    {
        // All whole bundles are tiled alike, and estimating is dear.
        List<Batch>? wholeBundle = null;
        for (int first = firstReplica, count; first < end; first += count)
        {
            count = Math.Min(end - first, settings.BundleReplicas - first % settings.BundleReplicas);
            var tiles = count == settings.BundleReplicas ? wholeBundle ??= Tile(settings, points, count, lanes) : Tile(settings, points, count, lanes);
            foreach (var tile in tiles) yield return tile with { FirstReplica = first + tile.FirstReplica };
        }
    }

    /// <summary>For replicas from 0. Of the shapes that need the fewest engines it takes the one with the fewest points, which end together.</summary>
    private static List<Batch> Tile(RunSettings settings, IReadOnlyList<ParameterSet> points, int replicas, int lanes)
    {
        if (points.Count == 0) return [];
        var pointsAtOnce = Enumerable.Range(1, Math.Min(points.Count, lanes))
            .MinBy(atOnce => Pieces(points.Count, atOnce) * Pieces(replicas, lanes / atOnce));
        var tiles = new List<Batch>();
        foreach (var sharing in points.Chunk(pointsAtOnce))
        {
            var replicasAtOnce = lanes / sharing.Length;
            for (var first = 0; first < replicas; first += replicasAtOnce)
                tiles.Add(Batch.Of(settings, sharing, first, Math.Min(replicasAtOnce, replicas - first)));
        }
        return tiles;
    }

    private static int Pieces(int whole, int piece) => (whole + piece - 1) / piece;
}
