using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// Makes tries that are each a <see cref="Route.IsSingleChange"/>, as <see cref="EventLoop"/> would, but without a branch on their outcome.
/// One that fails changes a spare cell, and a spare kind stands for the empty site.
/// </summary>
internal sealed unsafe class SingleChanges : IDisposable
{
    private readonly Kind[] kinds;
    private readonly Route[] routes;
    private readonly int spareCell;

    public SingleChanges(Geometry geometry, Kind[] kinds, Route[] routes)
    {
        (this.kinds, this.routes, spareCell) = ([new Kind(0, [], sharesSites: false), .. kinds[1..]], routes, geometry.Outside + 1);
        this.kinds[0].Add(spareCell);
    }

    /// <returns>The try after which a population has left its expected range; null if none has.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public Try* Make(Try* one, Try* end, SingleSites sites, Lookahead lookahead)
    {
        var states = sites.States;
        var individuals = sites.Individuals;
        for (; one < end; one++)
        {
            if (*one->Place != one->Cell) lookahead.LookUp<SingleSites.Mark>(one, one + 1, most: 1);
            var route = routes[one->Route];
            var happens = ((states[one->Other] & one->Mask) ^ one->Wanted) - 1 >> 31;
            var cell = spareCell + (one->Cell + (one->Other - one->Cell & route.ChangesNext) - spareCell & happens);
            int from = route.From & happens, to = route.To & happens, individual = individuals[cell] & -from >> 31;
            Kind left = kinds[from], joined = kinds[to];
            individuals[left.RemoveUnder(-from >> 31, individual)] = individual;
            individuals[cell] = joined.AddUnder(-to >> 31, cell);
            states[cell] = (byte)to;
            if (left.Count < left.Fewest || joined.Count > joined.Most) return one;
        }
        return null;
    }

    public void Dispose() => kinds[0].Dispose();
}
