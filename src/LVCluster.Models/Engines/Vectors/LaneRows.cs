// Layout: the lanes are cut into strips of one vector of bytes each. A strip has its rows one after another, and a row is
// two vectors of 16-bit numbers. Of every 16 lanes, the first vector has eight and the second the next eight: the order in
// which x86 packs two such vectors into one of bytes.
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Rows of a 16-bit number for each lane, for <see cref="ILaneVector{T}.Compare(T, T, byte*)"/>.</summary>
internal sealed unsafe class LaneRows(int rows, int lanes, int vectorBytes) : IDisposable
{
    private readonly AlignedBuffer buffer = new(2L * vectorBytes * Math.Max(1, rows) * ((lanes + vectorBytes - 1) / vectorBytes));
    private readonly int stripShift = int.Log2(vectorBytes);

    public int Strips => (lanes + vectorBytes - 1) / vectorBytes;

    /// <summary>The first 16 bits of a chance, less 2¹⁵. A draw that begins with the same bits ties with it.</summary>
    public static short Threshold(double chance) => (short)(Math.Min(ushort.MaxValue, (int)(chance * (1 << 16))) + short.MinValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Row(int strip, int row) => buffer.Start + 2L * vectorBytes * ((long)strip * rows + row);

    /// <summary>Of a strip's lane, among the numbers of a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PlaceOf(int lane, int vectorBytes) => (lane >> 3 & 1) * (vectorBytes >> 1) + (lane >> 4) * 8 + (lane & 7);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, int lane, short value) => ((short*)Row(lane >> stripShift, row))[PlaceOf(lane & (vectorBytes - 1), vectorBytes)] = value;

    public void Dispose() => buffer.Dispose();
}
