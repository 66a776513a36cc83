using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Some cells of an <see cref="Arena"/>, in no order.</summary>
internal sealed class CellList
{
    // Fields, since every event reads them.
    public int[] Cells = new int[256];
    public int Count;

    public ReadOnlySpan<int> All => Cells.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int cell)
    {
        if (Count == Cells.Length) Array.Resize(ref Cells, 2 * Count);
        Cells[Count++] = cell;
    }

    /// <summary>The last takes its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RemoveAt(int slot) => Cells[slot] = Cells[--Count];
}
