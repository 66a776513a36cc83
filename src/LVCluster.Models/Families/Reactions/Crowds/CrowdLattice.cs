// Layout: a site has a plane for each species, with a byte for each lane's count, the lanes rounded up to a power of two. Where capacities differ from
// cell to cell, a last plane has those. The spare cell follows, which void attempts pick and which stands for what is beyond an edge.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models.Reactions;

/// <summary>The lattices of up to 64 runs with a capacity, one in each lane.</summary>
internal sealed unsafe class CrowdLattice : IDisposable
{
    private readonly AlignedBuffer buffer, greatestCapacities = new(64);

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

    /// <summary>Without a plane for them, all of a lane's sites have this.</summary>
    public void SetCapacity(int lane, int greatest) => greatestCapacities.Start[lane] = (byte)greatest;

    /// <summary>In each lane of a strip, how many places a site lacks for some more individuals.</summary>
    /// <param name="site">Where the strip begins in it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T LackFor<T>(T gains, byte* site, int strip) where T : struct, ILaneVector<T>
    {
        var total = T.LoadSite(site);
        for (var species = 1; species < Species; species++) total += T.LoadSite(site += PlaneBytes);
        return T.Excess(gains, T.Excess(T.LoadSite(HasCapacities ? site + PlaneBytes : greatestCapacities.Start + strip * T.Count), total));
    }

    /// <summary>The empty sites, and then the individuals of each species, as of the last <see cref="Count"/>.</summary>
    public ReadOnlySpan<int> PopulationsOf(int lane) => tallies.AsSpan(lane * (Species + 2), Species + 1);

    /// <summary>The greatest total on a site, as of the last <see cref="Count"/>.</summary>
    public int FullestOf(int lane) => tallies[lane * (Species + 2) + Species + 1];

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Count<T>() where T : struct, ILaneVector<T>
    {
        // So many counts of up to 127 fit 16 bits, and so many empty cells a byte.
        const int CellsAtOnce = 255;
        var (siteBytes, planeBytes, planes, cells, sites) = ((nint)SiteBytes, (nint)PlaneBytes, (nint)Species * PlaneBytes, Geometry.Cells, Geometry.Sites);
        var sums = stackalloc int[(Species + 1) * T.Count];
        var greatest = stackalloc byte[T.Count];
        for (var firstLane = 0; firstLane < PlaneBytes; firstLane += T.Count)
        {
            new Span<int>(sums, (Species + 1) * T.Count).Clear();
            var fullest = T.All(0);
            for (var first = 0; first < cells; first += CellsAtOnce)
            {
                byte* start = Start + first * siteBytes + firstLane, end = start + Math.Min(CellsAtOnce, cells - first) * siteBytes;
                T empty = T.All(0), lower = empty, upper = empty;
                for (var site = start; site < end; site += siteBytes)
                {
                    Prefetch.At(site + 16 * siteBytes);
                    var total = T.LoadSite(site);
                    (lower, upper) = (T.Add<short>(lower, T.WidenFirst(total)), T.Add<short>(upper, T.WidenSecond(total)));
                    for (var plane = planeBytes; plane < planes; plane += planeBytes) total += T.LoadSite(site + plane);
                    (empty, fullest) = (empty - T.Equal<byte>(total, T.All(0)), fullest + T.Excess(total, fullest));
                }
                AddTo(sums, T.WidenFirst(empty), T.WidenSecond(empty));
                AddTo(sums + T.Count, lower, upper);
                for (var species = 1; species < Species; species++)
                {
                    lower = upper = T.All(0);
                    for (var site = start + species * planeBytes; site < end; site += siteBytes)
                    {
                        var counts = T.LoadSite(site);
                        (lower, upper) = (T.Add<short>(lower, T.WidenFirst(counts)), T.Add<short>(upper, T.WidenSecond(counts)));
                    }
                    AddTo(sums + (species + 1) * T.Count, lower, upper);
                }
            }
            Unsafe.Write(greatest, fullest);
            for (var lane = 0; lane < Math.Min(T.Count, PlaneBytes); lane++)
            {
                var own = tallies.AsSpan((firstLane + lane) * (Species + 2), Species + 2);
                for (var state = 0; state <= Species; state++) own[state] = sums[state * T.Count + LaneRows.PlaceOf(lane, T.Count)];
                (own[0], own[^1]) = (own[0] - (cells - sites), greatest[lane]);
            }
        }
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

    /// <summary>Adds a row of 16-bit numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo<T>(int* sums, T first, T second) where T : struct, ILaneVector<T>
    {
        var row = (first, second);
        for (var i = 0; i < T.Count; i += 8)
        {
            var (lower, upper) = Vector128.Widen(Vector128.LoadUnsafe(ref Unsafe.As<(T, T), short>(ref row), (nuint)i));
            (Vector128.Load(sums + i) + lower).Store(sums + i);
            (Vector128.Load(sums + i + 4) + upper).Store(sums + i + 4);
        }
    }

    public void Dispose()
    {
        buffer.Dispose();
        greatestCapacities.Dispose();
    }
}
