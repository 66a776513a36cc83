using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// The individuals of a run, and what happens to them in exact continuous time. Each is tried for its reactions at the most that their rates can be.
/// A try then looks for the other reactants, each in a random one of as many slots as the fullest site has, and is accepted in proportion to the true rate.
/// </summary>
internal sealed unsafe class EventLoop : IDisposable
{
    /// <summary>Fewer individuals stay in the nearer caches, and so does a smaller sum of cells, individuals and their traits.</summary>
    private const int IndividualsWorthFetching = 20_000, ItemsWorthFetching = 200_000;

    private readonly OpenRun run;
    private readonly Geometry geometry;
    private readonly Wayfinder ways;
    private readonly Inheritance? inheritance;
    private readonly long mostIndividuals, fewestToFetch;
    private readonly int outside;
    private readonly bool hasCapacity;

    /// <summary>For each reaction, its routes from each reactant, or else those that together stand for it.</summary>
    private readonly Route[][] routes;

    private readonly Route[] chosen;
    private readonly Tries tries;
    private readonly bool areSingleChanges;
    private NativeArray<Glance> glances = new(Tries.MostAtOnce);

    /// <summary>Of a try: three sites, two spare places for an anchor that is no reactant, and each reactant's place in the list of its species.</summary>
    private NativeArray<int> parties = new(8);

    private SingleSites? single;
    private SharedSites? shared;
    private Lookahead lookahead = null!;

    /// <summary>For the tries that get past their first look.</summary>
    private SeededDraws draws;

    /// <summary>It is kept up only with a capacity.</summary>
    private long individuals;

    /// <summary>Whether the tries no longer fit the populations.</summary>
    private bool isOutgrown;

    /// <summary>No site has more.</summary>
    private int most = 1;

    public EventLoop(OpenRun run, bool isWellMixed)
    {
        var (open, definition) = (run.Values.Rule.Open!, run.Values.Rule.Definition);
        (this.run, geometry, ways, hasCapacity) = (run, run.Geometry, new Wayfinder(run.Geometry, isWellMixed), definition.Capacity is not null);
        (outside, fewestToFetch) = (geometry.Outside, Math.Max(IndividualsWorthFetching, (ItemsWorthFetching - geometry.Cells) / (1 + open.Traits.Length)));
        (inheritance, mostIndividuals) = (open.Traits.Length == 0 ? null : new Inheritance(open.Traits, run.Values), RuleLimits.IndividualsOn(geometry.Sites));
        Kinds = [.. Enumerable.Range(0, definition.Species.Count + 1).Select(state => new Kind(state, definition.TraitsOf(state), hasCapacity, geometry.Outside))];
        routes = [.. run.Rates.Select((rate, reaction) => rate.Mechanism.Reactants.Length > 0
            ? [.. rate.Mechanism.Reactants.Select((reactant, anchor) => new Route(rate, anchor, Kinds[reactant.State], Kinds, hasCapacity, ways))]
            : run.RatesForEachCause[reaction] is { } forEach
                ? Array.ConvertAll(open.Reactions[reaction].Causes!.Value.States, state => new Route(forEach, Route.FromACause, Kinds[state], Kinds, hasCapacity, ways))
                : new[] { new Route(rate, Route.FromACell, null, Kinds, hasCapacity, ways) })];
        chosen = new Route[routes.Sum(all => all[0].Anchor >= 0 ? 1 : all.Length)];
        tries = new Tries(geometry.Cells, chosen.Length);
        areSingleChanges = inheritance is null && geometry is LatticeGeometry && routes.All(all => all.All(route => route.IsSingleChange));
        ClearSites();
    }

    ~EventLoop() => Dispose();

    /// <summary>By state. The first has no individuals.</summary>
    public Kind[] Kinds { get; }

    public IOccupants Occupants => (IOccupants?)single ?? shared!;

    public int EmptySites => geometry.Sites - (shared?.Occupied ?? Kinds.Sum(kind => kind.Count));

