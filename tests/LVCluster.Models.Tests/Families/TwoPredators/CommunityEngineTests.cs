using LVCluster.Models.Evolving;
using LVCluster.Models.TwoPredator;

namespace LVCluster.Models.Tests.Evolving;

public class CommunityEngineTests
{
    private static readonly EvolvingModel Evolving = new();
    private static readonly TwoPredatorModel TwoPredator = new();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 30)];

    /// <summary>Small lattices die out often, so lanes are vacated and left, before and after checkpoints.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_engine_equals_the_plain_one_on_random_batches(int seed)
    {
        var random = new Random(seed);
        Model model = seed % 4 == 0 ? TwoPredator : Evolving;
        var shared = model.Point(("size", random.Next(2, 28)), ("well_mixed", seed % 3 == 0 ? 1 : 0));
        var count = seed % 5 == 0 ? LaneLattice.Lanes : random.Next(1, LaneLattice.Lanes + 1);
        List<ParameterSet> points = [.. Enumerable.Range(0, count).Select(_ => RandomPoint(model, shared, random))];
        DeterminismCheck.Verify(new RunSettings(model) { Seed = seed, Recordings = [new(new StateRecording())] }, points, replica: seed % 7);
    }

    [Fact]
    public void Independent_noise_equals_the_plain_engine() =>
        DeterminismCheck.Verify(new RunSettings(Evolving) { Noise = Noise.Independent }, Sigmas(Evolving.Point(("size", 12), ("steps", 30)), 3));

    [Fact]
    public void Evolving_is_deterministic_with_its_recordings() =>
        DeterminismCheck.Verify(Evolving, Sigmas(Evolving.Point(("size", 16), ("steps", 60), ("swap_period", 3)), 9));

    [Fact]
    public void Two_predator_is_deterministic_with_its_recordings() =>
        DeterminismCheck.Verify(TwoPredator, Sigmas(TwoPredator.Point(("size", 16), ("steps", 60)), 9));

    [Theory]
    [InlineData(2, 0)]
    [InlineData(37, 0)]
    [InlineData(37, 1)]
    [InlineData(16384, 0)]
    [InlineData(16383, 1)]
    public void Blocks_hold_the_plain_attempts_also_past_two_to_the_32(int size, int wellMixed)
    {
        var run = new Run(new RunSettings(Evolving), Evolving.Point(("size", size), ("well_mixed", wellMixed)), 0);
        var rule = Evolving.RuleOf(run.Point);
        var attempts = new Attempts(run, rule);
        var block = new AttemptBlock(attempts, rule);
        const ulong First = (1UL << 32) - 100;
        block.Fill(First, AttemptBlock.Capacity);
        for (var i = 0; i < AttemptBlock.Capacity; i++)
        {
            var plain = attempts.At(First + (ulong)i);
            if (plain.Channel == Channel.Death) plain = plain with { There = plain.Here };
            Assert.Equal(plain, new Attempt(block.Here[i], block.There[i], (Channel)block.Channels[i], block.Draws[i]));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(LaneLattice.Lanes)]
    public void Settled_runs_stop_early(int count)
    {
        var doomed = TwoPredator.Point(("size", 8), ("steps", 100_000), ("mu_a", 1), ("mu_b", 1));
        using var batch = new BatchExecution(new RunSettings(TwoPredator), Sigmas(doomed, count), 0, VectorWidths.Best);
        for (var slice = 0; slice < 1000 && !batch.IsFinished; slice++) batch.Advance();
        Assert.True(batch.IsFinished);
    }

    [Fact]
    public void Estimate_follows_the_engine_that_a_batch_gets()
    {
        var points = Sigmas(Evolving.Point(("size", 256)), LaneLattice.Lanes);
        Footprint one = Evolving.Estimate(points[..1]), all = Evolving.Estimate(points);
        Assert.Equal(2 * one.Seconds, Evolving.Estimate(points[..2]).Seconds, 0.01 * one.Seconds);
        Assert.InRange(all.Seconds, one.Seconds, 8 * one.Seconds);
        Assert.True(all.Bytes > LaneLattice.BytesFor(256 * 256));

        // A long run goes on alone once the short ones have ended.
        points[0] = points[0].With("steps", 1_000_000);
        Assert.Equal(1, Evolving.Estimate(points).Seconds / Evolving.Estimate(points[..1]).Seconds, 0.01);
    }

    private static List<ParameterSet> Sigmas(ParameterSet point, int count) =>
        [.. Enumerable.Range(0, count).Select(i => point.With("sigma", 1 - 0.04 * i))];

    private static ParameterSet RandomPoint(Model model, ParameterSet point, Random random)
    {
        foreach (var parameter in model.Parameters.Where(parameter => parameter.Name is not ("size" or "well_mixed") && random.Next(2) == 0))
        {
            double[] values = parameter switch
            {
                FlagParameter => [0, 1],
                IntegerParameter => [1, 2, 7],
                RealParameter real =>
                    [0, real.Max, Math.Min(real.Max, 3) * random.NextDouble(), 0.3 * random.NextDouble(), 0.3 * random.NextDouble()],
                _ => throw new NotSupportedException(parameter.Name),
            };
            point = point.With(parameter.Name, values[random.Next(values.Length)]);
        }
        return point.With("steps", random.Next(3) == 0 ? random.Next(1, 70) : 40);
    }

    /// <summary>Everything that a recording can read, at every step.</summary>
    private sealed class StateRecording : Recording
    {
        public override string Name => "state";

        internal override string Summary => "A hash of the sites and trait histograms";

        internal override IReadOnlyList<Column> Keys(Model model) => [];

        internal override IReadOnlyList<Column> Values(Model model) => [Column.Integer("hash", Summary)];

        internal override Chart Chart(Model model) => new(ChartKind.Lines, "hash", []);

        internal override long Rows(Run run, RecordingRequest request) => run.Steps + 1;

        internal override Recorder Start(Run run, RecordingRequest request) => new StateRecorder(run);

        private sealed class StateRecorder(Run run) : Recorder
        {
            public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
            {
                using var counts = new SiteCounts(run, state);
                var (bins, hash) = (new double[64], new HashCode());
                for (var species = 0; species < densities.Length; species++)
                {
                    ((ITraitState)state).ReadTraitHistogram(species, (Trait)(step % 2), bins);
                    Assert.Equal(densities[species], counts.MeanOf(species));
                    Assert.Equal(densities[species], bins.Sum(), 1e-12);
                    hash.AddBytes(counts[species].Small);
                    foreach (var bin in bins) hash.Add(bin);
                }
                AddRow(hash.ToHashCode());
            }
        }
    }
}
