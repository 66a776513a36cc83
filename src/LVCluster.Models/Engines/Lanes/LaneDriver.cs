using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// Drives runs side by side: it cuts their work into slices, has their steps reported, and moves the last ones to a narrower lattice.
/// A family supplies that lattice, its kernel, and the form in which it is stored.
/// </summary>
internal abstract class LaneDriver<TLane> : Engine where TLane : Lane
{
    private const int AttemptsPerSlice = 1 << 20;

    /// <summary>What a move takes, in attempts. Waiting as long between two keeps moves from costing more than they save.</summary>
    private const int AttemptsForTables = 20_000, AttemptsPerSite = 8;

    private long attemptsAtLastMove;
    private int lanesLastOffered;

    protected LaneDriver(IEnumerable<TLane> runs)
    {
        Held = Runs = [.. runs];
        Hold(Runs);
    }

    protected TLane[] Runs { get; }

    /// <summary>Those that the lattice has, by their <see cref="Lane.Index"/>. Some may have finished.</summary>
    protected TLane[] Held { get; private set; }

    protected long AttemptsMade { get; set; }

    protected virtual bool IsAtStart => Runs[0].NextStep == 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Advance()
    {
        var hasEndedStep = IsAtStart || MakeAttempts(until: AttemptsMade + AttemptsPerSlice);
        if (hasEndedStep) Count();
        var unfinished = 0;
        foreach (var lane in Held)
        {
            if (hasEndedStep && !lane.IsFinished) lane.Report();
            if (!lane.IsFinished) unfinished++;
        }

        var isMoveDue = AttemptsMade - attemptsAtLastMove >= AttemptsForTables + (long)AttemptsPerSite * Runs[0].Sites;
        if (unfinished == 0 || unfinished == lanesLastOffered || !isMoveDue) return;
        lanesLastOffered = unfinished;
        Narrow(Array.FindAll(Held, static lane => !lane.IsFinished));
    }

    /// <summary>Goes on to the end of the step, or to the first place past so many <see cref="AttemptsMade"/> at which it can be stored.</summary>
    /// <returns>Whether a step has ended in every lane. Lanes that end theirs apart report them themselves.</returns>
    protected abstract bool MakeAttempts(long until);

    /// <summary>Finds the populations for the lanes' reports, unless the kernel keeps them.</summary>
    protected virtual void Count()
    {
    }

    /// <summary>Moves these lanes to a lattice of their own, if that is quicker, and then calls <see cref="Hold"/>.</summary>
    protected virtual void Narrow(TLane[] unfinished)
    {
    }

    /// <returns>The places that they had.</returns>
    protected int[] Hold(TLane[] lanes)
    {
        var former = Array.ConvertAll(lanes, static lane => lane.Index);
        foreach (var (index, lane) in lanes.Index()) lane.Index = index;
        (Held, lanesLastOffered, attemptsAtLastMove) = (lanes, lanes.Length, AttemptsMade);
        return former;
    }
}
