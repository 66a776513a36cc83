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

    private readonly LatticeGeometry lattice;

    /// <summary>For each side, how many windows lie along each axis, and how many in all.</summary>
    private readonly (int[] Along, int Windows)[] tilings;
    private readonly long[] siteSums;
    private readonly Int128[] squaresBySide;

    /// <summary>What is still to be added to <see cref="siteSums"/>, which are too large to go through at every sample.</summary>
    private readonly ushort[] recentSums;
    private int recentSamples;

    public WindowSums(LatticeGeometry lattice)
    {
        (this.lattice, Sides) = (lattice, SidesOf(lattice));
        tilings = [.. Sides.Select(side => lattice.Sides.Select(length => length / side).ToArray()).Select(along => (along, along.Aggregate((a, b) => a * b)))];
        (siteSums, recentSums, squaresBySide) = (new long[lattice.Cells], new ushort[lattice.Cells], new Int128[Sides.Count]);
    }

    public IReadOnlyList<int> Sides { get; }

    /// <summary>The powers of two that fit, and then the longest side, which stands for the whole lattice.</summary>
    public static IReadOnlyList<int> SidesOf(LatticeGeometry lattice)
    {
        var (shortest, longest) = (lattice.Sides.Min(), lattice.Sides.Max());
        return [.. Enumerable.Range(0, 30).Select(level => 1 << level).TakeWhile(side => side <= shortest && side < longest), longest];
    }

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

        if (Sides.Count <= 2) return;
        var (finer, coarser) = (ArrayPool<int>.Shared.Rent(tilings[1].Windows), ArrayPool<int>.Shared.Rent(tilings[1].Windows));
        for (var level = 1; level < Sides.Count - 1; level++, (finer, coarser) = (coarser, finer))
        {
            var tiling = tilings[level - 1].Along;
            var joined = coarser.AsSpan(0, tilings[level].Windows);
            if (level == 1 && counts.IsSmall) WindowJoining.Join(counts.Small, tiling, joined);
            else WindowJoining.Join(level == 1 ? counts.Large : finer, tiling, joined);
            squaresBySide[level] += (Int128)times * LargeCounts.SumOfProducts(joined, joined);
        }
        ArrayPool<int>.Shared.Return(finer);
        ArrayPool<int>.Shared.Return(coarser);
    }

    /// <summary>For each side, the root of the windows' mean variance in time, over their mean. Windows without a site are left out.</summary>
    public double[] Variations(long samples) =>
    [
        .. SumsBySide().Zip(squaresBySide, WindowsWithSites()).Select(side =>
        {
            var (sums, squares, windows) = side;
            Int128 total = 0, spread = squares * samples;
            foreach (var sum in sums)
            {
                total += sum;
                spread -= (Int128)sum * sum;
            }
            return total == 0 ? double.NaN : Math.Sqrt((double)spread * windows) / (double)total;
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

    private IEnumerable<int> WindowsWithSites() => lattice.HasHoles
        ? BySide([.. Enumerable.Range(0, lattice.Cells).Select(cell => lattice.IsSite(cell) ? 1L : 0)]).Select(sites => sites.Count(count => count > 0))
        : tilings.SkipLast(1).Select(tiling => tiling.Windows).Append(1);

    /// <summary>The first are <see cref="siteSums"/> themselves.</summary>
    private IEnumerable<long[]> SumsBySide()
    {
        AddRecentSums();
        return BySide(siteSums);
    }

    private IEnumerable<long[]> BySide(long[] ofCells)
    {
        var sums = ofCells;
        yield return sums;
        for (var level = 1; level < Sides.Count - 1; level++)
        {
            var joined = new long[tilings[level].Windows];
            WindowJoining.Join<long, long>(sums, tilings[level - 1].Along, joined);
            yield return sums = joined;
        }
        if (Sides.Count > 1) yield return [ofCells.Sum()];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRecentSums()
    {
        for (var site = 0; site < siteSums.Length; site++) siteSums[site] += recentSums[site];
        Array.Clear(recentSums);
        recentSamples = 0;
    }
}
