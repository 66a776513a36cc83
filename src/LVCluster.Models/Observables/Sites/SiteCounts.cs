using System.Buffers;

namespace LVCluster.Models;

/// <summary>The lattice at one step, in borrowed memory: an engine has many recorders, and only one looks at a time.</summary>
internal readonly struct SiteCounts : IDisposable
{
    private readonly SiteField[] fields;
    private readonly int sites;

    public SiteCounts(Run run, RunState state) : this(run, GeometryOf(run), state)
    {
    }

    /// <param name="geometry">The run's, which a recorder looks up once.</param>
    /// <param name="withHoles">Adds a field after the species that is 1 on empty sites and 0 elsewhere.</param>
    public SiteCounts(Run run, Geometry geometry, RunState state, bool withHoles = false)
    {
        var (species, cells) = (run.Model.Species.Count, geometry.Cells);
        (fields, sites) = (new SiteField[species + (withHoles ? 1 : 0)], geometry.Sites);
        if (state is ISmallCountState { HasSmallCounts: true } lane)
        {
            var counts = new byte[species][];
            for (var field = 0; field < species; field++) counts[field] = ArrayPool<byte>.Shared.Rent(cells);
            lane.ReadCounts(counts);
            for (var field = 0; field < species; field++) fields[field] = new SiteField(counts[field], cells);
        }
        else
        {
            for (var field = 0; field < species; field++) fields[field] = SiteField.From(cells, counts => ((ILatticeState)state).ReadSites(field, counts));
        }
        if (withHoles) fields[species] = HolesAmong(fields.AsSpan(0, species), geometry);
    }

    public int Fields => fields.Length;

    public bool AreSmall => Array.TrueForAll(fields, counts => counts.IsSmall);

    public SiteField this[int field] => fields[field];

    public static Geometry GeometryOf(Run run) => run.Model.GeometryOf(run.Point);

    /// <summary>Only nominal where a written rule has another space.</summary>
    public static LatticeShape ShapeOf(Run run) => ((ILatticeModel)run.Model).ShapeOf(run.Point);

    /// <summary>At most: the pool rounds lengths up to a power of two.</summary>
    public static long Bytes(Run run) => 2L * sizeof(int) * GeometryOf(run).Cells * (run.Model.Species.Count + 1);

    /// <summary>A field that is 1 on sites, and 0 on the cells that are none.</summary>
    public static SiteField SitesOf(Geometry geometry) => HolesAmong([], geometry);

    /// <summary>Over the sites.</summary>
    public double MeanOf(int field) => (double)fields[field].Total / sites;

    public void Dispose()
    {
        foreach (var field in fields) field.Dispose();
    }

    private static SiteField HolesAmong(ReadOnlySpan<SiteField> species, Geometry geometry)
    {
        var cells = geometry.Cells;
        var holes = ArrayPool<byte>.Shared.Rent(cells);
        if (geometry.Sites == cells) holes.AsSpan(0, cells).Fill(1);
        else for (var cell = 0; cell < cells; cell++) holes[cell] = (byte)(geometry.IsSite(cell) ? 1 : 0);
        foreach (var counts in species)
        {
            if (counts.IsSmall) SmallCounts.KeepMatches(counts.Small, byte.MaxValue, 0, holes);
            else for (var cell = 0; cell < cells; cell++) holes[cell] &= (byte)(counts[cell] == 0 ? 1 : 0);
        }
        return new SiteField(holes, cells);
    }
}
