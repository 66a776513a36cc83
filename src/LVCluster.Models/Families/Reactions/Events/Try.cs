// Layout: three rows of words, a fixed distance apart, so that a pointer into the first stands for a try. The top bits of the first choose its route,
// whose position is in the third, below its hint. Those of the second choose its anchor. Their low halves choose a slot and a direction.
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models.Reactions;

/// <summary>A moment at which an individual is tried for a reaction.</summary>
internal struct Try
{
    /// <summary>A batch, and room for a vector.</summary>
    public const int Row = Tries.MostAtOnce + 8;

    public ulong First;

    private ulong Second => Unsafe.Add(ref First, Row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Route RouteAmong(Route[] routes) => Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(routes), (uint)Unsafe.Add(ref First, 2 * Row));

    /// <summary>The <see cref="SharedSites.HintOfSlot"/> of its slot.</summary>
    public int Hint => Unsafe.Add(ref Unsafe.As<ulong, int>(ref First), 4 * Row + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nuint AnchorAmong(uint anchors) => (nuint)SeededDraws.High(Second, anchors);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nuint DirectionAmong(nuint directions) => (nuint)((ulong)(uint)Second * directions >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int SlotAmong(nuint slots) => (int)((ulong)(uint)First * slots >> 32);
}
