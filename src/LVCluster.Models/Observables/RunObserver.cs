using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

/// <summary>Turns the steps of one run into its row of `runs` and its recordings, the same way for every engine.</summary>
internal sealed class RunObserver
{
    /// <summary>Still steps are summed one by one up to a multiple of this, so the last digit does not depend on when an engine notices them.</summary>
    private const int StillStepsAlone = 1 << 20;

    private readonly DensityStatistics[] statistics;
    private readonly MeasureStatistics[] measures;
    private readonly Recorder[] recorders;
    private readonly double[] summary;

    /// <summary>The densities and then the step measures of the latest step; empty for a model without those.</summary>
    private readonly double[] withMeasures;


    /// <summary>
    /// The same, or the densities, under wide noise; otherwise null. Its runs are too quick to sum their still steps one by one,
    /// so every stretch of equal steps goes in at once, wherever it lies.
    /// </summary>
    private readonly double[]? repeated;

    private int nextStep, repeats;

    public RunObserver(Run run)
    {
        Run = run;
        statistics = new DensityStatistics[run.Model.Species.Count];
        measures = run.Model.StepMeasures.Count == 0 ? [] : new MeasureStatistics[run.Model.StepMeasures.Count];
        withMeasures = measures.Length == 0 ? [] : new double[statistics.Length + measures.Length];
        recorders = [.. run.Settings.Recordings.Select(request => request.Recording.Start(run, request))];
        repeated = run.Settings.IsWide ? new double[statistics.Length + measures.Length] : null;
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
        }
        var values = measures.Length > 0 ? WithMeasures(densities, state) : densities[..statistics.Length];
        if (repeated is null) Add(step, values);
        else AddUnlessRepeated(step, values, repeated);
        foreach (var recorder in recorders) recorder.Observe(step, ValuesFor(recorder, densities), state);
        if (step < Run.Steps) return;

        foreach (var (index, recorder) in recorders.Index())
        {
            recorder.Finish(state);
            RequireStorable(Run.Settings.Recordings[index].Recording, recorder.Cells);
        }
        RunSummary.Fill(summary, Run, statistics, measures, state);
    }

    /// <summary>Reports a state that will never change again, for this step and all that remain.</summary>
    public void ObserveToEnd(ReadOnlySpan<double> densities, RunState state)
    {
        if (!IsFinished) Observe(densities, state);
        if (nextStep < Run.Steps)
        {
            var last = Run.Steps - 1;
            if (repeated is null) AddUnchanged(nextStep, RecordedSteps.MultipleFrom(nextStep + StillStepsAlone / 16L, StillStepsAlone), last);
            else repeats += Run.Steps - nextStep;
            foreach (var recorder in recorders) recorder.ObserveStill(nextStep, last, ValuesFor(recorder, densities), state);
            nextStep = Run.Steps;
        }
        if (!IsFinished) Observe(densities, state);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref nextStep);
        if (repeated is not null) archive.Value(ref repeats);
        archive.Values(repeated.AsSpan());
        archive.Values(statistics.AsSpan());
        archive.Values(measures.AsSpan());
        archive.Values(summary.AsSpan());
        foreach (var recorder in recorders)
        {
            archive.List(recorder.Cells);
            recorder.Transfer(archive);
        }
    }

    private double[] WithMeasures(ReadOnlySpan<double> densities, RunState state)
    {
        densities[..statistics.Length].CopyTo(withMeasures);
        var values = withMeasures.AsSpan(statistics.Length);
        state.ReadStepMeasures(values);

        // The bits of a computed NaN differ between processors.
        foreach (ref var value in values) value = double.IsNaN(value) ? double.NaN : value;
        return withMeasures;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int step, ReadOnlySpan<double> values)
    {
        for (var species = 0; species < statistics.Length; species++) statistics[species].Add(values[species], step, step - Run.Discard);
        for (var i = 0; i < measures.Length; i++) measures[i].Add(values[statistics.Length + i], step, step > Run.Discard);
    }

    /// <summary>Adds the latest values again, for some steps.</summary>
    private void AddUnchanged(int first, long lastAlone, int last)
    {
        var done = Math.Max(0, first - 1 - Run.Discard);
        foreach (ref var species in statistics.AsSpan()) species.AddUnchanged(done, lastAlone - Run.Discard, last - Run.Discard);
        foreach (ref var measure in measures.AsSpan()) measure.AddUnchanged(done, lastAlone - Run.Discard, last - Run.Discard);
    }

    private void AddUnlessRepeated(int step, ReadOnlySpan<double> values, double[] latest)
    {
        var isRepeat = step > 0 && step < Run.Steps;
        for (var i = 0; i < latest.Length; i++) isRepeat &= values[i].Equals(latest[i]);
        if (isRepeat)
        {
            repeats++;
            return;
        }

        if (repeats > 1) AddUnchanged(step - repeats, lastAlone: 0, step - 2);
        if (repeats > 0) Add(step - 1, latest);
        repeats = 0;
        for (var i = 0; i < latest.Length; i++) latest[i] = values[i];
        Add(step, values);
    }

    private ReadOnlySpan<double> ValuesFor(Recorder recorder, ReadOnlySpan<double> densities) =>
        measures.Length > 0 && recorder is IMeasureRecorder ? withMeasures : densities;

    private void RequireStorable(Recording recording, List<double> cells)
    {
        if (cells.Count == 0) return;
        Column[] columns = [.. recording.Keys(Run.Model), .. recording.Values(Run.Model)];
        for (var rest = CollectionsMarshal.AsSpan(cells); !rest.IsEmpty;)
        {
            var length = PackedBytes.LengthOfRow(rest, columns.Length, columns[^1]);
            if (length > rest.Length) throw new InvalidOperationException($"The last row of {recording} is not whole.");
            for (var column = 0; column < columns.Length; column++) columns[column].RequireStorable(rest[column]);
            rest = rest[length..];
        }
    }
}
