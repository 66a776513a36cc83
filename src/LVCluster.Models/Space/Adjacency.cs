// Layout: rows of offsets from a cell to its neighbours, one for each direction. A network has a row for each node. A lattice has one
// for each kind of cell, such as those on its left edge, and a byte for each cell with its kind. The last row is that of Outside. A vector of padding follows.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

/// <summary>A <see cref="Geometry"/> as kernels read it.</summary>
internal sealed unsafe class Adjacency
{
    /// <summary>The offset to a neighbour that is not there. It leads past every cell.</summary>
    public const int Missing = 1 << 30;

    private readonly byte[]? kinds;
    private readonly int[] starts, offsets;
    private readonly int cells;

    public Adjacency(Geometry geometry)
    {
        cells = geometry.Cells;
        var examples = geometry is LatticeGeometry lattice ? SortCells(lattice, out kinds) : Enumerable.Range(0, cells);
        List<int> rowStarts = [0], all = [];
        foreach (var cell in examples)
        {
            for (var direction = 0; direction < geometry.DirectionsAt(cell); direction++)
                all.Add(geometry.Neighbour(cell, direction) is var neighbour && neighbour == cells ? Missing : neighbour - cell);
            rowStarts.Add(all.Count);
        }
        all.AddRange(Enumerable.Repeat(Missing, Math.Max(1, geometry.DirectionsAt(0))));
        (starts, offsets) = (Pinned([.. rowStarts, all.Count]), Pinned([.. all, .. new int[Vector<int>.Count]]));
    }

    /// <summary>Valid for as long as this object is reachable.</summary>
    public Rows Pointers => new(kinds is null ? null : (byte*)AddressOf(kinds), (int*)AddressOf(starts), (int*)AddressOf(offsets), (uint)cells);

    /// <summary>Shared by all lanes.</summary>
    public static long BytesFor(Geometry geometry) =>
        geometry is LatticeGeometry ? geometry.Cells : sizeof(int) * ((long)geometry.Cells + geometry.DirectionsBefore(geometry.Cells));

    /// <summary>How many cells from one on have its offsets, up to a limit.</summary>
    public int AlikeFrom(int cell, int most) => kinds is null ? 1 : kinds.AsSpan(cell, most).IndexOfAnyExcept(kinds[cell]) is >= 0 and var alike ? alike : most;

    private static void* AddressOf<T>(T[] pinned) => Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(pinned));

    private static int[] Pinned(List<int> values)
    {
        var pinned = GC.AllocateUninitializedArray<int>(values.Count, pinned: true);
        values.CopyTo(pinned);
        return pinned;
    }

    /// <returns>A cell of each kind.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> SortCells(LatticeGeometry lattice, out byte[] kinds)
    {
        kinds = GC.AllocateUninitializedArray<byte>(lattice.Cells + 1, pinned: true);
        var (examples, kindByMarks, width) = (new List<int>(), new byte[2 << 2 * lattice.Dimensions], lattice.Sides[0]);
        for (var row = 0; row < lattice.Cells; row += width)
        {
            var rowMarks = 0;
            for (var axis = 1; axis < lattice.Dimensions; axis++) rowMarks |= EdgesAt(lattice.Coordinate(row, axis), lattice.Sides[axis]) << 2 * axis + 1;
            var (y, parityMask) = lattice.Tiling == Tiling.Honeycomb ? (row / width, 1) : (0, 0);
            for (var x = 0; x < width; x++)
            {
                ref var known = ref kindByMarks[rowMarks | EdgesAt(x, width) << 1 | (x + y) & parityMask];
                if (known == 0) examples.Add(row + x);
                if (known == 0) known = (byte)examples.Count;
                kinds[row + x] = (byte)(known - 1);
            }
        }
        kinds[^1] = (byte)examples.Count;
        return examples;

        static int EdgesAt(int position, int side) => (position == 0 ? 1 : 0) | (position == side - 1 ? 2 : 0);
    }

    public readonly struct Rows(byte* kinds, int* starts, int* offsets, uint outside)
    {
        /// <summary>The offsets of a cell, or of Outside.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int* Of(uint cell, out int* end)
        {
            var row = starts + (kinds is null ? cell : kinds[cell]);
            end = offsets + row[1];
            return offsets + row[0];
        }

        /// <summary>The same, where every row has so many.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int* OnLattice(uint cell, int directions) => offsets + (nuint)kinds[cell] * (nuint)directions;

        /// <summary>Outside for a missing neighbour. Few are, so the branch is predicted.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint From(uint cell, int offset) => Math.Min(cell + (uint)offset, outside);
    }
}
