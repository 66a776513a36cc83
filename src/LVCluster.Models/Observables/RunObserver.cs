namespace LVCluster.Models;

/// <summary>Turns the steps of one run into its row of `runs` and its recordings, the same way for every engine.</summary>
internal sealed class RunObserver
{
    /// <summary>Still steps are summed one by one up to a multiple of this, so the last digit does not depend on when an engine notices them.</summary>
    private const int StillStepsAlone = 1 << 20;

    private readonly DensityStatistics[] statistics;
    private readonly Recorder[] recorders;
    private readonly double[] summary;
    private int nextStep;

    public RunObserver(Run run)
    {
        Run = run;
        statistics = new DensityStatistics[run.Model.Species.Count];
        recorders = [.. run.Settings.Recordings.Select(request => request.Recording.Start(run, request))];
        summary = new double[RunSummary.Width(run.Model)];
    }

    public Run Run { get; }

    /// <summary>The step that the next call of <see cref="Observe"/> reports; 0 is the start.</summary>
    public int NextStep => nextStep;

    public bool IsFinished => nextStep > Run.Steps;

    public RunResult Result => IsFinished
        ? new RunResult(summary, [.. recorders.Select(recorder => recorder.Cells.ToArray())])
        : throw new InvalidOperationException("The run has not finished.");

    /// <summary>Reports the state after <see cref="NextStep"/> steps. The state is read only during this call.</summary>
    public void Observe(ReadOnlySpan<double> densities, RunState state)
    {
        var step = nextStep++;
        for (var species = 0; species < statistics.Length; species++)
        {
            if (!double.IsFinite(densities[species]))
                throw new ArithmeticException($"The run diverged: the density of {Run.Model.Species[species]} is {densities[species]} at step {step}.");
            statistics[species].Add(densities[species], step, step - Run.Discard);
        }
        foreach (var recorder in recorders) recorder.Observe(step, densities, state);
        if (step < Run.Steps) return;

        foreach (var (index, recorder) in recorders.Index())
        {
            recorder.Finish(state);
            RequireStorable(Run.Settings.Recordings[index].Recording, recorder.Cells);
        }
        RunSummary.Fill(summary, Run, statistics, state);
    }

    /// <summary>Reports a state that will never change again, for this step and all that remain.</summary>
    public void ObserveToEnd(ReadOnlySpan<double> densities, RunState state)
    {
        if (!IsFinished) Observe(densities, state);
        if (nextStep < Run.Steps)
        {
            var (last, lastAlone) = (Run.Steps - 1, RecordedSteps.MultipleFrom(nextStep + StillStepsAlone / 16L, StillStepsAlone));
            foreach (ref var species in statistics.AsSpan())
                species.AddUnchanged(Math.Max(0, nextStep - 1 - Run.Discard), lastAlone - Run.Discard, last - Run.Discard);
            foreach (var recorder in recorders) recorder.ObserveStill(nextStep, last, densities, state);
            nextStep = Run.Steps;
        }
        if (!IsFinished) Observe(densities, state);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref nextStep);
        archive.Values(statistics.AsSpan());
        archive.Values(summary.AsSpan());
        foreach (var recorder in recorders)
        {
            archive.List(recorder.Cells);
            recorder.Transfer(archive);
        }
    }

    private void RequireStorable(Recording recording, List<double> cells)
    {
        if (cells.Count == 0) return;
        Column[] columns = [.. recording.Keys(Run.Model), .. recording.Values(Run.Model)];
        if (cells.Count % columns.Length != 0) throw new InvalidOperationException($"The last row of {recording} is not whole.");
        for (var start = 0; start < cells.Count; start += columns.Length)
            for (var column = 0; column < columns.Length; column++) columns[column].RequireStorable(cells[start + column]);
    }
}
