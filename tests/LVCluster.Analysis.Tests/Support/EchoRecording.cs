namespace LVCluster.Analysis.Tests;

/// <summary>Repeats a level in some bins at every step, and its negative for the second side. Each side's is a number of the run.</summary>
internal sealed class EchoRecording(MeasureLaw law) : Recording
{
    public string FirstName { get; init; } = "level";

    /// <summary>The name of the column of values, which an earlier release may have lacked.</summary>
    public string Source { get; init; } = "height";

    public string Method { get; init; } = "";

    public Func<Run, int[]> Bins { get; init; } = _ => [0, 1];

    public override string Name => "echo";

    internal override string Summary => "A toy with known numbers";

    internal override string Revision => Method;

    public Sweep In(Sweep sweep, bool meanOnly = false) =>
        sweep with { Settings = sweep.Settings with { Recordings = [new RecordingRequest(this) { MeanOnly = meanOnly }] } };

    internal override IReadOnlyList<Column> Keys(Model model) =>
        [RecordedColumns.Step, Column.Label("side", "Which sign", ["plus", "minus"]), Column.Integer("bin", "Tells repeats apart")];

    internal override IReadOnlyList<Column> Values(Model model) => [Column.Real("other", "No number's source"), Column.Real(Source, "The level")];

    internal override IReadOnlyList<RunNumber> Numbers(Model model) =>
        [new(Column.Real(FirstName, "The level"), Source, ("side", 0)), new(Column.Real("depth", "Its negative"), Source, ("side", 1))];

    internal override Chart Chart(Model model) => new(ChartKind.Lines, "step", [Source]);

    internal override long Rows(Run run, RecordingRequest request) => (run.Steps + 1L) * 2 * Bins(run).Length;

    internal override Recorder Start(Run run, RecordingRequest request) => new Echo(run, law, Bins(run));

    private sealed class Echo(Run run, MeasureLaw law, int[] bins) : Recorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            var level = law(run, step, densities[0]);
            for (var side = 0; side < 2; side++)
                foreach (var bin in bins) AddRow(step, side, bin, 99, side == 0 ? level : -level);
        }
    }
}
