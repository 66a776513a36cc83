using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Lanes in continuous time, whose attempts come from a <see cref="Models.Schedule"/>.</summary>
internal abstract class ScheduledLanes<TLane>(IEnumerable<TLane> runs, Schedule schedule, bool needsThirds, VectorWidth width)
    : LaneDriver<TLane>(runs) where TLane : Lane
{
    private readonly DecodedBlock block = new(schedule.Space, needsThirds);
    private AttemptSource? source;
    private long bursts;

    protected Schedule Schedule => schedule;

    protected VectorWidth Width => width;

    /// <summary>Of any unfinished lane, in the step that is under way.</summary>
    protected virtual double BusiestRate => schedule.AttemptRate;

    public override void Transfer(StateArchive archive)
    {
        var hasStarted = !IsAtStart;
        archive.Value(ref hasStarted);
        archive.Value(ref bursts);
    }

    /// <summary>For the lanes that are held now. It must be called before the first attempt, and after each move.</summary>
    protected AttemptSource StartSource(int vectorBytes)
    {
        source?.Dispose();
        return source = schedule.SourceFor(Array.ConvertAll(Held, lane => lane.Run), width, vectorBytes);
    }

    protected abstract void Apply(DecodedBlock block);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override bool MakeAttempts(long until)
    {
        source!.BusiestRate = BusiestRate;
        do
        {
            for (source.Begin(bursts++, AttemptsMade); source.Fill(block); AttemptsMade += block.Count) Apply(block);
            until -= DecodedBlock.MaxCount; // even a burst without attempts takes some time
        }
        while (bursts % schedule.BurstsPerStep != 0 && AttemptsMade < until);
        if (bursts % schedule.BurstsPerStep != 0) return false;
        if (!BeginAnotherPass()) return true;
        bursts -= schedule.BurstsPerStep;
        return false;
    }

    /// <summary>Called when a step's bursts have been made. It sets <see cref="Schedule.Pass"/>.</summary>
    protected virtual bool BeginAnotherPass() => false;

    /// <summary>For <see cref="BeginAnotherPass"/>, where lanes differ in their passes.</summary>
    /// <param name="takeRates">Is given the place of each lane that stops or starts again.</param>
    protected bool BeginPass(Func<TLane, int> passesOf, Action<int> takeRates)
    {
        var (last, next) = (schedule.Pass, schedule.Pass + 1);
        schedule.Pass = Array.Exists(Held, lane => !lane.IsFinished && next < passesOf(lane)) ? next : 0;
        for (var lane = 0; lane < Held.Length; lane++)
            if (last < passesOf(Held[lane]) != schedule.Pass < passesOf(Held[lane])) takeRates(lane);
        return schedule.Pass > 0;
    }

    protected void TransferPass(StateArchive archive)
    {
        var pass = schedule.Pass;
        archive.Value(ref pass);
        schedule.Pass = pass;
    }

    /// <returns>Whether they were restored, and so need a lattice of their number.</returns>
    protected bool TransferHeld(StateArchive archive)
    {
        var held = Held.Select(lane => Array.IndexOf(Runs, lane)).ToList();
        archive.List(held);
        if (archive.IsRestoring) Hold([.. held.Select(run => Runs[run])]);
        return archive.IsRestoring;
    }

    protected override void Release()
    {
        source?.Dispose();
        block.Dispose();
    }
}
