// Layout: a stretch is eight vectors. A word of those has the low halves of an attempt's two cells, or all ones if its draw is low.
// The leader's draws are written to the block's row of third sites, which no rule with a capacity has.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models.Reactions;

/// <summary>
/// Some consecutive attempts, of which those with low draws are not for the <see cref="CrowdLeader{T}"/>. Attempts on different sites can be made in any
/// order, and it is much faster to make the low ones last than to change kernels at moments that the processor cannot guess.
/// </summary>
internal static unsafe class Stretch
{
    public const int Length = 64;

    /// <summary>As <see cref="DecodedBlock.DrawOf"/>, after <see cref="Sort"/>. In place of a low draw it is the greatest, with which nothing happens.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static short LeadersDrawOf(uint* attempt) => *(short*)(attempt + DecodedBlock.Thirds);

    /// <param name="attempts">A bit for each that there is.</param>
    /// <param name="areApart">Whether no low attempt shares a cell with one that is not.</param>
    /// <returns>A bit for each whose draw is below the least.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static ulong Sort(uint* first, ulong attempts, int leastDraw, out bool areApart)
    {
        var (least, low) = (Vector256.Create(leastDraw), 0UL);
        Vector256<ushort> a = CellsOf(first, 0, least, ref low), b = CellsOf(first, 8, least, ref low);
        Vector256<ushort> c = CellsOf(first, 16, least, ref low), d = CellsOf(first, 24, least, ref low);
        Vector256<ushort> e = CellsOf(first, 32, least, ref low), f = CellsOf(first, 40, least, ref low);
        Vector256<ushort> g = CellsOf(first, 48, least, ref low), h = CellsOf(first, 56, least, ref low);
        var shared = Vector256<ushort>.Zero;
        for (var rest = low &= attempts; rest != 0; rest &= rest - 1)
        {
            var attempt = first + BitOperations.TrailingZeroCount(rest);
            Vector256<ushort> site = Vector256.Create(*(ushort*)attempt), partner = Vector256.Create(*(ushort*)(attempt + DecodedBlock.Neighbours));
            shared |= Matches(a, b, site, partner) | Matches(c, d, site, partner) | (Matches(e, f, site, partner) | Matches(g, h, site, partner));
        }
        areApart = shared == Vector256<ushort>.Zero;
        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ushort> CellsOf(uint* first, int offset, Vector256<int> least, ref ulong low)
    {
        var draws = Vector256.Load((int*)first + DecodedBlock.Draws + offset) >> 16;
        var isLow = Vector256.LessThan(draws, least);
        Vector256.Max(draws, (isLow & Vector256.Create((int)ushort.MaxValue)) + Vector256.Create((int)short.MinValue)).Store((int*)first + DecodedBlock.Thirds + offset);
        low |= (ulong)isLow.ExtractMostSignificantBits() << offset;
        Vector256<uint> sites = Vector256.Load(first + offset), partners = Vector256.Load(first + DecodedBlock.Neighbours + offset);
        return (sites & Vector256.Create((uint)ushort.MaxValue) | partners << 16 | isLow.AsUInt32()).AsUInt16();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ushort> Matches(Vector256<ushort> cells, Vector256<ushort> more, Vector256<ushort> site, Vector256<ushort> partner) =>
        Vector256.Equals(cells, site) | Vector256.Equals(cells, partner) | (Vector256.Equals(more, site) | Vector256.Equals(more, partner));
}
