using LVCluster.Models.Reactions;

namespace LVCluster.Models.Tests.Reactions;

public class WideTests
{
    private const string Contact = """species = [a], reactions = ["a -> 2a : 1.5", "a -> 0 : 1"], start.a = 1""";

    private const string Pairs = """
        species = [a], reactions = ["2a -> 0 : 0.15", "a + a + 0 -> a + a + a : 0.85"], start.a = 0.8, measures.pairs = "mean(count(a) * near(a))"
        """;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_rule_gives_the_bits_of_the_plain_engine(int seed)
    {
        var random = new Random(seed);
        var features = (Features)random.Next(32) & ~(Features.Seasons | Features.Patches);
        var model = GivenReactions.Random(random, species: 1 + seed % 8, reactionCount: 3 + seed, new LatticeShape(3 + seed, 1 + seed % 2), ruleCount: 2, features);
        DeterminismCheck.Verify(new RunSettings(model) { Noise = Noise.Wide, Discard = 3 }, [model.At(steps: 12), model.At(steps: 9, rule: 1)], replica: 445 + 5 * seed, replicas: 14);
    }

    [Theory]
    [InlineData(Pairs, "size = 12, dimensions = 1")]
    [InlineData(Contact + ", space { lattice = honeycomb, edges = closed }", "size = 5")]
    [InlineData(Contact + ", space.lattice = triangular, fields.h = \"uniform(0, 1)\", measures.weight = \"mean(h * count(a)) + time\"", "size = 4")]
    [InlineData("""species = [a, b], reactions = ["a + b -> 2a : 1", "a -> 0 : 0.3"], start { a = "if(site.x < 2, 0.5, 0)", b = 0.5 }""", "size = 6")]
    public void Spaces_measures_and_recordings_do_too(string rule, string parameters)
    {
        var sweep = Written.Parse(rule, parameters, steps: 60, "noise = wide, discard = 10, record = [series, snapshots]");
        DeterminismCheck.Verify(sweep.Settings, [sweep.Grid.Origin], replica: 58, replicas: 12);
    }

    [Fact]
    public void Steps_of_several_bursts_do_too()
    {
        var model = GivenReactions.Of(new LatticeShape(40, 2), [0.5], ("a0>0a", 150), ("aa>a0", 0.1));
        DeterminismCheck.Verify(new RunSettings(model) { Noise = Noise.Wide }, [model.At(steps: 2)], replica: 7);
    }

    [Fact]
    public void Rate_far_below_the_shared_bits_of_the_draw_has_its_right_chance()
    {
        // At the attempt rate 1.25 it is three quarters of their last place, so it comes only from ties.
        const double Rare = 1.25 * 0.75 / (1 << 29);
        var model = GivenReactions.Of(new LatticeShape(64, 2), [1, 0], ("a>b", Rare), ("bb>ba", 1));
        var settings = new RunSettings(model) { Noise = Noise.Wide };
        var runs = BatchExecution.Complete([.. Enumerable.Range(0, Bundle.WideReplicas).Select(replica => new Run(settings, model.At(steps: 20_000), replica))]);
        runs.Mean(model, "b_final").AssertAgreesWith(new(20_000 * Rare, 0));
        runs.Mean(model, "b_final").AssertDiffersFrom(new(0, 0));
    }

    [Fact]
    public void Still_steps_count_in_the_means_as_any_others()
    {
        var sweep = Written.Parse(Pairs, "size = 6, dimensions = 1", steps: 200, "noise = wide, discard = 3, record = [series]");
        foreach (var run in BatchExecution.Complete([.. Enumerable.Range(0, 20).Select(replica => new Run(sweep.Settings, sweep.Grid.Origin, replica))]))
        {
            var rows = run.Recordings[0].Chunk(3).ToList();
            foreach (var (column, name) in new[] { (1, "a"), (2, "pairs") })
            {
                var sampled = rows.Skip(4).Select(row => row[column]).ToList();
                Assert.Equal(sampled.Average(), run.Cell(sweep.Model, $"{name}_mean"), 1e-12);
                Assert.Equal(Math.Sqrt(sampled.Average(value => Math.Pow(value - sampled.Average(), 2))), run.Cell(sweep.Model, $"{name}_sd"), 1e-12);
                Assert.Equal(rows[^1][column] > 0 ? double.NaN : rows.FindLastIndex(row => row[column] > 0) + 1, run.Cell(sweep.Model, $"{name}_extinct_at"));
            }
        }
    }

    [Theory]
    [InlineData(Contact, "size = 5", "a", 40, 0)]
    [InlineData(Contact, "size = 9", "a", 1024, 1.5)]
    [InlineData(Pairs, "size = 12, dimensions = 1", "pairs", 60, 0)]
    [InlineData(Pairs, "size = 24, dimensions = 1", "pairs", 192, 1)]
    public void Lifetimes_of_a_bundle_are_those_of_its_runs(string rule, string parameters, string of, int steps, double rounding)
    {
        var sweep = Written.Parse(rule, parameters, steps, "noise = wide");
        var (settings, point) = (sweep.Settings, sweep.Grid.Origin);
        var errand = new Run(settings, point.WithErrand(new(ErrandKind.Lifetimes, RunSummary.Followed(sweep.Model).ToList().IndexOf(of))), replica: 2);
        var runs = BatchExecution.Complete([.. Enumerable.Range(2 * Bundle.WideReplicas, Bundle.WideReplicas).Select(replica => new Run(settings, point, replica))]);

        var lifetimes = BatchExecution.Complete([errand])[0].Summary;
        Assert.InRange(lifetimes.Distinct().Count(), 20, 512);
        Assert.All(runs.Zip(lifetimes), pair => Assert.Equal(pair.First.Cell(sweep.Model, $"{of}_extinct_at"), pair.Second, rounding));
    }
}
