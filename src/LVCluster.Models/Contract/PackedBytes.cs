using System.Runtime.InteropServices;

namespace LVCluster.Models;

/// <summary>
/// Bytes among a recorder's cells, so that checkpoints and messages carry them as they do any row. The column's own cell has their
/// number, and the cells after it hold eight each, with zeros to fill the last.
/// </summary>
internal static class PackedBytes
{
    public static long CellsFor(long bytes) => (bytes + sizeof(double) - 1) / sizeof(double);

    /// <returns>The place for the bytes, until the list next grows.</returns>
    public static Span<byte> Append(List<double> cells, int bytes)
    {
        cells.Add(bytes);
        var start = cells.Count;
        CollectionsMarshal.SetCount(cells, start + (int)CellsFor(bytes));
        var added = CollectionsMarshal.AsSpan(cells)[start..];
        added.Clear();
        return MemoryMarshal.AsBytes(added)[..bytes];
    }

    /// <param name="cells">From the column's own cell on.</param>
    public static ReadOnlySpan<byte> Read(ReadOnlySpan<double> cells) => MemoryMarshal.AsBytes(cells.Slice(1, (int)CellsFor((long)cells[0])))[..(int)cells[0]];

    /// <summary>The cells that the first row takes, whether or not it ends in bytes.</summary>
    /// <param name="last">The last of the row's columns.</param>
    public static int LengthOfRow(ReadOnlySpan<double> cells, int columns, Column last) =>
        last.Type == ColumnType.Bytes && cells.Length >= columns ? columns + (int)CellsFor((long)cells[columns - 1]) : columns;
}
