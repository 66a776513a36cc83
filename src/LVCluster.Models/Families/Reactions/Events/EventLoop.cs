using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// The individuals of a run, and what happens to them in exact continuous time. Each is tried for its reactions at the most that their rates can be.
/// A try then looks for the other reactants, each in a random one of as many slots as the fullest site has, and is accepted in proportion to the true rate.
/// </summary>
internal sealed unsafe class EventLoop : IDisposable
{
    private readonly OpenRun run;
    private readonly Geometry geometry;
    private readonly Wayfinder ways;
    private readonly Inheritance? inheritance;
    private readonly int[] line = new int[3], found = new int[3];
    private readonly long mostIndividuals;
    private readonly bool hasCapacity;

    /// <summary>For each reaction, its routes from each reactant, or else those that together stand for it.</summary>
    private readonly Route[][] routes;

    private readonly Route?[] chosen;
    private SingleSites? single;
    private SharedSites? shared;
    private Origin[] origins = [];
    private long individuals;

    /// <summary>No site has more.</summary>
    private int most = 1;

    public EventLoop(OpenRun run, bool isWellMixed)
    {
        var (open, definition) = (run.Values.Rule.Open!, run.Values.Rule.Definition);
        (this.run, geometry, ways, hasCapacity) = (run, run.Geometry, new Wayfinder(run.Geometry, isWellMixed), definition.Capacity is not null);
        (inheritance, mostIndividuals) = (open.Traits.Length == 0 ? null : new Inheritance(open.Traits, run.Values), RuleLimits.IndividualsOn(geometry.Sites));
        Kinds = [.. Enumerable.Range(0, definition.Species.Count + 1).Select(state => new Kind(state, definition.TraitsOf(state), hasCapacity))];
        routes = [.. run.Rates.Select((rate, reaction) => rate.Mechanism.Reactants.Length > 0
            ? [.. rate.Mechanism.Reactants.Select((_, anchor) => new Route(rate, anchor, hasCapacity, ways))]
            : run.RatesForEachCause[reaction] is { } forEach
                ? Array.ConvertAll(open.Reactions[reaction].Causes!.Value.States, _ => new Route(forEach, Route.FromACause, hasCapacity, ways))
                : new[] { new Route(rate, Route.FromACell, hasCapacity, ways) })];
        chosen = new Route?[routes.Length];
        ClearSites();
    }

    /// <summary>By state. The first has no individuals.</summary>
    public Kind[] Kinds { get; }

    public IOccupants Occupants => (IOccupants?)single ?? shared!;

    public int EmptySites => geometry.Sites - (shared?.Occupied ?? (int)individuals);

    /// <summary>As of <see cref="BeginStep"/>.</summary>
    public int Most => most;

    /// <summary>An individual of the start.</summary>
    public void Add(int cell, int state) => Arrive(new Arrival(state, 0, Source: -1, IsOffspring: false), cell, seed: 0);

    /// <summary>Each reaction is tried from its rarest reactant, which changes its cost and not its law.</summary>
    /// <returns>Whether there is anything to try.</returns>
    public bool BeginStep()
    {
        var hasChanged = false;
        for (var reaction = 0; reaction < routes.Length; reaction++)
        {
            var best = routes[reaction][0];
            foreach (var route in routes[reaction])
                if (route.Anchor >= 0 && TriesOf(route) < TriesOf(best)) best = route;
            (hasChanged, chosen[reaction]) = (hasChanged || chosen[reaction] != best, best);
        }
        if (hasChanged) origins = [.. chosen.SelectMany(RoutesWith).GroupBy(entry => entry.State, entry => entry.Route).Select(from => new Origin(from.Key == 0 ? null : Kinds[from.Key], [.. from]))];
        most = Math.Max(1, shared?.FindMost() ?? 1);
        TakeBounds();
        return TotalRate() > 0;

        double TriesOf(Route route) => Kinds[route.Mechanism.Reactants[route.Anchor].State].Count * ways.SurplusOf(route);
    }

