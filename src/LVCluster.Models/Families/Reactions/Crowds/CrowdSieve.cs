// Layout: for each reaction, a row with its share of the draw for each way to pick its reactants, and one with all the others' shares at their bounds.
// A small table, by the low bits of a cell, has the low bits of the address of the last attempt on such a cell.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>A species' counts on one of an attempt's two sites.</summary>
/// <param name="IsPartners">All ones or zero.</param>
/// <param name="Taken">Of them, by earlier reactants.</param>
internal readonly record struct CrowdPlane(nint Offset, nint IsPartners, byte Taken);

/// <summary>
/// Finds the attempts whose draw, which all lanes share, may be within some lane's rates. It counts the reactants of the leading reaction,
/// and takes all others at their bounds. Few sites are as full as they could be, so most attempts end here.
/// </summary>
internal sealed unsafe class CrowdSieve<T> : IDisposable where T : struct, ILaneVector<T>
{
    public const int MostReactions = 16, LongestStretch = 64;

    private const int Stamps = 1 << 16;

    private readonly CrowdLattice lattice;
    private readonly LaneRows rows;
    private readonly AlignedBuffer stamps = new(Stamps);

    public CrowdSieve(CrowdLattice lattice, int reactions, int lanes)
    {
        (this.lattice, rows) = (lattice, new LaneRows(2 * reactions, lanes, T.Count));
        for (var lane = 0; lane < rows.Strips * T.Count; lane++)
            for (var reaction = 0; reaction < reactions; reaction++) rows.Set(2 * reaction + 1, lane, short.MinValue);
    }

    /// <summary>So many attempts seldom touch a site twice.</summary>
    public int Stretch => Math.Clamp(lattice.Geometry.Cells / 64, 16, LongestStretch);

    /// <summary>A lane whose sum could overflow lets every attempt through.</summary>
    public void Set(int reaction, int lane, double each, double mostWays, double others)
    {
        (each, others) = (Math.Ceiling(each), Math.Ceiling(others) + 1);
        var fits = each * Math.Max(1, mostWays) + others <= ushort.MaxValue;
        rows.Set(2 * reaction, lane, (short)(int)(fits ? each : 0));
        rows.Set(2 * reaction + 1, lane, (short)((int)(fits ? others : ushort.MaxValue) + short.MinValue));
    }

    /// <summary>It reads the lattice as it is before any of these attempts, and so needs no branch.</summary>
    /// <param name="end">Is drawn back to just after a kept attempt that may change a later one's sites.</param>
    /// <returns>The end of those that were written to <paramref name="kept"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public uint** Sift(int strip, int leading, in CrowdPlane one, in CrowdPlane other, uint* attempt, ref uint* end, uint** kept)
    {
        const int Ahead = DecodedBlock.Lookahead - 1;
        byte* row = rows.Row(strip, 2 * leading), touched = stamps.Start, sites = lattice.Start + strip * T.Count, ones = sites + one.Offset, others = sites + other.Offset;
        nint toOne = one.IsPartners & DecodedBlock.Neighbours, toOther = other.IsPartners & DecodedBlock.Neighbours, siteBytes = lattice.SiteBytes;
        T firstEach = T.Load(row), laterEach = T.Load(row + T.Count), firstRest = T.Load(row + 2 * T.Count), laterRest = T.Load(row + 3 * T.Count);
        var (taken, passes) = (T.All(other.Taken), 0UL);
        for (var past = end; attempt < past; attempt++)
        {
            if (Sse.IsSupported) Sse.Prefetch0(ones + attempt[toOne + Ahead] * siteBytes);
            if (Sse.IsSupported) Sse.Prefetch0(others + attempt[toOther + Ahead] * siteBytes);
            T counts = T.LoadSite(ones + attempt[toOne] * siteBytes), left = T.Excess(T.LoadSite(others + attempt[toOther] * siteBytes), taken);
            var first = T.MultiplyAddShorts(T.MultiplyAddShorts(firstEach, T.WidenFirst(counts), T.All(0)), T.WidenFirst(left), firstRest);
            var later = T.MultiplyAddShorts(T.MultiplyAddShorts(laterEach, T.WidenSecond(counts), T.All(0)), T.WidenSecond(left), laterRest);
            var draw = T.Repeat((short)(((ushort*)(attempt + DecodedBlock.Draws))[1] >> 1 ^ 0xC000));
            touched[(ushort)attempt[0]] = touched[(ushort)attempt[DecodedBlock.Neighbours]] = (byte)attempt;
            passes += passes + (T.NegativeLanes(T.CompareShorts(draw, draw, first, later)) != 0 ? 1UL : 0);
        }
        for (var last = attempt - 1; passes != 0; passes ^= 1UL << (int)(last - attempt))
        {
            attempt = *kept++ = last - ulong.Log2(passes);
            if (touched[(ushort)attempt[0]] == (byte)attempt && touched[(ushort)attempt[DecodedBlock.Neighbours]] == (byte)attempt) continue;
            end = attempt + 1;
            break;
        }
        return kept;
    }

    public void Dispose()
    {
        rows.Dispose();
        stamps.Dispose();
    }
}
