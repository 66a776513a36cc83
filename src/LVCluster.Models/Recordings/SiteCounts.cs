using System.Buffers;

namespace LVCluster.Models;

/// <summary>The lattice at one step, in borrowed memory: an engine has many recorders, and only one looks at a time.</summary>
internal readonly struct SiteCounts : IDisposable
{
    private readonly int[][] fields;
    private readonly int sites;

    /// <param name="withHoles">Adds a field after the species that is 1 on empty sites and 0 elsewhere.</param>
    public SiteCounts(Run run, RunState state, bool withHoles = false)
    {
        var species = run.Model.Species.Count;
        sites = ShapeOf(run).Sites;
        fields = new int[species + (withHoles ? 1 : 0)][];
        for (var field = 0; field < fields.Length; field++) fields[field] = ArrayPool<int>.Shared.Rent(sites);
        for (var field = 0; field < species; field++) ((ILatticeState)state).ReadSites(field, this[field]);
        if (!withHoles) return;

        var holes = this[species];
        holes.Fill(1);
        foreach (var counts in fields.AsSpan(0, species))
            for (var site = 0; site < holes.Length; site++) holes[site] &= counts[site] == 0 ? 1 : 0;
    }

    public int Fields => fields.Length;

    public Span<int> this[int field] => fields[field].AsSpan(0, sites);

    public static LatticeShape ShapeOf(Run run) => ((ILatticeModel)run.Model).ShapeOf(run.Point);

    /// <summary>At most: the pool rounds lengths up to a power of two.</summary>
    public static long Bytes(Run run) => 2L * sizeof(int) * ShapeOf(run).Sites * (run.Model.Species.Count + 1);

    public static double Mean(ReadOnlySpan<int> counts)
    {
        long total = 0;
        foreach (var count in counts) total += count;
        return (double)total / counts.Length;
    }

    public void Dispose()
    {
        foreach (var field in fields) ArrayPool<int>.Shared.Return(field);
    }
}
