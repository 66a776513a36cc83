// Layout: a ByteLattice read as rows of one cache line, each of whose columns belongs to one lane. Sums are kept in ever
// wider counters: two species in the halves of a byte for 15 rows, a byte for 255 rows, 16 bits for 257 times that, then ints.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models.Reactions;

internal static unsafe class StateCounter
{
    private const int Row = 64, RowsInANibble = 15, RowsInAByte = 255, RowsInAShort = 257 * RowsInAByte;
    private const int SpeciesAtOnce = 4, MostSpecies = 8, TableLength = 16;

    /// <param name="bytes">The rest of the last row must be zero.</param>
    /// <param name="counts">By lane × species + the species' position.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count<T>(byte* start, long bytes, int siteBytes, int species, Span<int> counts) where T : struct, ILaneVector<T>
    {
        counts.Clear();

        // Read from further and further back, this is a table for one pair of species after another.
        var indicator = stackalloc byte[2 * TableLength];
        new Span<byte>(indicator, 2 * TableLength).Clear();
        (indicator[MostSpecies + 1], indicator[MostSpecies + 2]) = (0x01, 0x10);
        var inBytes = stackalloc byte[MostSpecies * Row];
        var inShorts = stackalloc ushort[MostSpecies * Row];
        for (byte* row = start, end = start + bytes; row < end;)
        {
            new Span<ushort>(inShorts, species * Row).Clear();
            for (var last = row + Math.Min(end - row, (long)RowsInAShort * Row); row < last; row += RowsInAByte * Row)
            {
                var length = (nint)Math.Min(last - row, RowsInAByte * Row);
                for (var first = 0; first < species; first += SpeciesAtOnce)
                {
                    for (var column = 0; column < Row; column += T.Count)
                        CountInBytes<T>(row + column, length, indicator + MostSpecies - first, inBytes + first * Row + column);
                }
                AddUp(inBytes, inShorts, species * Row);
            }
            for (var each = 0; each < species; each++)
                for (var column = 0; column < Row; column++) counts[(column & (siteBytes - 1)) * species + each] += inShorts[each * Row + column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CountInBytes<T>(byte* rows, nint length, byte* indicator, byte* sums) where T : struct, ILaneVector<T>
    {
        T zero = T.All(0), low = T.All(ByteLattice.StateBits), first = zero, second = zero, third = zero, fourth = zero;
        for (nint offset = 0; offset < length;)
        {
            T firstPair = zero, secondPair = zero;
            for (var end = Math.Min(length, offset + RowsInANibble * Row); offset < end; offset += Row)
            {
                var states = T.Load(rows + offset) & low;
                firstPair += T.LookUp(indicator, states);
                secondPair += T.LookUp(indicator - 2, states);
            }
            first += firstPair & low;
            second += firstPair >> 4 & low;
            third += secondPair & low;
            fourth += secondPair >> 4 & low;
        }
        T.Store(sums, first);
        T.Store(sums + Row, second);
        T.Store(sums + 2 * Row, third);
        T.Store(sums + 3 * Row, fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddUp(byte* bytes, ushort* shorts, int count)
    {
        for (var i = 0; i < count; i += Vector128<byte>.Count)
        {
            var (lower, upper) = Vector128.Widen(Vector128.Load(bytes + i));
            (Vector128.Load(shorts + i) + lower).Store(shorts + i);
            (Vector128.Load(shorts + i + Vector128<ushort>.Count) + upper).Store(shorts + i + Vector128<ushort>.Count);
        }
    }
}
