// Layout: a byte for each site and lane, the lanes of a site side by side and rounded up to a power of two. The low four
// bits are the state, and the next marks a poor site. The spare cell follows, which void attempts pick and which stands for
// what is beyond an edge. A cache line of zeros ends it.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The lattices of up to 64 runs, one in each lane.</summary>
internal sealed unsafe class ByteLattice : ILaneSites, IDisposable
{
    public const byte StateBits = 0x0F, IsPoor = 0x10;

    private const int CacheLine = 64;

    private readonly AlignedBuffer buffer;
    private readonly ColumnCache columns;
    private int[] populations = [];

    /// <param name="wall">As <see cref="PairTable.Wall"/>.</param>
    public ByteLattice(Geometry geometry, byte wall, int lanes)
    {
        (Geometry, Wall, SiteShift) = (geometry, wall, int.Log2(SiteBytesFor(lanes)));
        (buffer, columns) = (new AlignedBuffer(BytesFor(geometry.Cells, lanes)), new ColumnCache(geometry.Cells, SiteBytes));
        ResetSpare();
    }

    public Geometry Geometry { get; }

    public byte Wall { get; }

    /// <summary>The bytes of a site are 1 shifted by this.</summary>
    public int SiteShift { get; }

    public int SiteBytes => 1 << SiteShift;

    public byte* Start => buffer.Start;

    public long Bytes => (long)Geometry.Cells << SiteShift;

    public ref byte this[int site, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Start[((nint)site << SiteShift) + lane];
    }

    public static int SiteBytesFor(int lanes) => (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)lanes);

    public static long BytesFor(int cells, int lanes) => (long)cells * SiteBytesFor(lanes) + 2 * CacheLine;

    public static Habitat HabitatOf(byte site) => (site & IsPoor) == 0 ? Habitat.Rich : Habitat.Poor;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StateAt(int site, int lane) => this[site, lane] & StateBits;

    public Habitat HabitatAt(int site, int lane) => HabitatOf(this[site, lane]);

    public void SetState(int site, int lane, byte state) => this[site, lane] = (byte)(this[site, lane] & IsPoor | state);

    /// <summary>Only between <see cref="Count"/> and the next attempt.</summary>
    public void ReadCounts(int lane, ReadOnlySpan<byte[]> countsBySpecies)
    {
        var sites = columns.Read(Start, lane);
        for (var species = 0; species < countsBySpecies.Length; species++) SmallCounts.Match(sites, StateBits, species + 1, countsBySpecies[species]);
    }

    /// <summary>Of each species, as of the last <see cref="Count"/>.</summary>
    public ReadOnlySpan<int> PopulationsOf(int lane) => populations.AsSpan(lane * (populations.Length >> SiteShift), populations.Length >> SiteShift);

    public void Count(int species, VectorWidth width)
    {
        if (populations.Length == 0) populations = new int[species << SiteShift];
        columns.Forget();

        // Void attempts leave their traces in the spare site, which shares a cache line with the last real ones.
        ResetSpare();
        if (width == VectorWidth.Avx512) StateCounter.Count<LaneVector512>(Start, Bytes, SiteBytes, species, populations);
        else if (width == VectorWidth.Avx2) StateCounter.Count<LaneVector256>(Start, Bytes, SiteBytes, species, populations);
        else StateCounter.Count<LaneVector128<UInt128>>(Start, Bytes, SiteBytes, species, populations);
    }

    /// <summary>A narrower lattice with some of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ByteLattice Keep(ReadOnlySpan<int> kept)
    {
        var narrower = new ByteLattice(Geometry, Wall, kept.Length);
        for (int site = 0, cells = Geometry.Cells; site < cells; site++)
            for (var lane = 0; lane < kept.Length; lane++) narrower[site, lane] = this[site, kept[lane]];
        return narrower;
    }

    public void Transfer(StateArchive archive) => archive.Values(new Span<byte>(Start, (int)Bytes));

    public void Dispose()
    {
        buffer.Dispose();
        columns.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(ReadOnlySpan<byte> cells, int firstSite, int lane)
    {
        var (place, stride) = (((nint)firstSite << SiteShift) + lane, SiteBytes);
        var start = Start;
        foreach (var cell in cells)
        {
            start[place] = cell;
            place += stride;
        }
    }

    private void ResetSpare() => new Span<byte>(Start + Bytes, SiteBytes).Fill(Wall);
}
