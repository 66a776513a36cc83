namespace LVCluster.Models.SeasonalMeanField;

/// <summary>`strobe` at the exact start of each period, which need not fall on a step.</summary>
internal sealed class ExactStrobeRecording : Recording
{
    public override string Name => "strobe";

    internal override string Summary => "Densities at the start of each period after discard";

    internal override IReadOnlyList<Column> Keys(Model model) => [Column.Integer("cycle", "Periods done; 0 is the start", "periods")];

    internal override Chart Chart(Model model) => new(ChartKind.Dots, "cycle", model.Species);

    internal override long Rows(Run run, RecordingRequest request) => (long)((run.Steps - run.Discard) / run.Point[SeasonalMeanFieldModel.Period]) + 1;

    internal override Recorder Start(Run run, RecordingRequest request) => new StrobeRecorder(run.Point[SeasonalMeanFieldModel.Period], run.Discard);

    private sealed class StrobeRecorder(double period, int discard) : Recorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            foreach (var (cycle, start) in ((SeasonalMeanFieldSimulation)state).Strobes)
                if (cycle * period >= discard) AddRow(cycle, PortableMath.Exp(start.Predator), PortableMath.Exp(start.Prey));
        }
    }
}
