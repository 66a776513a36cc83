// Layout: the input is rows of 2, 4, 8 or 16 bytes, so a vector holds whole rows and each of its bits stays in one column.
// Sums are kept in ever wider counters: 4 bits for 15 vectors, 8 bits for 255, then ints.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

internal static class BitColumns
{
    private const int MostInANibble = 15, MostInAByte = 255;

    /// <summary>Counts the rows in which each bit is set. A row has as many bits as there are counts, and the rows fill whole cache lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(ReadOnlySpan<byte> rows, Span<int> counts)
    {
        counts.Clear();
        Span<Vector<ulong>> sumsByBit = stackalloc Vector<ulong>[8];
        var lastByteOfRow = counts.Length / 8 - 1;
        for (var vectors = MemoryMarshal.Cast<byte, Vector<ulong>>(rows); !vectors.IsEmpty; vectors = vectors[Math.Min(MostInAByte, vectors.Length)..])
        {
            SumInBytes(vectors[..Math.Min(MostInAByte, vectors.Length)], sumsByBit);
            for (var bit = 0; bit < 8; bit++)
            {
                var sums = MemoryMarshal.AsBytes(sumsByBit.Slice(bit, 1));
                for (var i = 0; i < sums.Length; i++) counts[(i & lastByteOfRow) * 8 + bit] += sums[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumInBytes(ReadOnlySpan<Vector<ulong>> vectors, Span<Vector<ulong>> sumsByBit)
    {
        Vector<ulong> lowBits = new(0x1111_1111_1111_1111), lowNibbles = new(0x0F0F_0F0F_0F0F_0F0F);
        sumsByBit.Clear();
        for (; !vectors.IsEmpty; vectors = vectors[Math.Min(MostInANibble, vectors.Length)..])
        {
            Vector<ulong> bit0 = default, bit1 = default, bit2 = default, bit3 = default;
            foreach (var vector in vectors[..Math.Min(MostInANibble, vectors.Length)])
            {
                bit0 += vector & lowBits;
                bit1 += (vector >> 1) & lowBits;
                bit2 += (vector >> 2) & lowBits;
                bit3 += (vector >> 3) & lowBits;
            }
            Add(sumsByBit, 0, bit0, lowNibbles);
            Add(sumsByBit, 1, bit1, lowNibbles);
            Add(sumsByBit, 2, bit2, lowNibbles);
            Add(sumsByBit, 3, bit3, lowNibbles);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(Span<Vector<ulong>> sumsByBit, int bit, Vector<ulong> nibbles, Vector<ulong> lowNibbles)
        {
            sumsByBit[bit] += nibbles & lowNibbles;
            sumsByBit[bit + 4] += (nibbles >> 4) & lowNibbles;
        }
    }
}
