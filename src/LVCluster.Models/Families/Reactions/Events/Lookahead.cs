using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>A try, as it was looked up.</summary>
internal unsafe struct Glance
{
    /// <summary>Has the anchor's present cell.</summary>
    public int* Place;

    /// <summary>The cell that the anchor had then, and the one that the try looks at first.</summary>
    public int Cell, Other;

    /// <summary>What it must find there under a mask: a state, or with a capacity, a bit of <see cref="SharedSites.Hints"/>.</summary>
    public int Wanted, Mask;
}

/// <summary>Looks up some tries in the state as it is now, and asks for the memory that they will read. It has few branches that are hard to guess.</summary>
internal sealed unsafe class Lookahead(Geometry geometry, Tries tries, SingleSites? single, SharedSites? shared)
{
    private readonly Adjacency.Rows adjacency = geometry.Adjacency.Pointers;

    /// <summary>Zero for a network.</summary>
    private readonly int directionsOfAll = geometry is LatticeGeometry ? geometry.DirectionsAt(0) : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void LookUp<TSites>(Try* first, Glance* glances, int count)
    {
        // Short loops, since the processor can overlap more of their loads.
        var (routes, rows, directions) = (tries.Routes, adjacency, directionsOfAll);
        Try* one, end = first + count;
        Glance* glance;
        for (one = first, glance = glances; one < end; one++, glance++)
        {
            var route = one->RouteAmong(routes);
            var anchor = one->AnchorAmong(route.Anchors);
            var place = route.Cells + anchor;
            if (route.Cells is null) *(place = &glance->Cell) = (int)anchor;
            Prefetch.At(glance->Place = place);
            glance->Other = route.LooksNext;
            if (typeof(TSites) == typeof(SharedSites.Mark)) glance->Mask = route.Mask << one->Hint;
            else (glance->Mask, glance->Wanted) = (route.Mask, route.OtherState);
        }

        var seen = typeof(TSites) == typeof(SharedSites.Mark) ? (byte*)shared!.Hints : single!.States;
        for (one = first, glance = glances; one < end && directions > 0; one++, glance++)
            Look<TSites>(glance, rows, rows.OnLattice((uint)(glance->Cell = *glance->Place), directions)[one->DirectionAmong((uint)directions)], seen);
        for (; one < end; one++, glance++)
        {
            var offsets = rows.Of((uint)(glance->Cell = *glance->Place), out var past);
            Look<TSites>(glance, rows, offsets == past ? Adjacency.Missing : offsets[one->DirectionAmong((uint)(past - offsets))], seen);
        }
    }

    /// <summary>For the tries that will get past their first look: the list of a site's occupants, and then the one that is picked from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    [SkipLocalsInit]
    public void FetchOccupants(Try* first, Glance* glances, int count, int most)
    {
        var promising = stackalloc nuint[Tries.MostAtOnce];
        var (sites, routes, kept, seeking) = (shared!, tries.Routes, (nuint)0, (nuint)0);
        var hints = sites.Hints;
        for (nuint i = 0, all = (uint)count; i < all; i++)
        {
            promising[kept] = i;
            kept += (~hints[(uint)glances[i].Other] & glances[i].Mask) == 0 ? 1u : 0;
        }
        for (nuint i = 0; i < kept; i++)
        {
            var glance = glances + (promising[seeking] = promising[i]);
            var route = first[promising[i]].RouteAmong(routes);
            seeking += glance->Mask != 0 ? 1u : 0;
            Prefetch.At(sites.HeadOf(glance->Other));
            if (route.Kind is not { } kind) continue;
            Prefetch.At(kind.Slots + route.AnchorAt(glance->Place));
            kind.FetchTraits(route.AnchorAt(glance->Place));
        }
        for (nuint i = 0; i < seeking; i++) Prefetch.At(sites.OccupantsOf(glances[promising[i]].Other));
        for (nuint i = 0; i < seeking; i++)
        {
            // A hint of a late slot may be for an occupant that is not there.
            var (cell, slot) = (glances[promising[i]].Other, first[promising[i]].SlotAmong((uint)most));
            if (slot < sites.TotalAt(cell)) first[promising[i]].RouteAmong(routes).Others[0].Kind.FetchTraits(sites.OccupantsOf(cell)[slot] & SharedSites.IndividualBits);
        }
    }

    /// <param name="glance">Its Other is a mask for the offset, until this has found it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Look<TSites>(Glance* glance, Adjacency.Rows rows, int offset, byte* seen)
    {
        var other = rows.From((uint)glance->Cell, offset & glance->Other);
        glance->Other = (int)other;
        Prefetch.At(typeof(TSites) == typeof(SharedSites.Mark) ? (ushort*)seen + other : seen + other);
    }
}