    /// <summary>One unit of time. Waits have no memory, so the one that passes its end is dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MakeStep(ulong seed)
    {
        var (draws, rows, total, sites) = (new SeededDraws(seed), geometry.Adjacency.Pointers, TotalRate(), line);
        var states = single is null ? null : single.States;
        for (double left = 1; total > 0 && (left -= draws.Wait() / total) > 0;)
        {
            var (rest, next) = (draws.Uniform() * total, 0);
            var origin = origins[0];
            var count = origin.Kind?.Count ?? geometry.Cells;
            while (rest >= count * origin.Rate && ++next < origins.Length)
            {
                (rest, origin) = (rest - count * origin.Rate, origins[next]);
                count = origin.Kind?.Count ?? geometry.Cells;
            }
            var route = origin.Routes[next = 0];
            while (rest >= count * route.End && ++next < origin.Routes.Length) route = origin.Routes[next];
            if (next == origin.Routes.Length) continue; // by rounding

            var bits = draws.Bits();
            var anchor = TakeBelow(ref bits, count);
            var cell = origin.Kind is { } kind ? kind.Cells[anchor] : anchor;
            if (route.Reach == Reach.Alone) sites[0] = sites[1] = cell;
            else if (route.Reach != Reach.Far)
            {
                var offsets = rows.Of((uint)cell, out var end);
                if (offsets == end) continue;
                var other = (int)rows.From((uint)cell, offsets[TakeBelow(ref bits, (int)((nuint)((byte*)end - (byte*)offsets) / sizeof(int)))]);
                if (states is not null && states[other] != route.OtherState) continue;
                (sites[route.AnchorSite], sites[1 - route.AnchorSite]) = (cell, other);
            }
            else if (!ways.Find(route, cell, sites, draws.Bits()) || (states is not null && !Holds(route.Mechanism.Reaction.Before, states))) continue;

            if (states is null && !FindsReactants(route, anchor, draws.Bits())) continue;
            if ((route.IsWeighed || inheritance is not null) && !IsAccepted(route, draws.Uniform())) continue;
            React(route.Mechanism, inheritance is null ? 0 : draws.Bits());
            total = TotalRate();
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
        foreach (var kind in Kinds) kind.Dispose();
    }

    /// <summary>Uniform among 0 to bound − 1. The bits that are left serve again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeBelow(ref ulong bits, int bound)
    {
        var taken = (int)SeededDraws.High(bits, (uint)bound);
        bits *= (uint)bound;
        return taken;
    }

    private IEnumerable<(int State, Route Route)> RoutesWith(Route? best, int reaction) => best!.Anchor switch
    {
        Route.FromACause => run.Values.Rule.Open!.Reactions[reaction].Causes!.Value.States.Zip(routes[reaction]),
        Route.FromACell => [(0, best)],
        _ => [(best.Mechanism.Reactants[best.Anchor].State, best)],
    };

    private void ClearSites()
    {
        single?.Dispose();
        shared?.Dispose();
        (single, shared) = hasCapacity ? (null, new SharedSites(geometry, Kinds)) : (new SingleSites(geometry), (SharedSites?)null);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TakeBounds()
    {
        foreach (var origin in origins)
        {
            origin.Rate = 0;
            foreach (var route in origin.Routes)
            {
                var rate = route.Rate.BoundFor(most) * ways.SurplusOf(route);
                for (var other = 0; hasCapacity && other < route.Others.Length; other++) rate *= most;
                route.End = origin.Rate += rate;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TotalRate()
    {
        double total = 0;
        foreach (var origin in origins) total += (origin.Kind?.Count ?? geometry.Cells) * origin.Rate;
        return total;
    }

    private bool Holds(byte[] before, byte* states)
    {
        for (var site = 0; site < before.Length; site++)
            if (states[line[site]] != before[site]) return false;
        return true;
    }

    /// <summary>With a capacity. It also asks whether there is room for the products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FindsReactants(Route route, int anchor, ulong bits)
    {
        var (sites, mechanism) = (shared!, route.Mechanism);
        foreach (var reactant in route.Others)
        {
            var (state, site) = mechanism.Reactants[reactant];
            var slot = TakeBelow(ref bits, most);
            if (slot >= sites.Totals[line[site]]) return false;
            var occupant = sites.OccupantsOf(line[site])[slot];
            if (occupant >> SharedSites.StateShift != state) return false;
            found[reactant] = (int)(occupant & SharedSites.IndividualBits);
        }
        if (route.Anchor >= 0) found[route.Anchor] = anchor;
        return (mechanism.Reactants.Length < 2 || AreDistinct(mechanism.Reactants)) && run.HasRoom(mechanism, sites, line[0], line[1]);
    }

    private bool AreDistinct(Party[] reactants)
    {
        for (var later = 1; later < reactants.Length; later++)
            for (var earlier = 0; earlier < later; earlier++)
                if (found[earlier] == found[later] && reactants[earlier].State == reactants[later].State) return false;
        return true;
    }

    /// <summary>It also reads the reactants' traits, for the products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool IsAccepted(Route route, double draw)
    {
        var reactants = route.Mechanism.Reactants;
        for (var i = 0; inheritance is not null && i < reactants.Length; i++)
            inheritance.Read(i, Kinds[reactants[i].State], single is null ? found[i] : single.Individuals[line[reactants[i].Site]]);
        return !route.IsWeighed || draw < route.Rate.ShareAt(Occupants, line[0], line[1], inheritance?.OfReactants);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void React(Mechanism mechanism, ulong seed)
    {
        var reactants = mechanism.Reactants;
        foreach (var reactant in mechanism.Departures)
        {
            var kind = Kinds[reactants[reactant].State];
            if (single is not null) single.Remove(kind, line[reactants[reactant].Site]);
            else
            {
                shared!.Remove(kind, found[reactant]);
                for (var later = reactant + 1; later < reactants.Length; later++)
                    if (found[later] == kind.Count && reactants[later].State == kind.State) found[later] = found[reactant];
            }
        }
        individuals -= mechanism.Departures.Length;
        foreach (var arrival in mechanism.Arrivals) Arrive(arrival, line[arrival.Site], seed = StableHash.Mix(seed));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Arrive(Arrival arrival, int cell, ulong seed)
    {
        var kind = Kinds[arrival.State];
        individuals++;
        var individual = single is not null ? single.Add(kind, cell) : shared!.Add(kind, cell);
        inheritance?.Give(arrival, kind, individual, seed);
        if (single is not null) return;
        if (individuals > mostIndividuals) throw TooMany();
        if (shared!.Totals[cell] <= most) return;

        // With some room to spare, so that a growing population does not need new bounds at every birth.
        most = shared.Totals[cell] + shared.Totals[cell] / 8;
        TakeBounds();
    }

    private ArithmeticException TooMany() => new($"after {run.Values.Time} steps, the population has passed the limit of {mostIndividuals:N0} individuals "
        + $"on {geometry.Sites:N0} sites. Give the rule a smaller capacity or a reaction that checks its growth, or use fewer steps.");
}
