// Layout: one list after another, each with the byte offsets of a site's neighbours in the lattice. An attempt has that of its picked site, then that
// of its partner, or only one of the two. A second array has the place at which each list begins. Padding follows, for vectors and for prefetching.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models;

/// <summary>The neighbours that the attempts of a block count.</summary>
/// <param name="siteShift">The bytes of a site are 1 shifted by this.</param>
internal sealed unsafe class NeighbourLists(Geometry geometry, int siteShift, bool ofPicked, bool ofPartner) : IDisposable
{
    /// <summary>How far ahead in the lists a kernel may prefetch.</summary>
    public const int Lookahead = 64;

    /// <summary>The length that kernels have a loop of their own for.</summary>
    public const int Usual = 4;

    private readonly AlignedBuffer starts = new((2 * DecodedBlock.MaxCount + 1) * sizeof(int));
    private AlignedBuffer lists = new(sizeof(uint));
    private long room;

    /// <summary>Whether each list has the <see cref="Usual"/> length. <see cref="Starts"/> is then not filled.</summary>
    public bool AreUsual { get; } = geometry is LatticeGeometry { Directions: Usual };

    /// <summary>Lists for each attempt.</summary>
    public int PerAttempt { get; } = (ofPicked ? 1 : 0) + (ofPartner ? 1 : 0);

    public uint* Lists => (uint*)lists.Start;

    public int* Starts => (int*)starts.Start;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(DecodedBlock block)
    {
        if (PerAttempt == 0) return;
        MakeRoom(block);
        if (!AreUsual) FillAny(block.Picked, block.Count);
        if (AreUsual && ofPicked) FillUsual(block.Picked, block.Count, Lists);
        if (AreUsual && ofPartner) FillUsual(block.Picked + DecodedBlock.Neighbours, block.Count, Lists + (PerAttempt - 1) * Usual);
    }

    public void Dispose()
    {
        starts.Dispose();
        lists.Dispose();
    }

    private void MakeRoom(DecodedBlock block)
    {
        var needed = (long)PerAttempt * DecodedBlock.MaxCount * (geometry is LatticeGeometry lattice ? lattice.Directions : 0);
        for (var attempt = 0; geometry is NetworkGeometry && attempt < block.Count; attempt++)
            needed += LengthAt(block.Picked[attempt]) + LengthAt(block.Picked[attempt + DecodedBlock.Neighbours]);
        if (needed <= room && room > 0) return;
        lists.Dispose();
        lists = new AlignedBuffer(((room = needed + needed / 2 + 1) + Lookahead + Vector<uint>.Count) * sizeof(uint));

        long LengthAt(uint cell) => geometry.DirectionsAt(cell < geometry.Cells ? (int)cell : 0) + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FillUsual(uint* cells, int count, uint* list)
    {
        var (rows, outside, shift, stride) = (geometry.Adjacency.Pointers, Vector128.Create((uint)geometry.Outside), siteShift, (nint)PerAttempt * Usual);
        for (var end = cells + count; cells < end; cells++, list += stride)
            (Vector128.Min(Vector128.Load((uint*)rows.OnLattice(*cells, Usual)) + Vector128.Create(*cells), outside) << shift).Store(list);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FillAny(uint* picked, int count)
    {
        var (rows, outside, shift) = (geometry.Adjacency.Pointers, new Vector<uint>((uint)geometry.Outside), siteShift);
        nint first = ofPicked ? 0 : DecodedBlock.Neighbours, last = ofPartner ? DecodedBlock.Neighbours : 0, length = 0;
        var start = Starts;
        for (uint* end = picked + count, list = Lists; picked < end; picked++)
        {
            for (var cell = picked + first; cell <= picked + last; cell += DecodedBlock.Neighbours)
            {
                var offsets = rows.Of(*cell, out var endOfOffsets);
                for (nint i = 0; offsets + i < endOfOffsets; i += Vector<uint>.Count)
                    (Vector.Min(Vector.Load((uint*)offsets + i) + new Vector<uint>(*cell), outside) << shift).Store(list + length + i);
                *start++ = (int)length;
                length += (nint)((nuint)((byte*)endOfOffsets - (byte*)offsets) / sizeof(int));
            }
        }
        *start = (int)length;
    }
}
