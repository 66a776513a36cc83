using LVCluster.Models.Reactions;

namespace LVCluster.Models.Tests.Reactions;

public class ReactionEngineTests
{
    private static readonly (string, double)[] Contact = [("a0>aa", 2), ("a>0", 1)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lanes_equal_the_plain_engine_for_random_rules(bool isBundled)
    {
        int[] batchSizes = [1, 2, 3, 7, 16, 17, 33, 64, 64], largestSizes = [60, 8, 4, 3];
        for (var seed = 0; seed < 64; seed++)
        {
            var (random, lanes, dimensions) = (new Random(seed), batchSizes[seed % batchSizes.Length], seed % 7 % 4 + 1);
            var shape = new LatticeShape(random.Next(3, largestSizes[dimensions - 1] + 1), dimensions);
            var rules = isBundled ? Math.Min(lanes, 1 + seed % 3) : lanes;
            var species = seed < 32 ? random.Next(1, 4) : random.Next(4, 9);
            var model = GivenReactions.Random(random, species, random.Next(1, 6 * species), shape, rules, (Features)(seed % 32));
            var settings = new RunSettings(model) { Seed = seed, Noise = isBundled ? Noise.Bundled : Noise.Common };
            var points = Enumerable.Range(0, rules).Select(rule => model.At(steps: random.Next(1, 6), rule));
            DeterminismCheck.Verify(settings with { Recordings = [new(new SitesRecording())] }, [.. points], seed % 2 * random.Next(200), lanes / rules);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Batch_that_narrows_as_its_runs_end_keeps_its_numbers(bool isBundled)
    {
        var random = GivenReactions.Random(new Random(3), 4, 20, new LatticeShape(24, 2), 1, Features.ThreeSites | Features.Seasons | Features.Patches);
        int[] steps = [.. Enumerable.Repeat(1, 20), .. Enumerable.Repeat(12, 8), 24, 24, 24, 24, 24, 36, 36, 36, 48, 48, 60, 80];
        var model = random.With([.. steps.Select<int, Func<ReactionRule, ReactionRule>>((_, lane) =>
            rule => rule with { Seasons = new(2 + lane, 0.5, lane % 2 == 0) })]);
        var points = steps.Select((length, lane) => model.At(length, lane)).Reverse();
        DeterminismCheck.Verify(new RunSettings(model) { Noise = isBundled ? Noise.Bundled : Noise.Common }, [.. points]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Step_longer_than_a_slice_resumes_from_within_on_a_prefetched_lattice(bool isBundled)
    {
        var model = GivenReactions.Of(new LatticeShape(730, 2), [0.5], Contact);
        var settings = new RunSettings(model) { Noise = isBundled ? Noise.Bundled : Noise.Common };
        DeterminismCheck.Verify(settings, [model.At(steps: 1)], replica: 5, replicas: isBundled ? 2 : 1);
    }

    [Fact]
    public void Points_whose_rates_differ_thirtyfold_share_an_engine_and_keep_their_numbers()
    {
        double[] scales = [0.17, 0.3, 0.5, 1, 2, 4, 5.3];
        var model = GivenReactions.Of(new LatticeShape(40, 2), [1], Contact).With([.. scales.Select<double, Func<ReactionRule, ReactionRule>>(scale =>
            rule => rule with { Rates = [GivenReactions.Constant(2 * scale), GivenReactions.Constant(scale)] })]);
        var points = scales.Select((_, rule) => model.At(steps: 5, rule)).ToList();
        Assert.Single(points.Select(model.LaneGroupOf).Distinct());
        DeterminismCheck.Verify(new RunSettings(model), points);
    }

    [Fact]
    public void Lanes_count_a_full_lattice_without_overflow()
    {
        var model = GivenReactions.Of(new LatticeShape(101, 2), [0, 0, 0, 0, 0, 0, 0, 1], ("a>0", 1));
        var settings = new RunSettings(model) { Noise = Noise.Bundled };
        foreach (var lanes in new[] { 1, 3, 64 })
        {
            var runs = BatchExecution.Complete([.. Enumerable.Range(0, lanes).Select(replica => new Run(settings, model.At(steps: 1), replica))]);
            Assert.All(runs, run => Assert.Equal((0, 1), (run.Cell(model, "g_final"), run.Cell(model, "h_final"))));
        }
    }

    [Theory]
    [InlineData("a>0", 1, false)]
    [InlineData("00>aa", 0, false)]
    [InlineData("000>aaa", 0, false)]
    [InlineData("00>aa", 0, true)]
    [InlineData("aaa>a00", 1, true)]
    public void Run_stops_once_no_reaction_can_happen_with_the_numbers_of_one_that_goes_on(string reaction, double start, bool isWellMixed)
    {
        var model = GivenReactions.Of(new LatticeShape(3, 2), [start], (reaction, 4)).With(rule => rule with { IsWellMixed = isWellMixed });
        Assert.InRange(SlicesOf(model, steps: 2000), 1, 100);
        DeterminismCheck.Verify(new RunSettings(model), [model.At(steps: 200)], replica: 0, replicas: 4);
    }

    [Fact]
    public void Run_goes_on_while_individuals_only_move_or_wait_for_their_season()
    {
        Assert.Equal(101, SlicesOf(GivenReactions.Of(new LatticeShape(4, 2), [0.5], ("a0>0a", 0.01)), steps: 100));

        var waiting = GivenReactions.Of(new LatticeShape(4, 2), [1], ("aa>a0", 1)).With(rule =>
            rule with { Rates = [new Rate(0, 0, 0, 9)], Seasons = new(100, 0.5, IsRandom: false), Patches = new(0.75, AreStripes: true) });
        Assert.InRange(SlicesOf(waiting, steps: 1000), 51, 100);
        DeterminismCheck.Verify(new RunSettings(waiting), [waiting.At(steps: 300)]);
    }

    [Fact]
    public void Lattice_takes_a_byte_for_each_site_and_lane()
    {
        var model = GivenReactions.Of(new LatticeShape(2048, 2), [1], Contact);
        Assert.InRange(model.Estimate(new Load([model.At(steps: 1)], 64, IsBundled: true)).Bytes / (64.0 * 2048 * 2048), 1, 1.02);
        Assert.Equal(2, GivenReactions.Of(new LatticeShape(1 << 14, 2), [1], Contact).LaneGroupOf(model.At(steps: 1)).Lanes);
    }

    [Fact]
    public void Rates_past_the_limit_are_refused()
    {
        var model = GivenReactions.Of(new LatticeShape(4, 2), [1], ("a0>aa", 6e6), ("a>0", 6e6));
        Assert.Contains("add up to 12000000", model.Check(model.At(steps: 1)).Message, StringComparison.Ordinal);
    }

    private static int SlicesOf(GivenReactions model, int steps)
    {
        using var batch = new BatchExecution(new RunSettings(model), [model.At(steps)], 0, VectorWidths.Best);
        var slices = 0;
        for (; !batch.IsFinished; slices++) batch.Advance();
        return slices;
    }
}
