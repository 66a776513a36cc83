namespace LVCluster.Sweeps;

/// <summary>A point with its replicas 0 to Replicas − 1.</summary>
internal readonly record struct PlannedPoint(ParameterSet Point, int Replicas);

/// <summary>The runs that a sweep consists of so far: its grid, and what refinement has added.</summary>
/// <param name="Refined">Points off the grid, and points on it that now have more replicas; each at most once.</param>
internal sealed record Extent(Sweep Sweep, IReadOnlyList<PlannedPoint> Refined)
{
    /// <summary>Null unless a search adds runs.</summary>
    public SearchStatus? Search { get; init; }

    /// <summary>Every point once: the grid in its order, then the points off it.</summary>
    public IEnumerable<PlannedPoint> Points
    {
        get
        {
            var unseen = Refined.ToDictionary(planned => planned.Point, planned => planned.Replicas);
            foreach (var point in Sweep.Grid.Points)
            {
                var refined = unseen.Count > 0 && unseen.Remove(point, out var replicas) ? replicas : 0;
                yield return new PlannedPoint(point, Math.Max(refined, Sweep.Replicas));
            }
            foreach (var planned in Refined.Where(planned => unseen.ContainsKey(planned.Point))) yield return planned;
        }
    }

    public static Extent Of(Sweep sweep) => new(sweep, []);
}
