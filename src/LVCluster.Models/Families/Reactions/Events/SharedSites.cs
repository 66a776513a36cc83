// Layout: for each cell and for Outside, two words and then its total. Those two are its occupants while there are at most two, and otherwise where
// their block begins in a pool, and its length. A block is a power of two long. A free one begins with the start of the next free one of its length.
// Two more bytes have hints.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Finds the individuals on a site, where there can be any number. An occupant is a species' state and a place in its list, in one word.</summary>
internal sealed unsafe class SharedSites(Geometry geometry, Kind[] kinds) : IOccupants, IDisposable
{
    public const int StateShift = 28, LastHint = 7;
    public const uint IndividualBits = (1 << StateShift) - 1;

    private const int Inline = 2, Record = Inline + 1, FirstBlock = 4, BothClasses = 0x101;

    private NativeArray<uint> records = new(Record * (geometry.Cells + 1L)), pool = new(1);
    private NativeArray<ushort> hints = new(geometry.Cells + 1L);
    private readonly uint[] firstFree = new uint[32];
    private long used = 1, room = 1;

    /// <inheritdoc cref="SingleSites.Mark"/>
    public struct Mark;

    /// <summary>A byte for the odd states and one for the even, with a bit for each slot that has such an occupant. The last bit of both is for all further slots.</summary>
    public ushort* Hints => hints.Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HintOf(int state) => 1 << (state & 1) * (LastHint + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HintOfSlot(int slot) => LastHint + (slot - LastHint & slot - LastHint >> 31);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint* HeadOf(int cell) => records.Start + Record * (nuint)(uint)cell;

    /// <summary>Those with an individual.</summary>
    public int Occupied { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TotalAt(int cell) => TotalOf(cell);

    public int CountAt(int cell, int state)
    {
        var count = 0;
        foreach (var occupant in new ReadOnlySpan<uint>(OccupantsOf(cell), TotalOf(cell))) count += occupant >> StateShift == state ? 1 : 0;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint* OccupantsOf(int cell)
    {
        // Without a branch, which could not be guessed.
        var head = HeadOf(cell);
        return (uint*)((nint)head + ((nint)(pool.Start + *head) - (nint)head & Inline - TotalOf(cell) >> 31));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(Kind kind, int cell) => Put(kind, cell, AddSlot(cell));

    /// <summary>As for <see cref="Kind.Remove"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(Kind kind, int individual, int cell)
    {
        int slot = kind.Slots[individual], left = TotalOf(cell) - 1;
        var occupants = OccupantsOf(cell);
        var last = occupants[slot] = occupants[left];
        kinds[last >> StateShift].Slots[last & IndividualBits] = slot;
        if (left == Inline || (left > Inline && left <= HeadOf(cell)[1] / 4)) Move(cell, left, left == Inline ? Inline : 2 * left);
        TotalOf(cell) = left;
        Hint(cell, slot, (int)(last >> StateShift));
        Hints[cell] &= (ushort)~(BothClasses << left & left - LastHint - 1 >> 31);
        Occupied -= left == 0 ? 1 : 0;

        kind.Remove(individual);
        if (individual < kind.Count) Enter(kind, individual);
    }

    /// <summary><see cref="Remove"/> and then <see cref="Add"/> on one site, where the newcomer takes the slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Replace(Kind kind, int individual, int slot, Kind next, int cell)
    {
        kind.Remove(individual);
        if (individual < kind.Count) Enter(kind, individual);
        return Put(next, cell, slot);
    }

    /// <summary>For individuals that were restored, on sites that are empty.</summary>
    public void EnterAll()
    {
        foreach (var kind in kinds)
            for (var individual = 0; individual < kind.Count; individual++) AddSlot(kind.Cells[individual]);
        foreach (var kind in kinds)
            for (var individual = 0; individual < kind.Count; individual++)
            {
                Enter(kind, individual);
                Hint(kind.Cells[individual], kind.Slots[individual], kind.State);
            }
    }

    /// <summary>The greatest total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindMost()
    {
        const int SitesForEach = 8;
        if (Occupied > geometry.Cells / SitesForEach) return MostOf((int*)records.Start, geometry.Cells);
        var most = 0;
        foreach (var kind in kinds)
            for (var individual = 0; individual < kind.Count; individual++) most = Math.Max(most, TotalOf(kind.Cells[individual]));
        return most;
    }

    public void Dispose()
    {
        records.Dispose();
        hints.Dispose();
        pool.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MostOf(int* word, int cells)
    {
        // Three vectors hold whole records, so each place in them is always a total or never.
        var end = word + (long)Record * cells;
        var width = Vector<int>.Count;
        Vector<int> first = default, second = default, third = default;
        for (; word + Record * width <= end; word += Record * width)
            (first, second, third) = (Vector.Max(first, Vector.Load(word)), Vector.Max(second, Vector.Load(word + width)), Vector.Max(third, Vector.Load(word + 2 * width)));
        var most = 0;
        for (; word < end; word += Record) most = Math.Max(most, word[Inline]);
        for (var place = Inline; place < Record * width; place += Record) most = Math.Max(most, (place < width ? first : place < 2 * width ? second : third)[place % width]);
        return most;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int TotalOf(int cell) => ref *(int*)(HeadOf(cell) + Inline);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Put(Kind kind, int cell, int slot)
    {
        var individual = kind.Add(cell);
        kind.Slots[individual] = slot;
        OccupantsOf(cell)[slot] = (uint)kind.State << StateShift | (uint)individual;
        Hint(cell, slot, kind.State);
        return individual;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(Kind kind, int individual) => OccupantsOf(kind.Cells[individual])[kind.Slots[individual]] = (uint)kind.State << StateShift | (uint)individual;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Hint(int cell, int slot, int state)
    {
        var bit = HintOfSlot(slot);
        Hints[cell] = (ushort)(Hints[cell] & ~(BothClasses << bit) | (HintOf(state) | BothClasses & LastHint - 1 - slot >> 31) << bit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddSlot(int cell)
    {
        var total = TotalOf(cell);
        if (total == Inline || (total > Inline && total == HeadOf(cell)[1])) Move(cell, total, 2 * total);
        TotalOf(cell) = total + 1;
        Occupied += total == 0 ? 1 : 0;
        return total;
    }

    /// <summary>Moves a site's first occupants to where there is room for more, or for fewer. Its total is still the old one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Move(int cell, int count, int wanted)
    {
        var head = HeadOf(cell);
        var (wasInline, oldStart, oldLength) = (TotalOf(cell) <= Inline, head[0], head[1]);
        var length = Math.Max(FirstBlock, BitOperations.RoundUpToPowerOf2((uint)wanted));
        var start = wanted == Inline ? 0 : Take(length);
        uint* source = wasInline ? head : pool.Start + oldStart, target = wanted == Inline ? head : pool.Start + start;
        for (var i = 0; i < count; i++) target[i] = source[i];
        if (wanted > Inline) (head[0], head[1]) = (start, length);
        if (!wasInline) (pool.Start[oldStart], firstFree[uint.Log2(oldLength)]) = (firstFree[uint.Log2(oldLength)], oldStart);
    }

    private uint Take(uint length)
    {
        ref var free = ref firstFree[uint.Log2(length)];
        if (free != 0)
        {
            var taken = free;
            free = pool.Start[taken];
            Prefetch.At(pool.Start + free);
            return taken;
        }
        if (used + length > room) pool.Resize(room = 2 * (used + length));
        used += length;
        return checked((uint)(used - length));
    }
}
