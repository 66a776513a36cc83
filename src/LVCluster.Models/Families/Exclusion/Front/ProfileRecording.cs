namespace LVCluster.Models.ExclusionFront;

internal sealed class ProfileRecording : Recording
{
    public override string Name => "profile";

    internal override string Summary => "Densities against place, across the window, at chosen steps";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every];

    internal override bool TakesChosenSteps => true;

    internal override IReadOnlyList<Column> Keys(Model model) =>
        [RecordedColumns.Step, Column.Real("x", "Distance from where the predators started", "length")];

    internal override Chart Chart(Model model) => new(ChartKind.Lines, "x", model.Species);

    internal override long Rows(Run run, RecordingRequest request) => new RecordedSteps(run, request).Count * new FrontEquations(run.Point).Cells;

    internal override Recorder Start(Run run, RecordingRequest request) => new ProfileRecorder(new RecordedSteps(run, request));

    private sealed class ProfileRecorder(RecordedSteps recordedSteps) : Recorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (!recordedSteps.Includes(step)) return;
            var front = (FrontSimulation)state;
            for (var cell = 0; cell < front.Cells; cell++) AddRow(step, front.PlaceOf(cell), front.DensityAt(0, cell), front.DensityAt(1, cell));
        }
    }
}
