// Layout: a bit for each cell, with each row in words of its own. A piece is a run of set bits within a word, and pieces are numbered in order.
using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models;

/// <summary>Finds the clusters of occupied sites on a lattice, 64 cells of a row at a time.</summary>
internal sealed class LatticeClusters
{
    private const int WordBits = 64;
    private const ulong EvenBits = 0x5555555555555555;

    private readonly LatticeGeometry lattice;
    private readonly int width, wordsPerRow, rows;

    /// <summary>Of each closed axis. No layer is an end of a periodic one.</summary>
    private readonly (int First, int Last)[] ends;

    /// <summary>The steps to other rows, one of each opposite pair.</summary>
    private readonly int[][] steps;

    private ulong[] words = [];
    private int[] piecesBefore = [];

    public LatticeClusters(LatticeGeometry lattice)
    {
        (this.lattice, width) = (lattice, lattice.Sides[0]);
        (wordsPerRow, rows) = ((width + WordBits - 1) / WordBits, lattice.Cells / width);
        ends = [.. Enumerable.Range(0, lattice.Dimensions).Select(axis => lattice.IsClosed(axis) ? lattice.EndsOf(axis) : (-1, int.MaxValue))];
        steps = [.. Enumerable.Range(0, lattice.Directions).Select(direction => lattice.StepOf(0, direction).ToArray())
            .Where(step => step.Skip(1).FirstOrDefault(along => along != 0) > 0)];
    }

    public int MostPieces => rows * ((width + 1) / 2);

    public void Find(SiteField counts, ClusterForest forest)
    {
        (words, piecesBefore) = (ArrayPool<ulong>.Shared.Rent(rows * wordsPerRow), ArrayPool<int>.Shared.Rent(rows * wordsPerRow));
        for (var row = 0; row < rows; row++) AddRow(counts, row, forest);
        for (var row = 0; row < rows; row++)
        {
            for (var x = WordBits; x < width; x += WordBits) JoinIfOccupied(forest, row, x - 1, row, x, 0);
            if (!lattice.IsClosed(0)) JoinIfOccupied(forest, row, width - 1, row, 0, ClusterForest.Crossing(0, 1));
            foreach (var step in steps) JoinRows(forest, row, step);
        }
        ArrayPool<ulong>.Shared.Return(words);
        ArrayPool<int>.Shared.Return(piecesBefore);
    }

    private static ulong StartsOfRuns(ulong bits) => bits & ~(bits << 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Occupied(SiteField counts, int first, int length)
    {
        var (bits, done, atOnce) = (0UL, 0, Vector128<byte>.Count);
        for (; counts.IsSmall && done + atOnce <= length; done += atOnce)
            bits |= (ulong)Vector128.GreaterThan(Vector128.Create(counts.Small[(first + done)..]), Vector128<byte>.Zero).ExtractMostSignificantBits() << done;
        for (; done < length; done++) bits |= (counts[first + done] > 0 ? 1UL : 0) << done;
        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(SiteField counts, int row, ClusterForest forest)
    {
        var (endsOfRow, (first, last)) = (0, ends[0]);
        for (var axis = 1; axis < ends.Length; axis++)
        {
            var layer = lattice.Coordinate(row * width, axis);
            endsOfRow |= ClusterForest.Ends(axis, layer == ends[axis].First, layer == ends[axis].Last);
        }
        for (int x = 0, word = row * wordsPerRow; x < width; x += WordBits, word++)
        {
            var bits = Occupied(counts, row * width + x, Math.Min(WordBits, width - x));
            (words[word], piecesBefore[word]) = (bits, forest.Count);
            for (var starts = StartsOfRuns(bits); starts != 0; starts &= starts - 1)
            {
                var start = BitOperations.TrailingZeroCount(starts);
                var length = BitOperations.TrailingZeroCount(~(bits >> start));
                forest.Add(length, endsOfRow | ClusterForest.Ends(0, x + start == first, x + start + length - 1 == last));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinRows(ClusterForest forest, int row, int[] step)
    {
        if (lattice.RowAfter(row * width, step) is not (>= 0 and var start)) return;
        var (other, across, crossings) = (start / width, step[0], 0L);
        for (var axis = 1; axis < step.Length; axis++)
            if ((uint)(lattice.Coordinate(row * width, axis) + step[axis]) >= (uint)lattice.Sides[axis]) crossings += ClusterForest.Crossing(axis, step[axis]);

        // On the honeycomb only cells with x + y even have a link upwards.
        var linked = lattice.Tiling == Tiling.Honeycomb ? EvenBits << (row & 1) : ulong.MaxValue;
        var theirs = words.AsSpan(other * wordsPerRow, wordsPerRow);
        for (var word = 0; word < wordsPerRow; word++)
        {
            var facing = across switch
            {
                0 => theirs[word],
                > 0 => theirs[word] >> 1 | (word + 1 < wordsPerRow ? theirs[word + 1] << (WordBits - 1) : 0),
                _ => theirs[word] << 1 | (word > 0 ? theirs[word - 1] >> (WordBits - 1) : 0),
            };

            // Links side by side join the same two runs, so the first will do.
            for (var links = StartsOfRuns(words[row * wordsPerRow + word] & facing & linked); links != 0; links &= links - 1)
            {
                var x = word * WordBits + BitOperations.TrailingZeroCount(links);
                forest.Join(PieceAt(row, x), PieceAt(other, x + across), crossings);
            }
        }
        if (across == 0 || lattice.IsClosed(0)) return;
        var edge = across > 0 ? width - 1 : 0;
        JoinIfOccupied(forest, row, edge, other, width - 1 - edge, crossings + ClusterForest.Crossing(0, across));
    }

    private void JoinIfOccupied(ClusterForest forest, int row, int x, int otherRow, int otherX, long crossings)
    {
        if ((words[WordAt(row, x)] >> x & words[WordAt(otherRow, otherX)] >> otherX & 1) != 0)
            forest.Join(PieceAt(row, x), PieceAt(otherRow, otherX), crossings);
    }

    private int WordAt(int row, int x) => row * wordsPerRow + (int)((uint)x / WordBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PieceAt(int row, int x) => piecesBefore[WordAt(row, x)] + BitOperations.PopCount(StartsOfRuns(words[WordAt(row, x)]) << (WordBits - 1 - x)) - 1;
}
