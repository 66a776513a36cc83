using LVCluster.Models.Exclusion;

namespace LVCluster.Models.Tests.Exclusion;

public class ExclusionEngineTests
{
    private static readonly ExclusionModel Model = new();

    [Fact]
    public void Numbers_depend_on_nothing_but_the_run() => DeterminismCheck.Verify(
        Model,
        Model.Point(("size", 16), ("steps", 40)),
        Model.Point(("size", 16), ("steps", 30), ("lambda", 0.25)),
        Model.Point(("size", 16), ("steps", 40), ("lambda", 0), ("mu", 2)),
        Model.Point(("size", 50), ("steps", 40), ("dimensions", 1), ("diffusion", 1)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Fast_engines_equal_the_plain_one_on_random_batches(bool isBundled)
    {
        int[] batchSizes = [1, 1, 2, 8, 9, 16, 17, 32, 33, 64], largestSizes = [70, 11, 5, 4];
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var dimensions = seed / batchSizes.Length + 1;
            var lattice = Model.Point(("dimensions", dimensions), ("size", random.Next(2, largestSizes[dimensions - 1] + 1)));
            var group = Model.LaneGroupOf(lattice);
            var points = Enumerable.Range(0, int.MaxValue).Select(_ => RandomPoint(lattice, random))
                .Where(point => Model.LaneGroupOf(point) == group).Take(batchSizes[seed % batchSizes.Length]);
            var settings = new RunSettings(Model) { Seed = seed, Recordings = [new(new SitesRecording())] };
            if (!isBundled) DeterminismCheck.Verify(settings, [.. points], random.Next(100));
            else
            {
                List<ParameterSet> few = [.. points.Take(1 + seed % 3)];
                var replicas = Math.Max(1, batchSizes[seed % batchSizes.Length] / few.Count);
                DeterminismCheck.Verify(settings with { Noise = Noise.Bundled }, few, seed % 2 == 0 ? Bundle.Replicas : random.Next(200), replicas);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Batch_that_narrows_as_its_runs_end_keeps_its_numbers(bool isBundled)
    {
        var lattice = Model.Point(("size", 24), ("lambda", 0.6));
        int[] steps = [.. Enumerable.Repeat(2, 20), 15, 15, 15, 15, 15, 15, 15, 15, 30, 30, 30, 30, 30, 30, 30, 45, 45, 45, 80];
        var points = steps.Select((length, lane) => lattice.With("steps", length).With("mu", 0.1 + 0.001 * lane)).Reverse().ToList();
        DeterminismCheck.Verify(new RunSettings(Model) { Noise = isBundled ? Noise.Bundled : Noise.Common }, points);
    }

    [Theory]
    [InlineData(1, 64)]
    [InlineData(1, 33)]
    [InlineData(3, 17)]
    [InlineData(1, 17)]
    [InlineData(2, 7)]
    [InlineData(1, 3)]
    public void Bundle_in_which_nobody_moves_equals_the_plain_runs(int points, int replicas) => DeterminismCheck.Verify(
        new RunSettings(Model) { Noise = Noise.Bundled },
        [.. Enumerable.Range(0, points).Select(i => Model.Point(("size", 40), ("steps", 6), ("lambda", 0.7 + i), ("sigma", 4 - 0.3 * i)))], replica: 0, replicas);

    [Fact]
    public void Bundled_step_of_several_bursts_equals_the_plain_one() =>
        DeterminismCheck.Verify(new RunSettings(Model) { Noise = Noise.Bundled }, [Model.Point(("size", 560), ("steps", 1))], replica: 62, replicas: 2);

    [Fact]
    public void Step_longer_than_a_slice_resumes_from_within_on_a_prefetched_lattice() =>
        DeterminismCheck.Verify(new RunSettings(Model), [Model.Point(("size", 1030), ("steps", 1), ("sigma", 1), ("lambda", 0.8))]);

    [Fact]
    public void Lanes_count_a_full_lattice_without_overflow()
    {
        var still = Model.Point(("size", 300), ("steps", 1), ("mu", 0));
        var points = Enumerable.Range(0, 64).Select(lane => still.With("start_predator", lane % 2).With("start_prey", 1 - lane % 2)).ToList();
        foreach (var (lane, run) in BatchExecution.Complete(new RunSettings(Model), points, 0).Index())
            Assert.Equal((lane % 2, 1 - lane % 2), (run.Cell(Model, "predator_final"), run.Cell(Model, "prey_final")));
    }

    [Fact]
    public void Settled_runs_stop_early()
    {
        var point = Model.Point(("size", 8), ("steps", 100_000), ("mu", 1));
        using var batch = new BatchExecution(new RunSettings(Model), [point.With("lambda", 0.1), point.With("lambda", 0.2)], 0, VectorWidths.Best);
        for (var slice = 0; slice < 50; slice++) batch.Advance();
        Assert.True(batch.IsFinished);
        Assert.All(batch.Results, run => Assert.Equal((0, 1), (run.Cell(Model, "predator_final"), run.Cell(Model, "prey_final"))));
    }

    [Theory]
    [InlineData(200_000_001, 1)]
    [InlineData(15_000, 2)]
    [InlineData(601, 3)]
    [InlineData(120, 4)]
    public void Huge_lattice_has_its_attempts_decoded_and_its_void_ones_made_up_for(int size, int dimensions)
    {
        const int Attempts = 100_000;
        var point = Model.Point(("size", size), ("dimensions", dimensions));
        var schedule = SequenceSchedule.Of(new Run(new RunSettings(Model), point, 0));
        var (space, attempts) = (schedule.Space, new List<Line?>());
        using var source = schedule.SourceFor([], VectorWidths.Best, 0);
        using var block = new DecodedBlock(space, needsThirds: true);
        for (var burst = 0; attempts.Count < Attempts; burst++)
        {
            var placed = new List<(int, int, int)>();
            for (source.Begin(burst, attempts.Count); source.Fill(block);) placed.AddRange(Enumerable.Range(0, block.Count).Select(SitesOf));
            List<Line?> lines = [.. schedule.Attempts(burst, attempts.Count).Select(attempt => space.Pick(attempt.Words))];
            Assert.Equal(lines.Select(line => line is { } real ? (real.Picked, real.Second, real.Third) : (space.Sites, space.Sites, space.Sites)), placed);
            attempts.AddRange(lines);
        }
        unsafe (int, int, int) SitesOf(int i) => ((int)block.Picked[i], (int)block.Picked[i + DecodedBlock.Neighbours], (int)block.Picked[i + DecodedBlock.Thirds]);

        var perSite = space.AttemptsPerStep(schedule.AttemptRate) / space.Sites;
        var rate = Estimate.Of(attempts.Select(attempt => attempt is null ? 0 : perSite));
        rate.AssertAgreesWith(new(4, 0));
        rate.AssertDiffersFrom(new(perSite, 0));
    }

    [Fact]
    public void Points_share_an_engine_only_with_the_same_lattice_and_attempt_rate()
    {
        var group = Model.LaneGroupOf(Model.DefaultPoint);
        Assert.Equal(64, group.Lanes);
        Assert.Equal(group, Model.LaneGroupOf(Model.Point(("lambda", 3.8), ("sigma", 0.5), ("start_prey", 0.1), ("steps", 5))));
        Assert.All(new (string, double)[] { ("lambda", 4), ("sigma", 2), ("diffusion", 0.1), ("size", 65), ("dimensions", 3), ("directed", 1) },
            change => Assert.NotEqual(group, Model.LaneGroupOf(Model.Point(change))));
        Assert.Equal([64, 32, 8], new[] { 4096, 8192, 16384 }.Select(size => Model.LaneGroupOf(Model.Point(("size", size))).Lanes));
    }

    [Fact]
    public void Batch_is_estimated_dearer_than_one_of_its_points_and_cheaper_than_two()
    {
        var point = Model.Point(("size", 256));
        var alone = Model.Estimate([point]).Seconds;
        Assert.InRange(Model.Estimate([point, point.With("lambda", 2)]).Seconds, 1.01 * alone, 2 * alone);
    }

    [Fact]
    public void Overfull_start_and_oversized_lattice_are_refused()
    {
        Assert.Null(Model.Check(Model.Point(("start_predator", 0.7), ("start_prey", 0.3), ("size", 4096))));
        Assert.Equal("start_prey", Model.Check(Model.Point(("start_predator", 0.71))).Key);
        Assert.Equal("size", Model.Check(Model.Point(("size", 129), ("dimensions", 4))).Key);
    }

    [Fact]
    public void Mean_field_predators_survive_above_their_death_rate_and_prey_if_it_breeds()
    {
        Assert.Equal([-1, 0, 1], new[] { 0.09, 0.1, 0.11 }.Select(lambda => GrowthSign("lambda", lambda, "predator")));
        Assert.Equal([0, 1], new[] { 0, 0.1 }.Select(sigma => GrowthSign("sigma", sigma, "prey")));

        static int GrowthSign(string name, double value, string species) => Math.Sign(Model.MeanFieldGrowth(Model.Point((name, value)), species).Value);
    }

    [Fact]
    public void Stream_is_pinned_to_the_engine_version()
    {
        var point = Model.Point(("size", 30), ("steps", 20), ("diffusion", 0.5), ("chase", 0.5));
        var run = new RunSettings(Model).Replicas(point, 1)[0];
        Assert.Equal((1, 0.5333888888888888, 0.13944444444444445), (Model.EngineVersion, run.Cell(Model, "predator_mean"), run.Cell(Model, "prey_mean")));
    }

    private static ParameterSet RandomPoint(ParameterSet lattice, Random random)
    {
        double Often(double most) => random.Next(8) == 0 ? 0 : most * random.NextDouble();
        double Sometimes(double most) => random.Next(2) == 0 ? 0 : most * random.NextDouble();

        return lattice.With("lambda", Often(2)).With("sigma", Math.Min(4, Often(5))).With("mu", Often(1))
            .With("diffusion", Sometimes(2)).With("chase", Sometimes(2)).With("directed", random.Next(2))
            .With("start_predator", Often(0.5)).With("start_prey", Often(0.5)).With("steps", random.Next(1, 9));
    }
}
