using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

/// <summary>Finds a draw's rank, which is how many thresholds it reaches.</summary>
internal sealed unsafe class RankGuide
{
    private readonly int[] thresholds;
    private readonly int shift;

    /// <summary>By a draw's leading bits, the least rank that it can have.</summary>
    private readonly ushort[] leastRanks;

    /// <param name="thresholds">Ascending, distinct, and ending in one above every draw.</param>
    /// <param name="bits">More make a rank quicker to find, and take more of the cache.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RankGuide(int[] thresholds, int bits)
    {
        (this.thresholds, shift, leastRanks) = (thresholds, Attempt.DrawBits - bits, new ushort[1 << bits]);
        for (int leading = 0, rank = 0; leading < leastRanks.Length; leastRanks[leading++] = (ushort)rank)
            while (thresholds[rank] <= leading << shift) rank++;
    }

    /// <summary>Replaces each draw by a multiple of its rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rank(Span<int> draws, int times)
    {
        var dropped = shift;
        fixed (ushort* leastRank = leastRanks)
        fixed (int* threshold = thresholds)
        {
            foreach (ref var draw in draws)
            {
                uint rank = leastRank[(uint)draw >> dropped];
                while (threshold[rank] <= draw) rank++;
                draw = (int)rank * times;
            }
        }
    }
}
