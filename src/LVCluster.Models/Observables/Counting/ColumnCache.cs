// Layout: up to 16 columns of a lattice, each with a byte for every site, made when the first is asked for.
namespace LVCluster.Models;

/// <summary>The same byte of every site, for a lattice whose lanes are all read at the same step. One pass over it serves many lanes.</summary>
internal sealed unsafe class ColumnCache(int sites, int siteBytes) : IDisposable
{
    private const int CacheLine = 64;

    private readonly int columnsAtOnce = Math.Min(siteBytes, ByteColumns.AtOnce);

    /// <summary>An odd number of cache lines, or all columns would compete for the same few places in the cache.</summary>
    private readonly nint spacing = ((sites + CacheLine - 1) / CacheLine | 1) * CacheLine;

    private AlignedBuffer? columns;
    private int? firstColumn;

    /// <summary>Valid until the next call.</summary>
    /// <param name="column">The byte's position within a site.</param>
    public ReadOnlySpan<byte> Read(byte* lattice, int column)
    {
        if (siteBytes == 1) return new(lattice, sites);
        columns ??= new AlignedBuffer(columnsAtOnce * spacing);
        var first = column - column % columnsAtOnce;
        if (firstColumn != first) ByteColumns.Copy(lattice + first, siteBytes, sites, columnsAtOnce, columns.Start, spacing);
        firstColumn = first;
        return new(columns.Start + (column - first) * spacing, sites);
    }

    /// <summary>For when the lattice has changed.</summary>
    public void Forget() => firstColumn = null;

    public void Dispose() => columns?.Dispose();
}
