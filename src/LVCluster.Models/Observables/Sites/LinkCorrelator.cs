using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Correlates fields on a network by the fewest links between two nodes, with a search from every node.</summary>
internal sealed class LinkCorrelator(NetworkGeometry network, int maxDistance) : Correlator(network)
{
    /// <summary>Links followed at one step, which take a few seconds.</summary>
    public const long MostVisits = 1_000_000_000;

    public override int Reach => Math.Min(maxDistance, network.Cells - 1);

    public override double NearestPairs => network.Links;

    /// <summary>The greatest distance up to <see cref="Reach"/> that keeps within <see cref="MostVisits"/>. Distance 1 always does.</summary>
    public int AffordableReach => VisitsWithin(Reach) <= MostVisits ? Reach : Enumerable.Range(2, Reach).First(reach => VisitsWithin(reach) > MostVisits) - 1;

    public override long Bytes(int fields) => (long)sizeof(int) * network.Cells * (fields + 3) + (long)sizeof(long) * (Reach + 1) * (fields + 2) * (fields + 2);

    public override double Seconds(int fields, bool sharesSites) => 4e-9 * VisitsWithin(Reach);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(SiteCounts counts, double[][] correlations)
    {
        var (search, ones) = (new LinkSearch(network), counts.Fields);
        var products = Array.ConvertAll(correlations[0], _ => new long[ones + 1, ones + 1]);
        for (var origin = 0; origin < network.Cells; origin++)
        {
            search.Start(origin);
            for (var distance = 0; distance < products.Length && (distance == 0 || search.Advance()); distance++)
            {
                for (var there = 0; there <= ones; there++)
                {
                    var total = there == ones ? search.Shell.Length : Total(counts[there], search.Shell);
                    for (var here = 0; here <= ones; here++) products[distance][here, there] += total * (here == ones ? 1 : counts[here][origin]);
                }
            }
        }
        foreach (var (distance, sums) in products.Index()) AddCentred(counts, sums, distance, correlations);
    }

    private static long Total(SiteField field, ReadOnlySpan<int> nodes)
    {
        long total = 0;
        foreach (var node in nodes) total += field[node];
        return total;
    }

    /// <summary>At most. A search follows the links of the nodes nearer than its reach, and each node has that done for so many origins.</summary>
    private double VisitsWithin(int reach)
    {
        var degree = network.Degrees[^1];
        var origins = degree <= 2 ? 2.0 * reach - 1 : 1 + degree * (Math.Pow(degree - 1, reach - 1) - 1) / (degree - 2);
        return 2.0 * network.Links * Math.Clamp(origins, 1, network.Cells);
    }
}
