namespace LVCluster.Models.Reactions;

/// <summary>Finds the sites of a try whose <see cref="Reach"/> is far. Each line of sites comes as often as if its first site had been picked.</summary>
internal sealed unsafe class Wayfinder(Geometry geometry, bool isWellMixed)
{
    public bool IsWellMixed => isWellMixed;

    public bool IsNetwork { get; } = geometry is NetworkGeometry;

    private int MostDirections => IsNetwork ? geometry.Degrees[^1] : geometry.DirectionsAt(0);

    /// <summary>How many times more often than its reaction's bound a route must be tried, since its anchor shares its tries among its own links.</summary>
    public double SurplusOf(Route route) => route.Anchor == Route.FromACause ? MostDirections
        : IsNetwork && route.AnchorSite == 1 ? (double)MostDirections / geometry.Degrees.First(degree => degree > 0)
        : 1;

    /// <param name="line">Gets the picked site, its partner and the site beyond, as far as the reaction reaches.</param>
    /// <param name="seed">Of the draws that it needs.</param>
    /// <returns>False if the try ends here.</returns>
    public bool Find(Route route, int cell, Span<int> line, ulong seed)
    {
        var (draws, sites, from) = (new SeededDraws(seed), route.Mechanism.Sites, route.AnchorSite);
        if (route.Anchor == Route.FromACause)
        {
            if (IsNetwork && draws.Below(MostDirections) >= geometry.DirectionsAt(cell)) return false;
            cell = Step(cell, draws.Below(geometry.DirectionsAt(cell)));
        }
        line.Fill(cell);
        if (!geometry.IsSite(cell)) return false;
        if (sites == 1) return true;
        if (isWellMixed)
        {
            var (second, third) = (draws.Below(geometry.Cells - 1), draws.Below(geometry.Cells - 2));
            second += second >= cell ? 1 : 0;
            third += third >= Math.Min(cell, second) ? 1 : 0;
            third += third >= Math.Max(cell, second) ? 1 : 0;
            (line[from == 0 ? 1 : 0], line[from == 2 ? 1 : 2]) = (second, third);
            return true;
        }

        if (geometry.DirectionsAt(cell) == 0) return false;
        var direction = draws.Below(geometry.DirectionsAt(cell));
        var next = line[from == 1 ? 0 : 1] = Step(cell, direction);
        if (sites == 3) line[from == 2 ? 0 : 2] = from == 1 ? Step(cell, OppositeOf(direction)) : Step(next, direction);
        return !IsNetwork || from == 0 || draws.Uniform() * SurplusOf(route) * geometry.DirectionsAt(next) < geometry.DirectionsAt(cell);
    }

    private int Step(int cell, int direction)
    {
        var rows = geometry.Adjacency.Pointers;
        return (int)rows.From((uint)cell, rows.Of((uint)cell, out _)[direction]);
    }

    /// <summary>Directions come in opposite pairs, but for the diagonals, whose list reads the same backwards with all signs turned.</summary>
    private int OppositeOf(int direction)
    {
        var lattice = (LatticeGeometry)geometry;
        var paired = lattice.Tiling == Tiling.Moore ? 2 * lattice.Dimensions : lattice.Directions;
        return direction < paired ? direction ^ 1 : paired + lattice.Directions - 1 - direction;
    }
}
