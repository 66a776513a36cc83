namespace LVCluster.Models;

/// <summary>
/// Correlates fields along the axes of a periodic lattice. There are two ways to the sums of products. Both are exact,
/// so the choice between them changes only the time.
/// </summary>
internal sealed class AxisCorrelator(LatticeGeometry lattice, int maxDistance) : Correlator(lattice)
{
    private readonly LatticeShape shape = new(lattice.Sides[0], lattice.Dimensions);

    public override int Reach => Math.Min(maxDistance, shape.Size / 2);

    public override double NearestPairs => (double)shape.Sites * shape.Dimensions;

    public override long Bytes(int fields) => 2 * FourierProducts.Bytes(shape, fields);

    public override double Seconds(int fields, bool sharesSites) =>
        Math.Min(ShiftedProducts.Seconds(shape, sharesSites ? fields : fields - 1, Reach + 1), FourierProducts.Seconds(shape, fields));

    public override void Add(SiteCounts counts, double[][] correlations)
    {
        var distances = correlations[0].Length;
        var sums = counts.AreSmall && ShiftedProducts.Seconds(shape, counts.Fields, distances) < FourierProducts.Seconds(shape, counts.Fields)
            ? ShiftedProducts.Of(counts, shape, distances)
            : FourierProducts.Of(counts, shape, distances);
        foreach (var (pair, (first, second)) in Pairs(counts.Fields).Index())
        {
            for (var distance = 0; distance < distances; distance++)
                correlations[pair][distance] += sums[pair][distance] / (2.0 * shape.Dimensions * shape.Sites) - counts.MeanOf(first) * counts.MeanOf(second);
        }
    }
}
