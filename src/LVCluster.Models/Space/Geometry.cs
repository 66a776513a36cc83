namespace LVCluster.Models;

/// <summary>Where the sites are, and who is next to whom. A cell is a place in memory, which is a site unless a habitat file has no data for it.</summary>
internal abstract class Geometry
{
    private Adjacency? adjacency;

    public abstract int Cells { get; }

    /// <summary>The cells that are sites. Densities are shares of these.</summary>
    public virtual int Sites => Cells;

    /// <summary>Stands for a neighbour that is not there.</summary>
    public int Outside => Cells;

    /// <summary>The numbers of neighbours that sites have, ascending.</summary>
    public abstract IReadOnlyList<int> Degrees { get; }

    /// <summary>Where a founder is put.</summary>
    public abstract int MiddleSite { get; }

    public Adjacency Adjacency => LazyInitializer.EnsureInitialized(ref adjacency, () => new Adjacency(this));

    /// <summary>Whether it is a cell and a site. <see cref="Outside"/> is not.</summary>
    public virtual bool IsSite(int cell) => cell < Cells;

    /// <summary>Those among which a pair's rate is shared, whether or not each leads to a site.</summary>
    public abstract int DirectionsAt(int cell);

    /// <summary>How many directions the cells before this one have in all.</summary>
    public abstract int DirectionsBefore(int cell);

    /// <summary>The cell in a direction, or <see cref="Outside"/> beyond an edge. It need not be a site.</summary>
    public abstract int Neighbour(int cell, int direction);

    /// <summary>The sites next to a cell. Along a periodic side of two, one is there twice.</summary>
    public IEnumerable<int> NeighboursOf(int cell) => Enumerable.Range(0, DirectionsAt(cell)).Select(direction => Neighbour(cell, direction)).Where(IsSite);
}
