// Layout: a fixed number of bytes for each site, in the order of LatticeShape; then the spare site of void attempts,
// and padding to whole cache lines. Zero bytes are an empty site.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Exclusion;

/// <summary>What one site holds in every lane, a bit for each.</summary>
internal readonly record struct SiteLanes(ulong Predators, ulong Prey);

/// <summary>The lattices of a batch of runs, one in each lane, all driven by the same attempts. They begin empty.</summary>
internal abstract unsafe class FastLattice(LatticeShape shape, int siteBytes) : IDisposable
{
    private const int CacheLine = 64;

    /// <summary>A smaller lattice stays in the nearer caches, where prefetching costs more than it saves.</summary>
    private const int PrefetchedFromBytes = 1 << 20;

    private readonly AlignedBuffer buffer = new(PaddedBytes(shape, siteBytes));

    public LatticeShape Shape => shape;

    public int SiteBytes => siteBytes;

    protected Span<byte> Bytes => new(Start, (int)PaddedBytes(shape, siteBytes));

    protected byte* Start => buffer.Start;

    protected bool Prefetches { get; } = Sse.IsSupported && PaddedBytes(shape, siteBytes) >= PrefetchedFromBytes;

    public abstract SiteLanes this[int site] { get; set; }

    public static long PaddedBytes(LatticeShape shape, int siteBytes) => ((long)shape.Sites * siteBytes / CacheLine + 1) * CacheLine;

    /// <summary>The narrowest site that holds these runs, since a smaller lattice is a faster one. Chasing and bundles need bit slices.</summary>
    public static int SiteBytesFor(int lanes, ParameterSet first, bool isBundled) => lanes switch
    {
        1 when !isBundled && first[ExclusionRule.Chase] == 0 => 1,
        <= 8 => 2 * sizeof(byte),
        <= 16 => 2 * sizeof(ushort),
        <= 32 => 2 * sizeof(uint),
        _ => 2 * sizeof(ulong),
    };

    /// <param name="points">One for each lane.</param>
    public static FastLattice For(IReadOnlyList<ParameterSet> points, bool isBundled) => SiteBytesFor(points.Count, points[0], isBundled) switch
    {
        1 => new SingleRunLattice(points[0]),
        2 * sizeof(byte) => new BitSlicedLattice<byte>(points),
        2 * sizeof(ushort) => new BitSlicedLattice<ushort>(points),
        2 * sizeof(uint) => new BitSlicedLattice<uint>(points),
        _ => new BitSlicedLattice<ulong>(points),
    };

    /// <summary>Gives each lane the start that <see cref="ExclusionSimulation"/> has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(IReadOnlyList<Run> runs)
    {
        var replicas = runs.Index().GroupBy(lane => lane.Item.Replica).Select(sharing => (
            Draws: SequenceSchedule.StartingDraws(sharing.First().Item),
            Starts: sharing.AggregateBy(lane => StartingMix.Of(lane.Item.Point), 0UL, (lanes, lane) => lanes | 1UL << lane.Index).ToArray())).ToArray();
        for (var site = 0; site < shape.Sites; site++)
        {
            ulong predators = 0, prey = 0;
            foreach (var (draws, starts) in replicas)
            {
                var uniform = draws.Uniform();
                foreach (var (mix, lanes) in starts)
                {
                    var occupant = mix.OccupantAt(uniform);
                    predators |= lanes * (ulong)(occupant == Occupant.Predator ? 1 : 0);
                    prey |= lanes * (ulong)(occupant == Occupant.Prey ? 1 : 0);
                }
            }
            this[site] = new SiteLanes(predators, prey);
        }
    }

    /// <summary>Copies lane <c>from[i]</c> into lane <c>to[i]</c> of another lattice, and empties its other lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyLanes(ReadOnlySpan<int> from, FastLattice target, ReadOnlySpan<int> to)
    {
        for (var site = 0; site < shape.Sites; site++)
        {
            var (source, predators, prey) = (this[site], 0UL, 0UL);
            for (var i = 0; i < from.Length; i++)
            {
                predators |= (source.Predators >> from[i] & 1) << to[i];
                prey |= (source.Prey >> from[i] & 1) << to[i];
            }
            target[site] = new SiteLanes(predators, prey);
        }
    }

    /// <summary>Makes the attempts of a <see cref="SequenceSource"/>.</summary>
    public abstract void Apply(uint* picked, int count);

    public abstract void Count();

    /// <summary>As of the last <see cref="Count"/>.</summary>
    public abstract (int Predators, int Prey) PopulationsOf(int lane);

    /// <summary>Only between <see cref="Count"/> and the next attempt.</summary>
    public abstract void ReadCounts(int lane, int species, Span<byte> counts);

    public void Transfer(StateArchive archive) => archive.Values(Bytes);

    public virtual void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void PrefetchAhead<TSite>(TSite* sites, uint* attempt) where TSite : unmanaged
    {
        Sse.Prefetch0(sites + attempt[DecodedBlock.Lookahead]);
        Sse.Prefetch0(sites + attempt[DecodedBlock.Lookahead + DecodedBlock.Neighbours]);
    }
}
