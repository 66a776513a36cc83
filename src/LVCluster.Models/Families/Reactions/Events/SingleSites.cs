// Layout: for each cell and for Outside, a byte with its state, and a word with its occupant's place in the list of its species.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Finds the individual on a site, where there is at most one.</summary>
internal sealed unsafe class SingleSites : IOccupants, IDisposable
{
    private const byte Wall = byte.MaxValue;

    private NativeArray<byte> states;
    private NativeArray<int> individuals;

    public SingleSites(Geometry geometry)
    {
        (states, individuals) = (new(geometry.Cells + 1L), new(geometry.Cells + 1L));
        for (var cell = geometry.Sites < geometry.Cells ? 0 : geometry.Outside; cell <= geometry.Outside; cell++)
            if (!geometry.IsSite(cell)) States[cell] = Wall;
    }

    /// <summary>As a type argument, has a method compiled for such sites.</summary>
    public struct Mark;

    public byte* States => states.Start;

    public int* Individuals => individuals.Start;

    public int CountAt(int cell, int state) => States[cell] == state ? 1 : 0;

    public int TotalAt(int cell) => States[cell] is 0 or Wall ? 0 : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(Kind kind, int cell)
    {
        States[cell] = (byte)kind.State;
        return Individuals[cell] = kind.Add(cell);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(Kind kind, int cell)
    {
        var individual = Individuals[cell];
        Individuals[kind.Cells[kind.Count - 1]] = individual;
        kind.Remove(individual);
        States[cell] = 0;
    }

    /// <summary>For individuals that were restored, on sites that are empty.</summary>
    public void Enter(Kind kind)
    {
        for (var individual = 0; individual < kind.Count; individual++)
        {
            States[kind.Cells[individual]] = (byte)kind.State;
            Individuals[kind.Cells[individual]] = individual;
        }
    }

    public void Dispose()
    {
        states.Dispose();
        individuals.Dispose();
    }
}
