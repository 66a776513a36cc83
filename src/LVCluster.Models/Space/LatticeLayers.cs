namespace LVCluster.Models;

/// <summary>A lattice seen as layers: the cells that share one coordinate. A row is the cells that share all but x.</summary>
internal static class LatticeLayers
{
    public static IReadOnlyList<string> Axes { get; } = ["x", "y", "z", "w"];

    /// <summary>The true distance from one layer to the next, at right angles to them.</summary>
    public static double SpacingOf(this LatticeGeometry lattice, int axis) => (lattice.Tiling, axis) switch
    {
        (Tiling.Honeycomb, 1) => 1.5,
        (Tiling.Honeycomb or Tiling.Triangular, _) => Math.Sqrt(0.75),
        _ => 1,
    };

    /// <summary>How many sites each layer has.</summary>
    public static int[] SitesByLayer(this LatticeGeometry lattice, int axis)
    {
        var sites = new int[lattice.Sides[axis]];
        Array.Fill(sites, lattice.Cells / sites.Length);
        for (var cell = 0; lattice.HasHoles && cell < lattice.Cells; cell++)
            if (!lattice.IsSite(cell)) sites[lattice.Coordinate(cell, axis)]--;
        return sites;
    }

    /// <summary>The first and last layer that has a site. A habitat's file often has a margin without data.</summary>
    public static (int First, int Last) EndsOf(this LatticeGeometry lattice, int axis)
    {
        var sites = lattice.SitesByLayer(axis);
        return (sites.AsSpan().IndexOfAnyExcept(0), sites.AsSpan().LastIndexOfAnyExcept(0));
    }

    /// <summary>The first cell of the row that a displacement leads to from a cell's row; -1 beyond a closed edge.</summary>
    public static int RowAfter(this LatticeGeometry lattice, int cell, ReadOnlySpan<int> displacement)
    {
        var row = 0;
        for (var axis = 1; axis < displacement.Length; axis++)
        {
            var (side, coordinate) = (lattice.Sides[axis], lattice.Coordinate(cell, axis) + displacement[axis]);
            if ((uint)coordinate >= (uint)side && lattice.IsClosed(axis)) return -1;
            row += (coordinate + side) % side * lattice.StrideOf(axis);
        }
        return row;
    }

    /// <summary>For <see cref="Recording.Check"/>: objects to an option that names an axis which the lattice lacks.</summary>
    public static Objection? CheckAxis(this LatticeGeometry lattice, Parameter option, int axis) => axis < lattice.Dimensions
        ? null
        : new(option.Name, $"the lattice has no axis {Axes[axis]}. Use {option.Name} = {string.Join(" or ", Axes.Take(lattice.Dimensions))}.");
}
