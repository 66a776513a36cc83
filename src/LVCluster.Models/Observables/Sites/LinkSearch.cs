using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Goes outwards from a node of a network, one link at a time.</summary>
internal sealed class LinkSearch(NetworkGeometry network)
{
    private readonly int[] found = new int[network.Cells + 1], lastSearch = new int[network.Cells];
    private int search, start, end;

    /// <summary>The nodes at the present distance.</summary>
    public ReadOnlySpan<int> Shell => found.AsSpan(start..end);

    public void Start(int origin)
    {
        search++;
        (found[0], lastSearch[origin], start, end) = (origin, search, 0, 1);
    }

    /// <returns>False if no node is further.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance()
    {
        var count = end;
        foreach (var node in Shell)
        {
            for (int direction = 0, directions = network.DirectionsAt(node); direction < directions; direction++)
            {
                // Without a branch, which the processor could not predict.
                var neighbour = found[count] = network.Neighbour(node, direction);
                count += lastSearch[neighbour] != search ? 1 : 0;
                lastSearch[neighbour] = search;
            }
        }
        (start, end) = (end, count);
        return end > start;
    }
}
