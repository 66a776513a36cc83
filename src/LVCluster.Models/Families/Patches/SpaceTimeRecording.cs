namespace LVCluster.Models.Patches;

internal sealed class SpaceTimeRecording : Recording
{
    private static readonly IntegerParameter Every = new("every", 1, "Steps between rows") { Min = 1, Unit = "steps" };

    public override string Name => "patch_series";

    internal override string Summary => "Densities in every patch against time, from discard on";

    internal override IReadOnlyList<Parameter> Options { get; } = [Every];

    internal override IReadOnlyList<Column> Keys(Model model) =>
        [RecordedColumns.Step, Column.Integer("patch", "Position in the chain, from 1")];

    internal override Chart Chart(Model model) => new(ChartKind.SpaceTime, "patch", model.Species);

    internal override long Rows(Run run, RecordingRequest request) =>
        ((run.Steps - run.Discard) / request.Options[Every] + 1L) * run.Point[PatchesModel.Patches];

    internal override Recorder Start(Run run, RecordingRequest request) => new SpaceTimeRecorder(run.Discard, request.Options[Every]);

    private sealed class SpaceTimeRecorder(int discard, int every) : Recorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (step < discard || step % every != 0) return;
            ReadOnlySpan<double> predators = ((PatchesSimulation)state).DensitiesOf(0), prey = ((PatchesSimulation)state).DensitiesOf(1);
            for (var patch = 0; patch < prey.Length; patch++) AddRow(step, patch + 1, predators[patch], prey[patch]);
        }
    }
}
