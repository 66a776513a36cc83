// Layout: an array for each thing that is known of an individual, all in one order. The last individual takes the place of one that is removed.
// Past the last, as far as tries can reach, the cell is Outside.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The individuals of one species.</summary>
internal sealed unsafe class Kind : IDisposable
{
    private const int FirstRoom = 256;

    private NativeArray<int> cells = new(FirstRoom);
    private NativeArray<int> slots;
    private readonly NativeArray<double>[] values;
    private readonly int outside;
    private int room = FirstRoom, cleared;

    /// <param name="traits">Those of the rule that it carries.</param>
    /// <param name="sharesSites">Whether each needs its place among those of its site.</param>
    public Kind(int state, int[] traits, bool sharesSites, int outside)
    {
        (State, Traits, slots, this.outside) = (state, traits, sharesSites ? new(FirstRoom) : default, outside);
        values = Array.ConvertAll(traits, _ => new NativeArray<double>(FirstRoom));
        Cells[0] = outside;
    }

    public int State { get; }

    public int[] Traits { get; }

    public int Count { get; private set; }

    /// <summary>The present <see cref="Tries"/> hold while its count stays from the one to the other.</summary>
    public int Fewest { get; private set; }

    /// <inheritdoc cref="Fewest"/>
    public int Most { get; private set; } = int.MaxValue;

    public int* Cells => cells.Start;

    public int* Slots => slots.Start;

    /// <param name="carried">A position in <see cref="Traits"/>.</param>
    public Span<double> ValuesOf(int carried) => new(values[carried].Start, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* ValueAt(int carried, int individual) => values[carried].Start + individual;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchTraits(nuint individual)
    {
        foreach (var trait in values) Prefetch.At(trait.Start + individual);
    }

    /// <summary>Until the count has left this range, <see cref="Cells"/> stays where it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(int fewest, int most)
    {
        (Fewest, Most) = (fewest, most);
        if (most + 1 >= room) Grow(2 * most);
        for (cleared = Math.Max(cleared, Count); cleared < most; cleared++) Cells[cleared] = outside;
    }

    public void ExpectAnyCount() => (Fewest, Most) = (0, int.MaxValue);

    /// <returns>The new individual, whose slot and traits are still to be set.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(int cell)
    {
        if (Count + 1 == room) Grow(2 * room);
        Cells[Count] = cell;
        return Count++;
    }

    /// <summary>Afterwards the one that was at <see cref="Count"/> is at its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int individual)
    {
        var last = --Count;
        Cells[individual] = Cells[last];
        Cells[last] = outside;
        if (Slots is not null) Slots[individual] = Slots[last];
        foreach (var trait in values) trait.Start[individual] = trait.Start[last];
    }

    /// <summary><see cref="Add"/> for one without traits or a slot. Under a mask of zero, nothing changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddUnder(int mask, int cell)
    {
        var individual = Count;
        if (individual + 1 == room) Grow(2 * room);
        (Cells[individual], Count) = (outside + (cell - outside & mask), individual - mask);
        return individual;
    }

    /// <summary>The same for <see cref="Remove"/>. Under a mask of zero, the individual must be 0.</summary>
    /// <returns>The cell of the one that takes the place.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RemoveUnder(int mask, int individual)
    {
        var left = Count += mask;
        var moved = Cells[individual] = Cells[left & mask];
        Cells[left] = outside;
        return moved;
    }

    public void Transfer(StateArchive archive)
    {
        var count = Count;
        archive.Value(ref count);
        if (count + 1 >= room) Grow(count + 2);
        Cells[cleared = Count = count] = outside;
        archive.Values(new Span<int>(Cells, count));
        if (Slots is not null) archive.Values(new Span<int>(Slots, count));
        for (var carried = 0; carried < values.Length; carried++) archive.Values(ValuesOf(carried));
    }

    public void Dispose()
    {
        cells.Dispose();
        slots.Dispose();
        foreach (ref var trait in values.AsSpan()) trait.Dispose();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int length)
    {
        cells.Resize(room = length);
        if (Slots is not null) slots.Resize(length);
        foreach (ref var trait in values.AsSpan()) trait.Resize(length);
    }
}
