using System.Buffers;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// Exact sums over time of one species in windows of side 1, 2, 4, … and in the whole lattice. A sample adds to each site's sum
/// and to each side's sum of squares. The sums of larger windows are put together from the sites' when they are needed.
/// </summary>
internal sealed class WindowSums
{
    private const int MostRecentSamples = ushort.MaxValue / SmallCounts.Most;

    private readonly LatticeShape shape;
    private readonly long[] siteSums;
    private readonly Int128[] squaresBySide;

    /// <summary>What is still to be added to <see cref="siteSums"/>, which are too large to go through at every sample.</summary>
    private readonly ushort[] recentSums;
    private int recentSamples;

    public WindowSums(LatticeShape shape)
    {
        this.shape = shape;
        Sides = [.. Enumerable.Range(0, 30).Select(level => 1 << level).Where(side => side < shape.Size), shape.Size];
        (siteSums, recentSums, squaresBySide) = (new long[shape.Sites], new ushort[shape.Sites], new Int128[Sides.Count]);
    }

    public IReadOnlyList<int> Sides { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(SiteField counts, int times)
    {
        long total = checked((int)counts.Total);
        squaresBySide[^1] += (Int128)times * (total * total);
        if (Sides.Count > 1) squaresBySide[0] += (Int128)times * counts.SumOfProducts(counts);
        if (counts.IsSmall && times == 1)
        {
            SmallCounts.AddTo(counts.Small, recentSums);
            if (++recentSamples == MostRecentSamples) AddRecentSums();
        }
        else
        {
            for (var site = 0; site < siteSums.Length; site++) siteSums[site] += (long)times * counts[site];
        }

        var (finer, coarser) = (ArrayPool<int>.Shared.Rent(WindowsOf(2)), ArrayPool<int>.Shared.Rent(WindowsOf(2)));
        for (var level = 1; level < Sides.Count - 1; level++, (finer, coarser) = (coarser, finer))
        {
            var tiling = TilingOf(Sides[level - 1]);
            var joined = coarser.AsSpan(0, WindowsOf(Sides[level]));
            if (level == 1 && counts.IsSmall) WindowJoining.Join(counts.Small, tiling, joined);
            else WindowJoining.Join(level == 1 ? counts.Large : finer, tiling, joined);
            squaresBySide[level] += (Int128)times * LargeCounts.SumOfProducts(joined, joined);
        }
        ArrayPool<int>.Shared.Return(finer);
        ArrayPool<int>.Shared.Return(coarser);
    }

    /// <summary>For each side, the root of the windows' mean variance in time, over their mean.</summary>
    public double[] Variations(long samples) =>
    [
        .. SumsBySide().Zip(squaresBySide, (sums, squares) =>
        {
            Int128 total = 0, spread = squares * samples;
            foreach (var sum in sums)
            {
                total += sum;
                spread -= (Int128)sum * sum;
            }
            return total == 0 ? double.NaN : Math.Sqrt((double)spread * sums.Length) / (double)total;
        }),
    ];

    /// <summary>A checkpoint holds the sums of every side.</summary>
    public void Transfer(StateArchive archive)
    {
        foreach (var (level, sums) in SumsBySide().Index())
        {
            archive.Values(sums.AsSpan());
            archive.Value(ref squaresBySide[level]);
        }
    }

    private LatticeShape TilingOf(int side) => new(shape.Size / side, shape.Dimensions);

    private int WindowsOf(int side) => TilingOf(side).Sites;

    /// <summary>The first are <see cref="siteSums"/> themselves.</summary>
    private IEnumerable<long[]> SumsBySide()
    {
        AddRecentSums();
        var sums = siteSums;
        yield return sums;
        for (var level = 1; level < Sides.Count - 1; level++)
        {
            var joined = new long[WindowsOf(Sides[level])];
            WindowJoining.Join<long, long>(sums, TilingOf(Sides[level - 1]), joined);
            yield return sums = joined;
        }
        if (Sides.Count > 1) yield return [siteSums.Sum()];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRecentSums()
    {
        for (var site = 0; site < siteSums.Length; site++) siteSums[site] += recentSums[site];
        Array.Clear(recentSums);
        recentSamples = 0;
    }
}
