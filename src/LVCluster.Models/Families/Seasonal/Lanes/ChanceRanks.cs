using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

/// <summary>
/// Fits one probability of every lane into a byte without losing precision: a draw is below a lane's threshold exactly
/// when its rank among all the thresholds is below that lane's limit.
/// </summary>
internal sealed unsafe class ChanceRanks
{
    /// <summary>More thresholds than this, as a sample of points has, are quicker to look up than to compare.</summary>
    private const int MostCompared = 12;

    private const int GuideBits = 12;

    /// <summary>Ascending, and then one above every draw.</summary>
    private readonly int[] thresholds;
    private readonly RankGuide? guide;

    public ChanceRanks(IEnumerable<double> probabilities)
    {
        thresholds = [.. probabilities.Select(Attempt.Threshold).Distinct().Order(), int.MaxValue];
        guide = thresholds.Length > MostCompared ? new RankGuide(thresholds, GuideBits) : null;
    }

    public byte LimitOf(double probability) => (byte)(Array.IndexOf(thresholds, Attempt.Threshold(probability)) + 1);

    /// <summary>Puts each draw's rank in its place.</summary>
    /// <param name="count">Whole vectors.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rank(int* draws, int count)
    {
        if (guide is not null)
        {
            guide.Rank(new Span<int>(draws, count), times: 1);
            return;
        }
        fixed (int* first = thresholds)
        {
            for (int* end = draws + count, last = first + thresholds.Length - 1; draws < end; draws += Vector<int>.Count)
            {
                var (own, ranks) = (Vector.Load(draws), new Vector<int>(thresholds.Length - 1));
                for (var threshold = first; threshold < last; threshold++) ranks += Vector.LessThan(own, new Vector<int>(*threshold));
                ranks.Store(draws);
            }
        }
    }
}