    /// <summary>As of <see cref="BeginStep"/>.</summary>
    public int Most => most;

    /// <summary>An individual of the start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int cell, int state)
    {
        var individual = single?.Add(Kinds[state], cell) ?? shared!.Add(Kinds[state], cell);
        inheritance?.Give(new Arrival(state, 0, Source: -1, IsOffspring: false), Kinds[state], individual, ref draws);
        if (++individuals > mostIndividuals && hasCapacity) throw TooMany();
    }

    /// <summary>Each reaction is tried from its rarest reactant, which changes its cost and not its law.</summary>
    /// <returns>Whether there is anything to try.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool BeginStep()
    {
        var next = 0;
        foreach (var all in routes)
        {
            chosen[next++] = all[0];
            foreach (var route in all.AsSpan(1))
            {
                if (route.Anchor < 0) chosen[next++] = route;
                else if (TriesOf(route) < TriesOf(chosen[next - 1])) chosen[next - 1] = route;
            }
        }
        foreach (var kind in Kinds) kind.ExpectAnyCount();
        most = Math.Max(1, shared?.FindMost() ?? 1);
        TakeBounds();
        return tries.Plan(chosen);

        double TriesOf(Route route) => route.Kind!.Count * ways.SurplusOf(route);
    }

    /// <summary>One unit of time, after a <see cref="BeginStep"/> that found something to try.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MakeStep(ulong seed)
    {
        tries.BeginStep(seed);
        draws = new SeededDraws(StableHash.Mix(seed));
        while (tries.Pending(most, out var first, out var count))
        {
            isOutgrown = false;
            var outgrowing = areSingleChanges ? SingleChanges.Make(first, first + count, tries.Routes, single!, geometry.Adjacency.Pointers, geometry.DirectionsAt(0))
                : hasCapacity ? Make<SharedSites.Mark>(first, count)
                : Make<SingleSites.Mark>(first, count);
            tries.Made(outgrowing is null ? count : (int)(outgrowing - first) + 1);
            if (outgrowing is not null && !tries.PlanAgain(chosen)) return;
        }
    }

    public void Transfer(StateArchive archive)
    {
        foreach (var kind in Kinds) kind.Transfer(archive);
        if (!archive.IsRestoring) return;
        ClearSites();
        individuals = Kinds.Sum(kind => (long)kind.Count);
        shared?.EnterAll();
        foreach (var kind in Kinds) single?.Enter(kind);
    }

