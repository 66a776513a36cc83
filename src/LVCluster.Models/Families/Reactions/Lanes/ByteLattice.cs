// Layout: a byte for each site and lane, the lanes of a site side by side and rounded up to a power of two. The low four
// bits are the state, and the next marks a poor site. The spare site of void attempts follows, and then a cache line of zeros.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The lattices of up to 64 runs, one in each lane.</summary>
internal sealed unsafe class ByteLattice(LatticeShape shape, int lanes) : IDisposable
{
    public const byte StateBits = 0x0F, IsPoor = 0x10;

    private const int CacheLine = 64;

    private readonly AlignedBuffer buffer = new(BytesFor(shape, lanes));
    private readonly ColumnCache columns = new(shape.Sites, SiteBytesFor(lanes));
    private int[] populations = [];

    public LatticeShape Shape => shape;

    /// <summary>The bytes of a site are 1 shifted by this.</summary>
    public int SiteShift { get; } = int.Log2(SiteBytesFor(lanes));

    public int SiteBytes => 1 << SiteShift;

    public byte* Start => buffer.Start;

    public long Bytes => (long)shape.Sites << SiteShift;

    public ref byte this[int site, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Start[((nint)site << SiteShift) + lane];
    }

    public static int SiteBytesFor(int lanes) => (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)lanes);

    public static long BytesFor(LatticeShape shape, int lanes) => (long)shape.Sites * SiteBytesFor(lanes) + 2 * CacheLine;

    public static Habitat HabitatOf(byte site) => (site & IsPoor) == 0 ? Habitat.Rich : Habitat.Poor;

    /// <summary>Gives each lane the start that <see cref="ReactionSimulation"/> has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(IReadOnlyList<(Run Run, ReactionRule Rule)> runs)
    {
        // A few sites at a time, so that they stay in the cache from lane to lane, and a replica's draws serve all its points.
        const int SitesAtOnce = 256;
        Span<double> startDraws = stackalloc double[SitesAtOnce], habitatDraws = stackalloc double[SitesAtOnce];
        Span<byte> cells = stackalloc byte[SitesAtOnce];
        var replicas = runs.Index().GroupBy(lane => lane.Item.Run.Replica).Select(sharing => (
            Start: sharing.First().Item.Run.Random((int)Channel.Start),
            Habitats: sharing.First().Item.Run.Random((int)Channel.Habitats),
            Starts: Alike([.. sharing.Select(lane => (lane.Index, lane.Item.Rule))]))).ToList();
        var isPatchy = runs[0].Rule.Patches is not null;
        for (var first = 0; first < shape.Sites; first += SitesAtOnce)
        {
            var count = Math.Min(SitesAtOnce, shape.Sites - first);
            foreach (var replica in replicas)
            {
                for (var i = 0; i < count; i++) startDraws[i] = replica.Start.Uniform();
                for (var i = 0; isPatchy && i < count; i++) habitatDraws[i] = replica.Habitats.Uniform();
                foreach (var (chances, patches, alike) in replica.Starts)
                {
                    for (var i = 0; i < count; i++) cells[i] = Surroundings.StartingState(chances, startDraws[i]);
                    for (var i = 0; patches is not null && i < count; i++)
                        cells[i] |= (byte)(Surroundings.HabitatOf(patches, shape, first + i, habitatDraws[i]) == Habitat.Poor ? IsPoor : 0);
                    foreach (var lane in alike) Write(cells[..count], first, lane);
                }
            }
        }
        for (var lane = 0; lane < runs.Count; lane++)
            if (runs[lane].Rule.Founder is { } founder) SetState(Surroundings.MiddleSite(shape), lane, founder);
    }

    public int StateAt(int site, int lane) => this[site, lane] & StateBits;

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
        new Span<byte>(Start + Bytes, SiteBytes).Clear();
        if (width == VectorWidth.Avx512) StateCounter.Count<LaneVector512>(Start, Bytes, SiteBytes, species, populations);
        else if (width == VectorWidth.Avx2) StateCounter.Count<LaneVector256>(Start, Bytes, SiteBytes, species, populations);
        else StateCounter.Count<LaneVector128<UInt128>>(Start, Bytes, SiteBytes, species, populations);
    }

    /// <summary>A narrower lattice with some of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ByteLattice Keep(ReadOnlySpan<int> kept)
    {
        var narrower = new ByteLattice(shape, kept.Length);
        for (var site = 0; site < shape.Sites; site++)
            for (var lane = 0; lane < kept.Length; lane++) narrower[site, lane] = this[site, kept[lane]];
        return narrower;
    }

    public void Transfer(StateArchive archive) => archive.Values(new Span<byte>(Start, (int)Bytes));

    public void Dispose()
    {
        buffer.Dispose();
        columns.Dispose();
    }

    /// <summary>The distinct starts among some lanes, each with the lanes that have it.</summary>
    private static List<(double[] Chances, Patches? Patches, List<int> Lanes)> Alike(List<(int Lane, ReactionRule Rule)> lanes)
    {
        List<(double[] Chances, Patches? Patches, List<int> Lanes)> starts = [];
        foreach (var (lane, rule) in lanes)
        {
            var known = starts.FindIndex(start => start.Patches == rule.Patches && start.Chances.SequenceEqual(rule.Start));
            if (known < 0) starts.Add(([.. rule.Start], rule.Patches, [lane]));
            else starts[known].Lanes.Add(lane);
        }
        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(ReadOnlySpan<byte> cells, int firstSite, int lane)
    {
        var (place, stride) = (((nint)firstSite << SiteShift) + lane, SiteBytes);
        var start = Start;
        foreach (var cell in cells)
        {
            start[place] = cell;
            place += stride;
        }
    }
}
