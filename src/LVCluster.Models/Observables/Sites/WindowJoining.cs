// Layout: windows lie in the order of LatticeGeometry. Two neighbours along x, read as one number of twice the width, are its halves.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

internal static class WindowJoining
{
    /// <summary>Doubles the side of the windows that tile a lattice. An odd last window along an axis is dropped.</summary>
    /// <param name="tiling">How many windows lie along each axis before.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Join<TCount, TSum>(ReadOnlySpan<TCount> windows, ReadOnlySpan<int> tiling, Span<TSum> joined)
        where TCount : unmanaged, IBinaryInteger<TCount> where TSum : unmanaged, IBinaryInteger<TSum>
    {
        joined.Clear();
        var (across, joinedAcross) = (tiling[0], tiling[0] / 2);

        // Where the lines along x that make one joined line start, counted from the first of them.
        Span<int> offsets = stackalloc int[1 << (tiling.Length - 1)];
        offsets[0] = 0;
        for (int axis = 1, known = 1, stride = across; axis < tiling.Length; known *= 2, stride *= tiling[axis], axis++)
            for (var i = 0; i < known; i++) offsets[known + i] = offsets[i] + stride;

        for (var line = 0; line * joinedAcross < joined.Length; line++)
        {
            var start = 0;
            for (int axis = 1, rest = line, stride = across; rest > 0; stride *= tiling[axis], axis++)
            {
                (rest, var place) = Math.DivRem(rest, tiling[axis] / 2);
                start += 2 * place * stride;
            }
            foreach (var offset in offsets) AddPairs(windows.Slice(start + offset, 2 * joinedAcross), joined.Slice(line * joinedAcross, joinedAcross));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPairs<TCount, TSum>(ReadOnlySpan<TCount> line, Span<TSum> sums)
        where TCount : unmanaged, IBinaryInteger<TCount> where TSum : unmanaged, IBinaryInteger<TSum>
    {
        var vectors = 0;
        var target = MemoryMarshal.Cast<TSum, Vector<uint>>(sums);
        if (typeof(TCount) == typeof(byte) && typeof(TSum) == typeof(int))
        {
            foreach (var pairs in MemoryMarshal.Cast<TCount, Vector<ushort>>(line))
            {
                var both = (pairs & new Vector<ushort>(byte.MaxValue)) + (pairs >> 8);
                target[vectors++] += Vector.WidenLower(both);
                target[vectors++] += Vector.WidenUpper(both);
            }
        }
        else if (typeof(TCount) == typeof(int) && typeof(TSum) == typeof(int))
        {
            var pairs = MemoryMarshal.Cast<TCount, Vector<ulong>>(line);
            for (; vectors < target.Length; vectors++)
            {
                Vector<ulong> first = pairs[2 * vectors], second = pairs[2 * vectors + 1];
                target[vectors] += Vector.Narrow(first + (first >> 32), second + (second >> 32));
            }
        }
        for (var i = vectors * Vector<uint>.Count; i < sums.Length; i++) sums[i] += TSum.CreateTruncating(line[2 * i]) + TSum.CreateTruncating(line[2 * i + 1]);
    }
}
