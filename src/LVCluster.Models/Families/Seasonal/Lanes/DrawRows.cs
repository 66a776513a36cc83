// Layout: a row for each rank that a draw can have among the thresholds of all lanes. A row is a sequence of columns,
// each holding the low bytes of its lanes' outcomes, then the high bytes if an outcome has two.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

/// <summary>Turns one draw into an outcome for every lane, so that lanes one byte wide still have chances of full precision.</summary>
internal sealed unsafe class DrawRows : IDisposable
{
    public const int MaxGuideBits = 15;

    private readonly AlignedBuffer rows;
    private readonly RankGuide guide;
    private readonly int columnLanes, outcomeBytes, rowBytes;

    /// <summary>The thresholds and bits are those of a <see cref="RankGuide"/>.</summary>
    public DrawRows(int[] thresholds, LaneLayout layout, int outcomeBytes, int guideBits)
    {
        (guide, this.outcomeBytes) = (new RankGuide(thresholds, Math.Min(MaxGuideBits, guideBits)), outcomeBytes);
        (columnLanes, rowBytes) = (layout.ColumnLanes, outcomeBytes * layout.Lanes);
        rows = new AlignedBuffer((long)thresholds.Length * rowBytes);
    }

    /// <summary>An upper bound on the memory, with what it takes to fill the rows.</summary>
    public static long BytesFor(long thresholds, LaneLayout layout, int outcomeBytes) =>
        AlignedBuffer.Reserved((thresholds + 1) * outcomeBytes * layout.Lanes) + layout.Lanes * 8192L + (2 << MaxGuideBits);

    /// <summary>Where a column starts in the first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* ColumnStart(int column) => rows.Start + column * outcomeBytes * columnLanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int rank, int lane, ushort outcome)
    {
        var inColumn = lane & (columnLanes - 1);
        var cell = rows.Start + rank * rowBytes + (lane - inColumn) * outcomeBytes + inColumn;
        cell[0] = (byte)outcome;
        if (outcomeBytes == 2) cell[columnLanes] = (byte)(outcome >> 8);
    }

    public void CopyPreviousRow(int rank) =>
        Unsafe.CopyBlockUnaligned(rows.Start + rank * rowBytes, rows.Start + (rank - 1) * rowBytes, (uint)rowBytes);

    /// <summary>Replaces each draw by the offset of its row, in bytes.</summary>
    public void FindRows(Span<int> draws) => guide.Rank(draws, rowBytes);

    public void Dispose() => rows.Dispose();
}
