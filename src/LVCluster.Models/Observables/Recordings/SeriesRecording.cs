namespace LVCluster.Models;

internal sealed class SeriesRecording : Recording
{
    private static readonly IntegerParameter Every = new("every", 1, "Steps between rows") { Min = 1, Unit = "steps" };

    public override string Name => "series";

    internal override string Summary => "Densities against time";

    internal override IReadOnlyList<Parameter> Options { get; } = [Every];

    internal override IReadOnlyList<Column> Keys(Model model) => [RecordedColumns.Step];

    internal override IReadOnlyList<Column> Values(Model model) =>
        [.. RecordedColumns.Densities(model), .. model.StepMeasures.Select(measure => Column.Real(measure, $"The measure {measure}; null where undefined"))];

    internal override Chart Chart(Model model) => new(ChartKind.Lines, "step", RunSummary.Followed(model));

    internal override long Rows(Run run, RecordingRequest request) => run.Steps / request.Options[Every] + 1;

    internal override Recorder Start(Run run, RecordingRequest request) => new SeriesRecorder(request.Options[Every]);

    private sealed class SeriesRecorder(int every) : Recorder, IMeasureRecorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (step % every != 0) return;
            Cells.Add(step);
            Cells.AddRange(densities);
        }

        protected override long NextDue(int step) => RecordedSteps.MultipleFrom(step, every);
    }
}
