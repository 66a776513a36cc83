namespace LVCluster.Models;

/// <summary>Correlates fields over the pairs of sites at each whole distance.</summary>
internal abstract class Correlator(Geometry geometry)
{
    public Geometry Geometry => geometry;

    /// <summary>The greatest distance.</summary>
    public abstract int Reach { get; }

    /// <summary>About how many pairs of sites are at distance 1.</summary>
    public abstract double NearestPairs { get; }

    public static Correlator For(Geometry geometry, int maxDistance) => geometry switch
    {
        LatticeGeometry { AsHypercube: not null } hypercube => new AxisCorrelator(hypercube, maxDistance),
        LatticeGeometry lattice => new LineCorrelator(lattice, maxDistance),
        _ => new LinkCorrelator((NetworkGeometry)geometry, maxDistance),
    };

    public static IEnumerable<(int First, int Second)> Pairs(int fields) =>
        Enumerable.Range(0, fields).SelectMany(first => Enumerable.Range(first, fields - first).Select(second => (first, second)));

    public abstract long Bytes(int fields);

    /// <summary>For one call of <see cref="Add"/>.</summary>
    public abstract double Seconds(int fields, bool sharesSites);

    /// <param name="counts">With holes.</param>
    /// <param name="correlations">For each of <see cref="Pairs"/>, gains the connected correlation at distances 0, 1, …; NaN where there is no pair.</param>
    public abstract void Add(SiteCounts counts, double[][] correlations);

    /// <summary>
    /// Adds the mean of (n − ρ)(n′ − ρ′) at one distance. Where some sites are in more pairs than others, ⟨n n′⟩ − ρρ′ would
    /// also hold the chance difference between their density and the whole lattice's.
    /// </summary>
    /// <param name="products">Summed over the pairs, for each field on one site and each on the other. A last field is 1 on every site.</param>
    protected static void AddCentred(SiteCounts counts, long[,] products, int distance, double[][] correlations)
    {
        var ones = counts.Fields;
        foreach (var (pair, (first, second)) in Pairs(counts.Fields).Index())
        {
            var (mean, otherMean) = (counts.MeanOf(first), counts.MeanOf(second));
            correlations[pair][distance] += Mean(first, second) - otherMean * Mean(first, ones) - mean * (Mean(second, ones) - otherMean);
        }

        double Mean(int first, int second) => (products[first, second] + products[second, first]) / (2.0 * products[ones, ones]);
    }
}
