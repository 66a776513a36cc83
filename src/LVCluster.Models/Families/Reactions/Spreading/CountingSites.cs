using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

// Layout: a cell has a word of flags, and then the count of each species. The flags are zero until the cell is first looked at, when its background is drawn.
/// <summary>
/// The sites of a <see cref="CountingInvasion"/>. For each state that the background lacks, and for room where it is full, a list has every site that has it.
/// A site that has lost it leaves the list when it is next picked. As occupants, it shows the sites about one of them in the arena's window.
/// </summary>
internal sealed unsafe class CountingSites : IOccupants, IDisposable
{
    private const uint IsDrawn = 1 << 30;

    private readonly Background background;
    private readonly CellList drawn = new();
    private readonly PoissonTable?[] numbers;
    private readonly double[] chances;
    private readonly int[] offsets, mostInBackground;
    private readonly int species, listed;
    private SeededDraws draws;
    private int shift;

    public CountingSites(Background background, int growths)
    {
        (this.background, species) = (background, background.Means.Length);
        Arena = new Arena((LatticeGeometry)background.Rule.Geometry, wordsOfACell: species + 1, growths);
        offsets = [.. Enumerable.Range(0, Arena.Window.Cells).Select(Arena.OffsetOf)];
        chances = Array.ConvertAll(background.Means, mean => mean / background.Places);
        numbers = Array.ConvertAll(background.Means, mean => background.Places == OpenRun.Unbounded && mean > 0 ? new PoissonTable(mean) : null);
        mostInBackground = [0, .. background.Means.Select((mean, one) => numbers[one]?.Most ?? (mean > 0 ? background.Places : 0))];
        listed = ~background.States & (1 << Room) - 1 | (background.HasCapacity && background.IsFull ? 1 << Room : 0);
        (Lists, Most, Added) = ([.. Enumerable.Range(0, Room + 1).Select(_ => new CellList())], new int[species + 1], new long[species + 1]);
    }

    public Arena Arena { get; }

    /// <summary>Stands for a state in <see cref="Lists"/>: a site below the greatest capacity.</summary>
    public int Room => species + 1;

    public CellList[] Lists { get; }

    /// <summary>By state. No site has more.</summary>
    public int[] Most { get; }

    /// <summary>By state, the individuals beyond those of the background.</summary>
    public long[] Added { get; }

    public bool HasSeenTheRim { get; private set; }

    public void Clear(ulong seed)
    {
        foreach (var cell in drawn.All) new Span<uint>(WordsOf(cell), species + 1).Clear();
        foreach (var list in Lists) list.Count = 0;
        (drawn.Count, draws) = (0, new SeededDraws(seed));
        mostInBackground.CopyTo(Most, 0);
        Array.Clear(Added);
    }

    /// <summary>Lays the window over a cell.</summary>
    /// <returns>The cell of the window that then shows it.</returns>
    public int Show(int cell)
    {
        var origin = Arena.OriginFor(cell);
        shift = cell - offsets[origin];
        return origin;
    }

    public int CellUnder(int windowCell) => shift + offsets[windowCell];

    public int CountAt(int cell, int state) => CountsOf(CellUnder(cell))[state];

    public int TotalAt(int cell) => TotalOf(CellUnder(cell));

    /// <summary>By state, from 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int* CountsOf(int cell)
    {
        var words = WordsOf(cell);
        if (*words == 0) Draw(cell);
        HasSeenTheRim |= *words == Arena.Rim;
        return (int*)words;
    }

    public int TotalOf(int cell)
    {
        var counts = CountsOf(cell);
        var total = 0;
        for (var state = 1; state <= species; state++) total += counts[state];
        return total;
    }

    /// <param name="list">A state, or <see cref="Room"/>.</param>
    public bool Has(int cell, int list) => list == 0 ? TotalOf(cell) == 0 : list == Room ? TotalOf(cell) < background.Capacity : CountsOf(cell)[list] > 0;

    public void Unlist(int list, int slot)
    {
        *WordsOf(Lists[list].Cells[slot]) &= ~(1u << list);
        Lists[list].RemoveAt(slot);
    }

    /// <summary><see cref="List"/> must follow, once the cell has all its changes.</summary>
    public void Change(int cell, int state, int by)
    {
        Most[state] = Math.Max(Most[state], CountsOf(cell)[state] += by);
        Added[state] += by;
    }

    public void List(int cell)
    {
        for (var missing = listed & ~(int)*WordsOf(cell); missing != 0; missing &= missing - 1)
        {
            var list = int.TrailingZeroCount(missing);
            if (!Has(cell, list)) continue;
            *WordsOf(cell) |= 1u << list;
            Lists[list].Add(cell);
        }
    }

    public void Dispose() => Arena.Dispose();

    private uint* WordsOf(int cell) => Arena.Words + (nint)cell * (species + 1);

    private void Draw(int cell)
    {
        var words = WordsOf(cell);
        *words = IsDrawn;
        drawn.Add(cell);
        if (int.IsPow2(background.States))
        {
            if (background.States > 1) words[int.Log2(background.States)] = (uint)background.Places;
        }
        else if (background.Places == OpenRun.Unbounded)
        {
            for (var one = 0; one < species; one++) words[one + 1] = (uint)(numbers[one]?.Count(draws.Uniform()) ?? 0);
        }
        else
        {
            for (var place = 0; place < background.Places; place++)
            {
                var state = Surroundings.StartingState(chances, draws.Uniform());
                if (state > 0 || background.IsFull) words[state > 0 ? state : int.Log2(background.States)]++;
            }
        }
    }
}
