using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

/// <summary>
/// Joins pieces into clusters, by union and find, in borrowed memory. Each piece knows how often the way to its parent crosses each
/// periodic edge. A link within a cluster that disagrees closes a loop around the lattice, as in Newman and Ziff (2001).
/// </summary>
internal sealed class ClusterForest(int mostPieces) : IDisposable
{
    /// <summary>The crossings of all axes are one number, with so many bits for each.</summary>
    private const int BitsPerAxis = 16;

    private readonly Piece[] pieces = ArrayPool<Piece>.Shared.Rent(mostPieces);
    private int spannedAxes;

    public int Count { get; private set; }

    public static long Bytes(int pieces) => 2L * Unsafe.SizeOf<Piece>() * pieces;

    /// <summary>For <see cref="Join"/>: a link that crosses an axis' edge upwards (1) or downwards (-1). Several add up.</summary>
    public static long Crossing(int axis, int direction) => (long)direction << (BitsPerAxis * axis);

    /// <summary>For <see cref="Add"/>: the ends of a closed axis that a piece touches. Several add up.</summary>
    public static int Ends(int axis, bool first, bool last) => ((first ? 1 : 0) | (last ? 2 : 0)) << (2 * axis);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int sites, int ends = 0)
    {
        pieces[Count] = new Piece { Parent = Count, Sites = sites, Ends = ends };
        Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Join(int from, int to, long crossings = 0)
    {
        var ((root, way), (otherRoot, otherWay)) = (Find(from), Find(to));
        var between = crossings + otherWay - way;
        if (root == otherRoot)
        {
            for (var axis = 0; between != 0; axis++, between = (between - (short)between) >> BitsPerAxis) spannedAxes |= (short)between != 0 ? 1 << axis : 0;
            return;
        }
        if (pieces[root].Sites > pieces[otherRoot].Sites) (root, otherRoot, between) = (otherRoot, root, -between);
        ref Piece child = ref pieces[root], parent = ref pieces[otherRoot];
        (child.Parent, child.Crossings) = (otherRoot, between);
        (parent.Sites, parent.Ends) = (parent.Sites + child.Sites, parent.Ends | child.Ends);
    }

    /// <returns>How many clusters have each size, and a bit for each axis that one spans.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Dictionary<int, int> CountsBySize, int SpannedAxes) Tally()
    {
        var (counts, spanned) = (new Dictionary<int, int>(), spannedAxes);
        for (var index = 0; index < Count; index++)
        {
            var piece = pieces[index];
            if (piece.Parent != index) continue;
            CollectionsMarshal.GetValueRefOrAddDefault(counts, piece.Sites, out _)++;
            for (int axis = 0, ends = piece.Ends; ends != 0; axis++, ends >>= 2) spanned |= (ends & 3) == 3 ? 1 << axis : 0;
        }
        return (counts, spanned);
    }

    public void Dispose() => ArrayPool<Piece>.Shared.Return(pieces);

    /// <summary>Halves the way as it goes. A root is its own parent, with no crossings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Root, long Crossings) Find(int index)
    {
        for (long crossings = 0; ;)
        {
            ref var piece = ref pieces[index];
            ref var parent = ref pieces[piece.Parent];
            if (parent.Parent == piece.Parent) return (piece.Parent, crossings + piece.Crossings);
            (piece.Parent, piece.Crossings) = (parent.Parent, piece.Crossings + parent.Crossings);
            (index, crossings) = (piece.Parent, crossings + piece.Crossings);
        }
    }

    private struct Piece
    {
        public long Crossings;
        public int Parent, Sites, Ends;
    }
}
