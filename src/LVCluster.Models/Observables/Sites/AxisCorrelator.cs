namespace LVCluster.Models;

/// <summary>
/// Correlates fields along the axes of a periodic lattice. There are two ways to the sums of products. Both are exact,
/// so the choice between them changes only the time.
/// </summary>
internal static class AxisCorrelator
{
    public static IEnumerable<(int First, int Second)> Pairs(int fields) =>
        Enumerable.Range(0, fields).SelectMany(first => Enumerable.Range(first, fields - first).Select(second => (first, second)));

    /// <param name="counts">With holes.</param>
    /// <param name="correlations">
    /// For each of <see cref="Pairs"/>, gains the connected correlation at distances 0, 1, …, averaged over sites, axes and both directions.
    /// </param>
    public static void Add(SiteCounts counts, LatticeShape shape, double[][] correlations)
    {
        var distances = correlations[0].Length;
        var sums = counts.AreSmall && ShiftedProducts.Seconds(shape, counts.Fields, distances) < FourierProducts.Seconds(shape, counts.Fields)
            ? ShiftedProducts.Of(counts, shape, distances)
            : FourierProducts.Of(counts, shape, distances);
        foreach (var (pair, (first, second)) in Pairs(counts.Fields).Index())
        {
            for (var distance = 0; distance < distances; distance++)
                correlations[pair][distance] += sums[pair][distance] / (2.0 * shape.Dimensions * shape.Sites) - counts[first].Mean * counts[second].Mean;
        }
    }
}
