using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>One run of a <see cref="LaneDriver{TLane}"/>, as its observer and its recordings see it.</summary>
internal abstract class Lane(RunObserver observer, int sites) : RunState, ISmallCountState
{
    private readonly double[] densities = new double[observer.Run.Model.Species.Count];

    public Run Run => observer.Run;

    public int Sites => sites;

    public int NextStep => observer.NextStep;

    public bool IsFinished => observer.IsFinished;

    /// <summary>Its place in the lattice, which changes as that narrows.</summary>
    public int Index { get; set; }

    public virtual bool HasSmallCounts => true;

    public abstract void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies);

    /// <summary>Tells the observer of the step that has just ended, by <see cref="Observe"/>.</summary>
    public abstract void Report();

    /// <param name="populations">Of each species.</param>
    /// <param name="isSettled">Whether nothing can ever change again, which finishes the run.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Observe<T>(ReadOnlySpan<T> populations, bool isSettled) where T : IBinaryInteger<T>
    {
        for (var species = 0; species < densities.Length; species++) densities[species] = double.CreateTruncating(populations[species]) / sites;
        if (isSettled) observer.ObserveToEnd(densities, this);
        else observer.Observe(densities, this);
    }
}
