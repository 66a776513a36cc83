using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>Prepares a batch of tries from the state as it is now, and asks for the memory that they will read. It has few branches that are hard to guess.</summary>
internal sealed unsafe class Lookahead(Geometry geometry, Route[] routes, SingleSites? single, SharedSites? shared)
{
    private readonly Adjacency.Rows adjacency = geometry.Adjacency.Pointers;
    private readonly int outside = geometry.Outside;

    /// <param name="most">The slots of a site.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void LookUp<TSites>(Try* one, Try* end, int most)
    {
        var (isShared, rows, all) = (typeof(TSites) == typeof(SharedSites.Mark), adjacency, routes);
        var words = isShared ? shared!.Totals : single!.Individuals;
        for (; one < end; one++)
        {
            var route = all[one->Route];
            var found = one->Cell = *one->Place;
            var (isNowhere, cell) = (found >> 31, found & ~(found >> 31));
            var offsets = rows.Of((uint)cell, out var past);
            var directions = (uint)((nuint)((byte*)past - (byte*)offsets) / sizeof(int));
            var next = directions == 0 ? outside : (int)rows.From((uint)cell, offsets[SeededDraws.High(one->Direction, directions)]);
            var other = one->Other = cell + (next - cell & route.LooksNext);
            one->Wanted = (isShared ? (int)SeededDraws.High(one->Seed, (uint)most) + 1 & route.SeeksNext : route.OtherState) | isNowhere >>> 1;
            if (!isShared) one->Mask = route.LooksNext;
            Fetch(words + other);
            Fetch(isShared ? shared!.HeadOf(other) : single!.States + other);
        }
    }

    /// <summary>For the tries that will get past their first look: the list of a site's occupants, and then the one that is picked from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void FetchOccupants(Try* one, Try* end, Kind[] kinds)
    {
        var promising = stackalloc Try*[Tries.MostAtOnce];
        var (sites, count, seeking) = (shared!, 0, 0);
        for (; one < end; one++)
        {
            promising[count] = one;
            count += sites.Totals[one->Other] >= one->Wanted ? 1 : 0;
        }
        for (var i = 0; i < count; i++)
        {
            one = promising[seeking] = promising[i];
            seeking += one->Wanted > 0 ? 1 : 0;
            Fetch(sites.OccupantsOf(one->Other));
            if (routes[one->Route].Kind is { } kind) FetchIndividual(kind, one->Anchor);
        }
        for (var i = 0; i < seeking; i++)
        {
            var occupant = sites.OccupantsOf(promising[i]->Other)[promising[i]->Wanted - 1];
            FetchIndividual(kinds[occupant >> SharedSites.StateShift], (int)(occupant & SharedSites.IndividualBits));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(void* address)
    {
        if (Sse.IsSupported) Sse.Prefetch0(address);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchIndividual(Kind kind, int individual)
    {
        Fetch(kind.Cells + individual);
        Fetch(kind.Slots + individual);
        for (var carried = 0; carried < kind.Traits.Length; carried++) Fetch(kind.ValueAt(carried, individual));
    }
}