    public void Dispose()
    {
        single?.Dispose();
        shared?.Dispose();
        glances.Dispose();
        parties.Dispose();
        tries?.Dispose();
        foreach (var kind in Kinds ?? []) kind.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Most tries end at a first look, which is alike for all routes.</summary>
    /// <returns>The one after which the tries no longer fit the populations, or null.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private Try* Make<TSites>(Try* first, int count)
    {
        var isShared = typeof(TSites) == typeof(SharedSites.Mark);
        var seen = isShared ? (byte*)shared!.Hints : single!.States;
        lookahead.LookUp<TSites>(first, glances.Start, count);
        if (isShared && individuals > fewestToFetch) lookahead.FetchOccupants(first, glances.Start, count, most);
        var glance = glances.Start;
        var routes = tries.Routes;
        for (var end = first + count; first < end; first++, glance++)
        {
            if (*glance->Place != glance->Cell) lookahead.LookUp<TSites>(first, glance, 1);
            if (isShared ? (~((ushort*)seen)[(uint)glance->Other] & glance->Mask) != 0 : (seen[(uint)glance->Other] & glance->Mask) != glance->Wanted) continue;
            var route = first->RouteAmong(routes);
            if (isShared && route.IsShort ? FollowShort(route, first, glance) : Follow<TSites>(route, first, glance)) return first;
        }
        return null;
    }

    /// <returns>Whether the tries no longer fit the populations.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool Follow<TSites>(Route route, Try* one, Glance* glance)
    {
        if (glance->Cell == outside) return false;
        var isShared = typeof(TSites) == typeof(SharedSites.Mark);
        int* line = parties.Start, found = line + 3 - Route.FromACell;
        line[route.AnchorSite & 1] = glance->Cell;
        line[~route.AnchorSite & 1] = glance->Other;
        if (route.Reach == Reach.Far && !FindsFarSites(route, glance->Cell, line)) return false;
        if (isShared)
        {
            found[route.Anchor] = (int)route.AnchorAt(glance->Place);
            if (!FindsReactants(route, one->SlotAmong((uint)most), line, found)) return false;
        }
        if ((route.IsWeighed || inheritance is not null) && !IsAccepted(route, line, found)) return false;
        React<TSites>(route, line, found);
        return isOutgrown;
    }

    /// <summary><see cref="Follow"/> for a route that <see cref="Route.IsShort"/>, as most are. It needs no lists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool FollowShort(Route route, Try* one, Glance* glance)
    {
        var (sites, cell, other, anchor, met, slot) = (shared!, glance->Cell, glance->Other, (int)route.AnchorAt(glance->Place), 0, 0);
        Prefetch.At(sites.HeadOf(other));
        Prefetch.At(route.Kind!.Slots + anchor);
        if (cell == outside) return false;
        var target = route.ComesToAnchor ? cell : other;
        if (route.Met is { } kindMet)
        {
            if ((slot = one->SlotAmong((uint)most)) >= sites.TotalAt(other)) return false;
            var occupant = sites.OccupantsOf(other)[slot];
            met = (int)(occupant & SharedSites.IndividualBits);
            if (occupant >> SharedSites.StateShift != (uint)kindMet.State || (kindMet == route.Kind && met == anchor)) return false;
        }
        if (route.Coming is not null && !route.Replaces && !run.HasRoom(1, sites.TotalAt(target), target)) return false;
        if (inheritance is not null && (route.IsWeighed || route.Coming is not null))
        {
            inheritance.Read(route.Anchor, route.Kind, anchor);
            if (route.Met is not null) inheritance.Read(1 - route.Anchor, route.Met, met);
        }
        if (route.IsWeighed)
        {
            var (site, partner) = route.AnchorSite == 0 ? (cell, other) : (other, cell);
            if (!(draws.Uniform() < route.Rate.ShareAt(sites, site, partner, inheritance?.OfReactants))) return false;
        }

        if (route.Leaving is { } leaving)
        {
            if (route.AnchorLeaves) (met, other, slot) = (anchor, cell, leaving.Slots[anchor]);
            if (route.Replaces)
            {
                var next = route.Coming!;
                var individual = sites.Replace(leaving, met, slot, next, other);
                inheritance?.Give(route.Arrival, next, individual, ref draws);
                return leaving.Count < leaving.Fewest | next.Count > next.Most;
            }
            sites.Remove(leaving, met, other);
            (individuals, isOutgrown) = (individuals - 1, leaving.Count < leaving.Fewest);
        }
        if (route.Coming is { } coming) Arrive<SharedSites.Mark>(route.Arrival, coming, target);
        return isOutgrown;
    }

    private void ClearSites()
    {
        single?.Dispose();
        shared?.Dispose();
        (single, shared) = hasCapacity ? (null, new SharedSites(geometry, Kinds)) : (new SingleSites(geometry), (SharedSites?)null);
        lookahead = new Lookahead(geometry, tries, single, shared);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TakeBounds()
    {
        foreach (var route in chosen)
        {
            route.RateForEach = route.Rate.BoundFor(most) * ways.SurplusOf(route);
            for (var other = 0; hasCapacity && other < route.Others.Length; other++) route.RateForEach *= most;
        }
        isOutgrown = true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool FindsFarSites(Route route, int cell, int* line)
    {
        if (!ways.Find(route, cell, new Span<int>(line, 3), draws.Bits())) return false;
        var before = route.Mechanism.Reaction.Before;
        for (var site = 0; single is not null && site < before.Length; site++)
            if (single.States[line[site]] != before[site]) return false;
        return true;
    }

    /// <summary>With a capacity. It also asks whether there is room for the products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FindsReactants(Route route, int slot, int* line, int* found)
    {
        var (sites, others) = (shared!, route.Others);
        for (var i = 0; i < others.Length; i++)
        {
            if (i > 0) slot = draws.Below(most);
            var cell = line[others[i].Site];
            if (slot >= sites.TotalAt(cell)) return false;
            var occupant = sites.OccupantsOf(cell)[slot];
            if (occupant >> SharedSites.StateShift != (uint)others[i].Kind.State) return false;
            found[others[i].Reactant] = (int)(occupant & SharedSites.IndividualBits);
        }
        return (route.OwnGain <= 0 || run.HasRoom(route.OwnGain, sites.TotalAt(line[0]), line[0]))
            && (route.PartnersGain <= 0 || run.HasRoom(route.PartnersGain, sites.TotalAt(line[1]), line[1]))
            && (!route.Mechanism.HasRepeats || AreDistinct(route.Mechanism.Reactants, found));
    }

    private static bool AreDistinct(Party[] reactants, int* found)
    {
        for (var later = 1; later < reactants.Length; later++)
            for (var earlier = 0; earlier < later; earlier++)
                if (found[earlier] == found[later] && reactants[earlier].State == reactants[later].State) return false;
        return true;
    }

    /// <summary>It also reads the reactants' traits, for the products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool IsAccepted(Route route, int* line, int* found)
    {
        var reactants = route.Mechanism.Reactants;
        for (var i = 0; inheritance is not null && i < reactants.Length; i++)
            inheritance.Read(i, Kinds[reactants[i].State], single is null ? found[i] : single.Individuals[line[reactants[i].Site]]);
        return !route.IsWeighed || draws.Uniform() < route.Rate.ShareAt(Occupants, line[0], line[1], inheritance?.OfReactants);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void React<TSites>(Route route, int* line, int* found)
    {
        var departures = route.Departures;
        for (var i = 0; i < departures.Length; i++)
        {
            var (kind, reactant, site) = departures[i];
            if (typeof(TSites) == typeof(SingleSites.Mark)) single!.Remove(kind, line[site]);
            else
            {
                shared!.Remove(kind, found[reactant], line[site]);
                for (var later = i + 1; later < departures.Length; later++)
                    if (departures[later].Kind == kind && found[departures[later].Reactant] == kind.Count) found[departures[later].Reactant] = found[reactant];
            }
            if (kind.Count < kind.Fewest) isOutgrown = true;
        }
        individuals -= departures.Length;
        foreach (ref readonly var product in route.Arrivals.AsSpan()) Arrive<TSites>(product.Arrival, product.Kind, line[product.Arrival.Site]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Arrive<TSites>(in Arrival arrival, Kind kind, int cell)
    {
        individuals++;
        var individual = typeof(TSites) == typeof(SingleSites.Mark) ? single!.Add(kind, cell) : shared!.Add(kind, cell);
        inheritance?.Give(arrival, kind, individual, ref draws);
        if (kind.Count > kind.Most) isOutgrown = true;
        if (typeof(TSites) == typeof(SingleSites.Mark)) return;
        if (individuals > mostIndividuals) throw TooMany();
        if (shared!.TotalAt(cell) <= most) return;

        // With some room to spare, so that a growing population does not need new bounds at every birth.
        most = Math.Clamp(run.GreatestCapacity, shared.TotalAt(cell), shared.TotalAt(cell) + shared.TotalAt(cell) / 8);
        TakeBounds();
    }

    private ArithmeticException TooMany() => new($"after {run.Values.Time} steps, the population has passed the limit of {mostIndividuals:N0} individuals "
        + $"on {geometry.Sites:N0} sites. Give the rule a smaller capacity or a reaction that checks its growth, or use fewer steps.");
}
