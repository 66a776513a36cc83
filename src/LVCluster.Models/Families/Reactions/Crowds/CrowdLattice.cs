// Layout: a site has a plane for each species, with a byte for each lane's count, the lanes rounded up to a power of two. Where capacities differ from
// cell to cell, a last plane has those. The spare cell follows, which void attempts pick and which stands for what is beyond an edge.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The lattices of up to 64 runs with a capacity, one in each lane.</summary>
internal sealed unsafe class CrowdLattice : IDisposable
{
    private readonly AlignedBuffer buffer;

    /// <summary>By lane × (species + 2): the empty cells, each species' individuals, and the greatest total.</summary>
    private readonly int[] tallies;

    public CrowdLattice(Geometry geometry, int species, bool hasCapacities, int lanes)
    {
        (Geometry, Species, HasCapacities, PlaneBytes) = (geometry, species, hasCapacities, PlaneBytesFor(lanes));
        SiteBytes = PlaneBytes * (species + (hasCapacities ? 1 : 0));
        (buffer, tallies) = (new AlignedBuffer((geometry.Cells + 1L) * SiteBytes), new int[PlaneBytes * (species + 2)]);
    }

    public Geometry Geometry { get; }

    public int Species { get; }

    /// <summary>Whether it has the plane for them. A cell that is no site has none.</summary>
    public bool HasCapacities { get; }

    public int PlaneBytes { get; }

    public int SiteBytes { get; }

    public byte* Start => buffer.Start;

    /// <param name="plane">A species, or their number for the capacity.</param>
    public ref byte this[int cell, int plane, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Start[(nint)cell * SiteBytes + plane * PlaneBytes + lane];
    }

    /// <summary>The narrowest vector has two lanes.</summary>
    public static int PlaneBytesFor(int lanes) => ByteLattice.SiteBytesFor(Math.Max(2, lanes));

    /// <summary>The empty sites, and then the individuals of each species, as of the last <see cref="Count"/>.</summary>
    public ReadOnlySpan<int> PopulationsOf(int lane) => tallies.AsSpan(lane * (Species + 2), Species + 1);

    /// <summary>The greatest total on a site, as of the last <see cref="Count"/>.</summary>
    public int FullestOf(int lane) => tallies[lane * (Species + 2) + Species + 1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Count<T>() where T : struct, ILaneVector<T>
    {
        // So many counts of up to 127 fit 16 bits, and so many empty cells a byte.
        const int CellsAtOnce = 255;
        var sums = stackalloc byte[2 * T.Count];
        var (siteBytes, planeBytes, planes, lanes) = ((nint)SiteBytes, (nint)PlaneBytes, (nint)Species * PlaneBytes, Math.Min(T.Count, PlaneBytes));
        Array.Clear(tallies);
        for (var first = 0; first < Geometry.Cells; first += CellsAtOnce)
        {
            for (var firstLane = 0; firstLane < PlaneBytes; firstLane += T.Count)
            {
                byte* start = Start + first * siteBytes + firstLane, end = start + Math.Min(CellsAtOnce, Geometry.Cells - first) * siteBytes;
                for (var species = 0; species < Species; species++)
                {
                    T lower = T.All(0), upper = lower;
                    for (var site = start; site < end; site += siteBytes)
                    {
                        var counts = T.LoadSite(site + species * planeBytes);
                        (lower, upper) = (T.Add<short>(lower, T.WidenFirst(counts)), T.Add<short>(upper, T.WidenSecond(counts)));
                    }
                    Unsafe.Write(sums, lower);
                    Unsafe.Write(sums + T.Count, upper);
                    for (var lane = 0; lane < lanes; lane++) tallies[(firstLane + lane) * (Species + 2) + species + 1] += ((short*)sums)[LaneRows.PlaceOf(lane, T.Count)];
                }

                T empty = T.All(0), fullest = empty;
                for (var site = start; site < end; site += siteBytes)
                {
                    var total = T.LoadSite(site);
                    for (var plane = planeBytes; plane < planes; plane += planeBytes) total += T.LoadSite(site + plane);
                    (empty, fullest) = (empty - T.Equal<byte>(total, T.All(0)), fullest + T.Excess(total, fullest));
                }
                Unsafe.Write(sums, empty);
                Unsafe.Write(sums + T.Count, fullest);
                for (var lane = 0; lane < lanes; lane++)
                {
                    var own = tallies.AsSpan((firstLane + lane) * (Species + 2), Species + 2);
                    (own[0], own[^1]) = (own[0] + sums[lane], Math.Max(own[^1], sums[T.Count + lane]));
                }
            }
        }
        for (var lane = 0; lane < PlaneBytes; lane++) tallies[lane * (Species + 2)] -= Geometry.Cells - Geometry.Sites;
    }

    /// <summary>A narrower lattice with some of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CrowdLattice Keep(ReadOnlySpan<int> kept)
    {
        var narrower = new CrowdLattice(Geometry, Species, HasCapacities, kept.Length);
        for (nint plane = 0, planes = (nint)Geometry.Cells * (SiteBytes / PlaneBytes); plane < planes; plane++)
            for (var lane = 0; lane < kept.Length; lane++) narrower.Start[plane * narrower.PlaneBytes + lane] = Start[plane * PlaneBytes + kept[lane]];
        return narrower;
    }

    public void Transfer(StateArchive archive)
    {
        const int CellsAtOnce = 1 << 20;
        for (var first = 0; first < Geometry.Cells; first += CellsAtOnce)
            archive.Values(new Span<byte>(Start + (nint)first * SiteBytes, Math.Min(CellsAtOnce, Geometry.Cells - first) * SiteBytes));
    }

    public void Dispose() => buffer.Dispose();
}
