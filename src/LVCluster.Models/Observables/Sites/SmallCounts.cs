// Layout: a byte for each site. Whole vectors come first, and the sites that are left go one by one.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

/// <summary>Exact arithmetic on counts of up to <see cref="Most"/>, a vector of sites at a time.</summary>
internal static class SmallCounts
{
    /// <summary>Processors multiply a byte only by a signed one.</summary>
    public const int Most = sbyte.MaxValue;

    /// <summary>Of so many sites, the sum of products fits an int.</summary>
    private const int SitesPerSum = 1 << 17;

    /// <summary>Writes 1 where some bits of a code have a value, and 0 elsewhere. The counts may replace the codes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Match(ReadOnlySpan<byte> codes, int bits, int value, Span<byte> counts)
    {
        var source = Vectors(codes);
        var target = Vectors(counts);
        Vector<byte> mask = new((byte)bits), wanted = new((byte)value);
        for (var i = 0; i < source.Length; i++) target[i] = Vector.Equals(source[i] & mask, wanted) & Vector<byte>.One;
        for (var site = Whole(codes); site < codes.Length; site++) counts[site] = (byte)((codes[site] & bits) == value ? 1 : 0);
    }

    /// <summary>Sets the counts to 0 except where some bits of a code have a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void KeepMatches(ReadOnlySpan<byte> codes, int bits, int value, Span<byte> counts)
    {
        var source = Vectors(codes);
        var target = Vectors(counts);
        Vector<byte> mask = new((byte)bits), wanted = new((byte)value);
        for (var i = 0; i < source.Length; i++) target[i] &= Vector.Equals(source[i] & mask, wanted);
        for (var site = Whole(codes); site < codes.Length; site++) counts[site] = (codes[site] & bits) == value ? counts[site] : (byte)0;
    }

    /// <returns>False, with the bytes undefined, if some count is not small.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryNarrow(ReadOnlySpan<int> counts, Span<byte> small)
    {
        var source = MemoryMarshal.Cast<int, Vector<uint>>(counts);
        var target = Vectors(small[..counts.Length]);
        var allBits = Vector<uint>.Zero;
        for (var i = 0; i < target.Length; i++, source = source[4..])
        {
            allBits |= source[0] | source[1] | source[2] | source[3];
            target[i] = Vector.Narrow(Vector.Narrow(source[0], source[1]), Vector.Narrow(source[2], source[3]));
        }
        for (var site = target.Length * Vector<byte>.Count; site < counts.Length; site++)
        {
            if (counts[site] is < 0 or > Most) return false;
            small[site] = (byte)counts[site];
        }
        return Vector.LessThanOrEqualAll(allBits, new Vector<uint>(Most));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Total(ReadOnlySpan<byte> counts)
    {
        if (counts.Length > SitesPerSum) return Total(counts[..(counts.Length / 2)]) + Total(counts[(counts.Length / 2)..]);
        var sums = Vector<int>.Zero;
        foreach (var vector in Vectors(counts)) sums += ProductsInFours(vector, Vector<byte>.One);
        var total = Vector.Sum(sums);
        foreach (var count in counts[Whole(counts)..]) total += count;
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long SumOfProducts(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b)
    {
        var half = a.Length / 2;
        if (a.Length > SitesPerSum) return SumOfProducts(a[..half], b) + SumOfProducts(a[half..], b[half..]);
        var left = Vectors(a);
        var right = Vectors(b)[..left.Length];
        var sums = Vector<int>.Zero;
        for (var i = 0; i < left.Length; i++) sums += ProductsInFours(left[i], right[i]);
        var total = Vector.Sum(sums);
        for (var site = Whole(a); site < a.Length; site++) total += a[site] * b[site];
        return total;
    }

    /// <summary>Writes <see cref="SumOfProducts"/> with the second counts taken from 0, 1, 2, … times a spacing on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumsOfShiftedProducts(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, int spacing, Span<long> sums)
    {
        // Short stretches, so that all the shifts of one find its sites in the nearest cache.
        const int SitesAtOnce = 4096, ShiftsAtOnce = 4;
        sums.Clear();
        for (var first = 0; first < a.Length; first += SitesAtOnce)
        {
            var some = a.Slice(first, Math.Min(SitesAtOnce, a.Length - first));
            var shift = 0;
            for (; Avx512BW.IsSupported && some.Length == SitesAtOnce && shift + ShiftsAtOnce <= sums.Length; shift += ShiftsAtOnce)
                AddFourShifts(some, b[(first + shift * spacing)..], spacing, sums[shift..]);
            for (; shift < sums.Length; shift++) sums[shift] += SumOfProducts(some, b[(first + shift * spacing)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(ReadOnlySpan<byte> counts, Span<ushort> sums)
    {
        var source = Vectors(counts);
        var target = MemoryMarshal.Cast<ushort, Vector<ushort>>(sums);
        for (var i = 0; i < source.Length; i++)
        {
            target[2 * i] += Vector.WidenLower(source[i]);
            target[2 * i + 1] += Vector.WidenUpper(source[i]);
        }
        for (var site = Whole(counts); site < counts.Length; site++) sums[site] += counts[site];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddFourShifts(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, nint spacing, Span<long> sums)
    {
        Vector512<int> first = default, second = default, third = default, fourth = default;
        fixed (byte* start = a, shifted = b[..(int)(a.Length + 3 * spacing)])
        {
            for (byte* here = start, there = shifted, end = start + a.Length; here < end; here += 64, there += 64)
            {
                var counts = Vector512.Load(here);
                first += Products(counts, there);
                second += Products(counts, there + spacing);
                third += Products(counts, there + 2 * spacing);
                fourth += Products(counts, there + 3 * spacing);
            }
        }
        sums[0] += Vector512.Sum(first);
        sums[1] += Vector512.Sum(second);
        sums[2] += Vector512.Sum(third);
        sums[3] += Vector512.Sum(fourth);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<int> Products(Vector512<byte> counts, byte* others) =>
            Avx512BW.MultiplyAddAdjacent(Avx512BW.MultiplyAddAdjacent(counts, Vector512.Load((sbyte*)others)), Vector512<short>.One);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<byte>> Vectors(ReadOnlySpan<byte> counts) => MemoryMarshal.Cast<byte, Vector<byte>>(counts);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<byte>> Vectors(Span<byte> counts) => MemoryMarshal.Cast<byte, Vector<byte>>(counts);

    /// <summary>How many sites lie in whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Whole(ReadOnlySpan<byte> counts) => counts.Length & -Vector<byte>.Count;

    /// <summary>Each int is the sum of the products of its four bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> ProductsInFours(Vector<byte> a, Vector<byte> b)
    {
        if (Avx2.IsSupported && Vector<byte>.Count == Vector256<byte>.Count)
            return Avx2.MultiplyAddAdjacent(Avx2.MultiplyAddAdjacent(a.AsVector256(), b.AsVector256().AsSByte()), Vector256<short>.One).AsVector();
        Vector<ushort> left = Vector.AsVectorUInt16(a), right = Vector.AsVectorUInt16(b), lowByte = new(byte.MaxValue);
        var inPairs = Vector.AsVectorInt32((left & lowByte) * (right & lowByte) + (left >> 8) * (right >> 8));
        return (inPairs & new Vector<int>(ushort.MaxValue)) + (inPairs >> 16);
    }
}
