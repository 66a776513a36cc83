namespace LVCluster.Models;

/// <summary>Why a run of trials says nothing. Stored tables have the labels.</summary>
internal enum Overflow { None, Events, Memory }

/// <summary>
/// The errand of spreading: whole trials, until they have made the events of its effort. Their number is a stopping time, so by Wald's identity
/// the sums over many runs, divided by all their trials, have no bias. A checkpoint begins the trial that is under way again.
/// </summary>
internal sealed class SpreadingTrials(Run run, Errand errand) : ErrandEngine
{
    /// <summary>Each is twice the one before, and the last is `steps`.</summary>
    public const int Times = 11;

    /// <summary>The cells are these, and then for each time the trials alive, their individuals, and the sum of the squared distances of those.</summary>
    public const int Trials = 0, Events = 1, Overflowed = 2, FirstSum = 3, SumsOfATime = 3;

    /// <summary>A trial that alone takes so many times the effort is far above the threshold, and ends the run.</summary>
    public const int MostEffortsOfATrial = 8;

    public const double NanosecondsPerEvent = 28;

    private const int EventsPerSlice = 1 << 21;

    private readonly double[] cells = new double[FirstSum + Times * SumsOfATime], ofTrial = new double[Times * SumsOfATime];
    private readonly Philox seeds = run.Blocks();
    private readonly long effort = 1L << errand.Effort;
    private Invasion? invasion;
    private int growths, step, next = Times;

    public override double[]? Cells => cells[Events] >= effort || cells[Overflowed] > 0 ? cells : null;

    public override double? RunsDone => Math.Min(0.99, cells[Events] / effort);

    public static double TimeAt(int steps, int index) => Math.ScaleB(steps, index + 1 - Times);

    public static Cost CostOf(Errand errand) => new(Math.ScaleB(NanosecondsPerEvent, errand.Effort), Arena.MostBytes / 2);

    public override void Advance()
    {
        for (long left = EventsPerSlice; left > 0 && Cells is null;)
        {
            if (next == Times && !TryBeginTrial()) return;

            var (trial, due, before) = (invasion!, TimeAt(run.Steps, next), invasion!.Events);
            if (trial.HasSeasons && trial.Time == step) trial.BeginStep(step++);
            var pause = trial.RunUntil(trial.HasSeasons ? Math.Min(due, step) : due, Math.Min(before + left, MostEffortsOfATrial * effort));
            left -= trial.Events - before + 1;
            if (pause == Pause.AtTheRim) Grow();
            else if (trial.Events >= MostEffortsOfATrial * effort) (cells[Overflowed], cells[Events]) = ((double)Overflow.Events, cells[Events] + trial.Events);
            else if (pause == Pause.Extinct || (trial.Time == due && Sample(trial) == Times)) EndTrial(trial);
        }
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Values(cells.AsSpan());
        archive.Value(ref growths);
    }

    protected override void Release() => invasion?.Dispose();

    private bool TryBeginTrial()
    {
        try
        {
            invasion ??= ((ISpreadingModel)run.Model).StartInvasion(run.Point.WithErrand(null), errand.Of, growths);
        }
        catch (InsufficientMemoryException)
        {
            cells[Overflowed] = (double)Overflow.Memory;
            return false;
        }

        invasion.Begin(seeds.At((ulong)cells[Trials]).Low);
        (step, next) = (0, 0);
        return true;
    }

    private int Sample(Invasion trial)
    {
        var (individuals, distances) = trial.Census();
        ReadOnlySpan<double> sums = [individuals > 0 ? 1 : 0, individuals, distances];
        sums.CopyTo(ofTrial.AsSpan(next * SumsOfATime));
        return ++next;
    }

    private void EndTrial(Invasion trial)
    {
        for (var i = 0; i < next * SumsOfATime; i++) cells[FirstSum + i] += ofTrial[i];
        (cells[Trials], cells[Events], next) = (cells[Trials] + 1, cells[Events] + trial.Events + step, Times);
    }

    /// <summary>The same draws make the same trial on any lattice that holds it.</summary>
    private void Grow()
    {
        Release();
        (invasion, growths, next) = (null, growths + 1, Times);
    }
}
