using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// Makes tries on a lattice that are each a <see cref="Route.IsSingleChange"/>, as <see cref="EventLoop"/> would. It branches on the route, which is known early,
/// and not on the outcome: a try that fails writes back what was there.
/// </summary>
internal static unsafe class SingleChanges
{
    /// <returns>The try after which a population has left its expected range; null if none has.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static Try* Make(Try* one, Try* end, Route[] routes, SingleSites sites, Adjacency.Rows rows, int directions)
    {
        var states = sites.States;
        var individuals = sites.Individuals;
        for (; one < end; one++)
        {
            var route = one->RouteAmong(routes);
            var anchor = one->AnchorAmong(route.Anchors);
            var cell = (uint)route.Cells[anchor];
            if (route.Reach == Reach.Alone)
            {
                var left = route.Left;
                if ((int)anchor >= left.Count) continue;
                individuals[(uint)left.RemoveUnder(-1, (int)anchor)] = (int)anchor;
                states[cell] = (byte)route.To;
                if (route.To == 0 ? left.Count < left.Fewest : (individuals[cell] = route.Joined.AddUnder(-1, (int)cell)) >= route.Joined.Most || left.Count < left.Fewest) return one;
                continue;
            }

            var other = rows.From(cell, rows.OnLattice(cell, directions)[one->DirectionAmong((uint)directions)]);
            var happens = (states[other] ^ route.OtherState) - 1 >> 31;
            cell += other - cell & (uint)route.ChangesNext;
            states[cell] += (byte)(route.To - route.From & happens);
            var individual = individuals[cell];
            if (route.From != 0) individuals[(uint)route.Left.RemoveUnder(happens, individual & happens)] = individual & happens;
            if (route.To != 0) individuals[cell] = individual + (route.Joined.AddUnder(happens, (int)cell) - individual & happens);
            if (route.Left.Count < route.Left.Fewest || route.Joined.Count > route.Joined.Most) return one;
        }
        return null;
    }
}
