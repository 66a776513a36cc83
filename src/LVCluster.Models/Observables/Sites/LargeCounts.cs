using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

/// <summary>Exact sums of counts of any size.</summary>
internal static class LargeCounts
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Total(ReadOnlySpan<int> counts)
    {
        var sums = Vector<long>.Zero;
        foreach (var vector in MemoryMarshal.Cast<int, Vector<int>>(counts)) sums += Vector.WidenLower(vector) + Vector.WidenUpper(vector);
        var total = Vector.Sum(sums);
        foreach (var count in counts[^(counts.Length % Vector<int>.Count)..]) total += count;
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long SumOfProducts(ReadOnlySpan<int> a, ReadOnlySpan<int> b)
    {
        ReadOnlySpan<Vector<int>> left = MemoryMarshal.Cast<int, Vector<int>>(a), right = MemoryMarshal.Cast<int, Vector<int>>(b);
        var sums = Vector<long>.Zero;
        for (var i = 0; i < left.Length; i++)
            sums += Vector.WidenLower(left[i]) * Vector.WidenLower(right[i]) + Vector.WidenUpper(left[i]) * Vector.WidenUpper(right[i]);
        var total = Vector.Sum(sums);
        for (var site = left.Length * Vector<int>.Count; site < a.Length; site++) total += (long)a[site] * b[site];
        return total;
    }
}
