// Layout: a byte a site, with bit 0 for a predator and bit 1 for prey. A range's payload has four bits for each pair of
// such values (site × 4 + neighbour): the site's new value, and above it the neighbour's.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Exclusion;

/// <summary>One run, with the outcome of every attempt looked up instead of branched on.</summary>
internal sealed unsafe class SingleRunLattice : FastLattice
{
    private readonly KeyRanges<ulong> outcomes;
    private (int, int) populations;

    public SingleRunLattice(ParameterSet point) : base(ExclusionRule.ShapeOf(point), siteBytes: 1) =>
        outcomes = new KeyRanges<ulong>([new AttemptRule(point)], actions => Outcomes(actions[0]));

    public override SiteLanes this[int site]
    {
        get => new(Start[site] & 1UL, (ulong)Start[site] >> 1);
        set => Start[site] = (byte)(value.Predators | value.Prey << 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(uint* picked, int count)
    {
        byte* sites = Start, table = outcomes.Table;
        var prefetches = Prefetches;
        for (uint* attempt = picked, end = picked + count; attempt < end; attempt++)
        {
            if (prefetches) PrefetchAhead(sites, attempt);
            nuint here = *attempt, there = attempt[DecodedBlock.Neighbours];
            var outcome = *KeyRanges<ulong>.Find(table, attempt[DecodedBlock.Draws]) >> ((sites[here] * 4 + sites[there]) * 4);
            sites[here] = (byte)(outcome & 3);
            sites[there] = (byte)(outcome >> 2 & 3);
        }
    }

    public override void Count() => populations = (Bytes.Count(Encode(Occupant.Predator)), Bytes.Count(Encode(Occupant.Prey)));

    public override (int Predators, int Prey) PopulationsOf(int lane) => populations;

    public override void ReadCounts(int lane, int species, Span<byte> counts) => SmallCounts.Match(Bytes[..Shape.Sites], 1 << species, 1 << species, counts);

    public override void Dispose()
    {
        outcomes.Dispose();
        base.Dispose();
    }

    private static byte Encode(Occupant occupant) => (byte)(1 << (int)occupant & 3);

    private static ulong Outcomes(Actions actions)
    {
        ulong outcomes = 0;
        foreach (var here in Enum.GetValues<Occupant>())
        {
            foreach (var there in Enum.GetValues<Occupant>())
            {
                var after = ExclusionSimulation.React(here, there, actions);
                outcomes |= (ulong)(uint)(Encode(after.Here) | Encode(after.There) << 2) << ((Encode(here) * 4 + Encode(there)) * 4);
            }
        }
        return outcomes;
    }
}
