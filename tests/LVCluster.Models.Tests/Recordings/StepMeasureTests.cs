namespace LVCluster.Models.Tests.Recordings;

public sealed class StepMeasureTests
{
    private const double Undefined = double.NaN;

    [Fact]
    public void A_measure_has_the_statistics_of_its_defined_steps_after_discard()
    {
        double[] script = [50, -50, 3, Undefined, -1, 0, -4];
        var (cells, series) = Complete(new Measured(step => script[step]), steps: 6, discard: 1);

        Assert.Equal([-0.5, 2.5, -4, 3, -4, Undefined, Math.Sqrt(338 / 4.0 - 6.5 * 6.5), 4], cells, (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-14);
        Assert.Equal(script.SelectMany((value, step) => new[] { step, 1, value }), series);
    }

    [Theory]
    [InlineData(new[] { 1, 0, -2, 0, 0.0 }, 3)]
    [InlineData(new[] { 0, 0, 0, 0, 0.0 }, 0)]
    [InlineData(new[] { 1, 1, 1, 1, 0.0 }, 4)]
    [InlineData(new[] { 1, 1, 0, Undefined, Undefined }, 2)]
    [InlineData(new[] { 1, 0, Undefined, 0, -1 }, Undefined)]
    public void A_measure_is_extinct_from_the_step_at_which_it_stays_zero_or_undefined(double[] script, double extinctAt) =>
        Assert.Equal(extinctAt, Complete(new Measured(step => script[step]), steps: 4, discard: 0).Cells[5]);

    [Fact]
    public void A_measure_that_is_never_defined_has_nulls() =>
        Assert.Equal([.. Enumerable.Repeat(Undefined, 5), 0, Undefined, 0], Complete(new Measured(_ => Undefined), steps: 4, discard: 0).Cells);

    [Theory]
    [InlineData(-0.3, 3)]
    [InlineData(-0.3, 40)]
    [InlineData(0, 40)]
    [InlineData(Undefined, 3)]
    [InlineData(Undefined, 40)]
    public void Settling_early_and_checkpoints_change_no_bit(double last, int settlesAt)
    {
        var model = new Measured(step => step == settlesAt ? last : step % 3 == 0 ? Undefined : ScriptedModel.Noise(step, 0, 0) - 0.4, settlesAt);
        var run = RunOf(model, steps: 200, discard: 10);
        var (stepped, settled) = (BatchExecution.CompletePlain(run), BatchExecution.Complete([run])[0]);

        Assert.Equal(stepped.Summary.Select(BitConverter.DoubleToInt64Bits), settled.Summary.Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal(stepped.Recordings[0], settled.Recordings[0]);
        Assert.InRange(model.Reads, 201, 201 + settlesAt + 2);
        DeterminismCheck.Verify(run.Settings, [run.Point]);
    }

    [Fact]
    public void A_long_still_end_counts_every_step()
    {
        var model = new Measured(step => step switch { 1 => Undefined, 2 => 7, _ => -1 }, settlesAt: 3);
        var run = new Run(new RunSettings(model), model.DefaultPoint.With("steps", 1_000_000_000), 0);
        var cells = BatchExecution.Complete([run])[0].Summary.AsSpan(RunSummary.IndexOf(run.Model, "m_mean"));
        Assert.Equal(-1 + 8e-9, cells[0], 1e-13);
        Assert.Equal(48 * Math.Sqrt(1e-9), cells[6], 1e-9);
        Assert.Equal(1e9 - 1, cells[7]);
    }

    private static Run RunOf(Model model, int steps, int discard) =>
        new(new RunSettings(model) { Discard = discard, Recordings = [new(model.Recordings[0])] }, model.DefaultPoint.With("steps", steps), 0);

    private static (double[] Cells, double[] Series) Complete(Model model, int steps, int discard)
    {
        var result = BatchExecution.CompletePlain(RunOf(model, steps, discard));
        return (result.Summary[RunSummary.IndexOf(model, "m_mean")..RunSummary.IndexOf(model, "outcome")], result.Recordings[0]);
    }

    private sealed class Measured(Func<int, double> script, int settlesAt = int.MaxValue) : Model
    {
        public int Reads { get; private set; }

        public override string Name => "measured";

        public override string Summary => "A scripted measure";

        public override IReadOnlyList<string> Species => ["a"];

        public override IReadOnlyList<Parameter> Parameters => [];

        internal override IReadOnlyList<string> StepMeasures => ["m"];

        public override Simulation Start(Run run) => new Playback(this, script, settlesAt);

        private sealed class Playback(Measured model, Func<int, double> script, int settlesAt) : Simulation
        {
            private int step;

            public override bool IsSettled => step >= settlesAt;

            public override void Step() => step += IsSettled ? 0 : 1;

            public override void ReadDensities(Span<double> densities) => densities[0] = 1;

            public override void Transfer(StateArchive archive) => archive.Value(ref step);

            internal override void ReadStepMeasures(Span<double> measures)
            {
                model.Reads++;
                measures[0] = script(step);
            }
        }
    }
}
