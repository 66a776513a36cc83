// Layout: rows of 64 bytes, one for each lane, and zero beyond the last.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Evolving;

/// <summary>What the kernels of bundles look up for all lanes at once.</summary>
internal sealed unsafe class LaneTable : IDisposable
{
    private const int RowBytes = Bundle.Replicas;

    private readonly AlignedBuffer buffer;
    private readonly byte* start;

    /// <param name="entry">Of a row and a lane, from −128 to 255.</param>
    public LaneTable(int rows, int lanes, Func<int, int, int> entry)
    {
        buffer = new AlignedBuffer(rows * RowBytes);
        start = buffer.Start;
        for (var row = 0; row < rows; row++)
            for (var lane = 0; lane < lanes; lane++) this[row][lane] = (byte)entry(row, lane);
    }

    public byte* this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => start + (uint)row * RowBytes;
    }

    /// <summary>By stride. Exclusive-or with the offset makes the leading bits of the lanes' draws.</summary>
    public static LaneTable OfProducts(CommunityLane[] runs) =>
        new(MemberDraws.LeadingValues, runs.Length, (stride, lane) => MemberDraws.Product(stride, runs[lane].Member));

    public void Dispose() => buffer.Dispose();
}
