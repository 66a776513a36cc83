using System.Buffers;

namespace LVCluster.Models;

/// <summary>The lattice at one step, in borrowed memory: an engine has many recorders, and only one looks at a time.</summary>
internal readonly struct SiteCounts : IDisposable
{
    private readonly SiteField[] fields;

    /// <param name="withHoles">Adds a field after the species that is 1 on empty sites and 0 elsewhere.</param>
    public SiteCounts(Run run, RunState state, bool withHoles = false)
    {
        var (species, sites) = (run.Model.Species.Count, ShapeOf(run).Sites);
        fields = new SiteField[species + (withHoles ? 1 : 0)];
        if (state is ISmallCountState { HasSmallCounts: true } lane)
        {
            var counts = new byte[species][];
            for (var field = 0; field < species; field++) counts[field] = ArrayPool<byte>.Shared.Rent(sites);
            lane.ReadCounts(counts);
            for (var field = 0; field < species; field++) fields[field] = new SiteField(counts[field], sites);
        }
        else
        {
            for (var field = 0; field < species; field++) fields[field] = SiteField.From(sites, counts => ((ILatticeState)state).ReadSites(field, counts));
        }
        if (withHoles) fields[species] = HolesAmong(fields.AsSpan(0, species), sites);
    }

    public int Fields => fields.Length;

    public bool AreSmall => Array.TrueForAll(fields, counts => counts.IsSmall);

    public SiteField this[int field] => fields[field];

    public static LatticeShape ShapeOf(Run run) => ((ILatticeModel)run.Model).ShapeOf(run.Point);

    /// <summary>At most: the pool rounds lengths up to a power of two.</summary>
    public static long Bytes(Run run) => 2L * sizeof(int) * ShapeOf(run).Sites * (run.Model.Species.Count + 1);

    public void Dispose()
    {
        foreach (var field in fields) field.Dispose();
    }

    private static SiteField HolesAmong(ReadOnlySpan<SiteField> species, int sites)
    {
        var holes = ArrayPool<byte>.Shared.Rent(sites);
        holes.AsSpan(0, sites).Fill(1);
        foreach (var counts in species)
        {
            if (counts.IsSmall) SmallCounts.KeepMatches(counts.Small, byte.MaxValue, 0, holes);
            else for (var site = 0; site < sites; site++) holes[site] &= (byte)(counts[site] == 0 ? 1 : 0);
        }
        return new SiteField(holes, sites);
    }
}
