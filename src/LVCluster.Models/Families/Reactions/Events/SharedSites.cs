// Layout: for each cell and for Outside, two words and then its total. Those two are its occupants while there are at most two, and otherwise where
// their block begins in a pool, and its length. A free block of the usual length begins with the start of the next.
// Longer ones are left as waste until the pool is packed. Two more bytes have hints.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Finds the individuals on a site, where there can be any number. An occupant is a species' state and a place in its list, in one word.</summary>
internal sealed unsafe class SharedSites(Geometry geometry, Kind[] kinds) : IOccupants, IDisposable
{
    public const int StateShift = 28, LastHint = 7;
    public const uint IndividualBits = (1 << StateShift) - 1;

    private const int Inline = 2, Record = Inline + 1, UsualBlock = 4, BothClasses = 0x101;

    private NativeArray<uint> records = new(Record * (geometry.Cells + 1L)), pool = new(1);
    private NativeArray<ushort> hints = new(geometry.Cells + 1L);
    private uint firstFree;
    private long used = 1, room = 1, packAt;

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
        if (left == Inline) MoveInline(cell);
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
        {
            for (var individual = 0; individual < kind.Count; individual++)
            {
                Occupied += TotalOf(kind.Cells[individual])++ == 0 ? 1 : 0;
                Hint(kind.Cells[individual], kind.Slots[individual], kind.State);
            }
        }
        Pack();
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
        if (total == Inline || (total > Inline && total == HeadOf(cell)[1])) MakeRoom(cell);
        TotalOf(cell) = total + 1;
        Occupied += total == 0 ? 1 : 0;
        return total;
    }

    /// <summary>For a site whose total is about to fall to two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveInline(int cell)
    {
        var head = HeadOf(cell);
        var (start, length) = (head[0], head[1]);
        *(ulong*)head = *(ulong*)(pool.Start + start);
        Release(start, length);
    }

    /// <summary>For one more on a site whose places are all taken.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void MakeRoom(int cell)
    {
        const int LeastWorthPacking = 1 << 10;
        var head = HeadOf(cell);
        var total = (uint)TotalOf(cell);
        if (used > packAt && (total > Inline || firstFree == 0))
        {
            // So that the pool stays below two words for each individual. Packing leaves at most four for three.
            packAt = LeastWorthPacking + 7 * kinds.Sum(kind => (long)kind.Count) / 4;
            if (used > packAt) Pack();
            if (total > Inline && total < head[1]) return;
        }

        var length = Math.Max(UsualBlock, total + total / 2);
        var start = Take(length);
        uint* source = OccupantsOf(cell), target = pool.Start + start;
        for (var i = 0; i < total; i++) target[i] = source[i];
        if (total > Inline) Release(head[0], head[1]);
        (head[0], head[1]) = (start, length);
    }

    /// <summary>Lays the pool out anew from the individuals' own cells and slots.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Pack()
    {
        (used, firstFree) = (1, 0);
        foreach (var kind in kinds)
        {
            for (var individual = 0; individual < kind.Count; individual++)
            {
                if (kind.Slots[individual] != Inline) continue;
                var head = HeadOf(kind.Cells[individual]);
                head[0] = Take(head[1] = Math.Max(UsualBlock, head[Inline] + head[Inline] / 8));
            }
        }
        foreach (var kind in kinds)
            for (var individual = 0; individual < kind.Count; individual++) Enter(kind, individual);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Release(uint start, uint length)
    {
        if (length == UsualBlock) (pool.Start[start], firstFree) = (firstFree, start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Take(uint length)
    {
        if (length == UsualBlock && firstFree != 0)
        {
            var taken = firstFree;
            Prefetch.At(pool.Start + (firstFree = pool.Start[taken]));
            return taken;
        }
        if (used + length > room) pool.Resize(room = 2 * (used + length));
        used += length;
        return checked((uint)(used - length));
    }
}
