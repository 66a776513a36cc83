using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>A point with its replicas 0 to Replicas − 1.</summary>
internal readonly record struct Demand(ParameterSet Point, int Replicas);

/// <summary>The runs that a sweep consists of so far: its grid, and what refinement has added.</summary>
/// <param name="Refined">Points off the grid, and points on it that now have more replicas; each at most once.</param>
internal sealed record Extent(Sweep Sweep, IReadOnlyList<Demand> Refined)
{
    /// <summary>Every point once: the grid in its order, then the points off it.</summary>
    public IEnumerable<Demand> Demands
    {
        get
        {
            var unseen = Refined.ToDictionary(demand => demand.Point, demand => demand.Replicas);
            foreach (var point in Sweep.Grid.Points)
                yield return new Demand(point, unseen.Count > 0 && unseen.Remove(point, out var replicas) ? replicas : Sweep.Replicas);
            foreach (var demand in Refined.Where(demand => unseen.ContainsKey(demand.Point))) yield return demand;
        }
    }

    public static Extent Of(Sweep sweep) => new(sweep, []);
}
