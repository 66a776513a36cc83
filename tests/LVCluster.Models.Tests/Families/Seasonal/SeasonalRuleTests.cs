using LVCluster.Models.Seasonal;
using MathNet.Numerics.Distributions;

namespace LVCluster.Models.Tests.Seasonal;

public class SeasonalRuleTests
{
    private const int Draws = 1 << Attempt.DrawBits;

    private static readonly SeasonalModel Model = new();

    [Theory]
    [InlineData(5, 0.5, 3)]
    [InlineData(10, 0.06, 1)]
    [InlineData(10, 0, 0)]
    [InlineData(110, 100.0 / 110, 100)]
    public void Each_period_starts_with_the_low_season_rounded_half_up(int period, double lowFraction, int lowSteps)
    {
        var rule = new SeasonalRule(Model.Point(("period", period), ("low_fraction", lowFraction)));
        int[] cycle = [.. Enumerable.Repeat(1, lowSteps), .. Enumerable.Repeat(10, period - lowSteps)];
        Assert.Equal([.. cycle, .. cycle], Enumerable.Range(0, 2 * period).Select(rule.CapacityAt));
    }

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(4, 0.1)]
    [InlineData(10, 0.04)]
    [InlineData(4, 0.9)]
    public void Season_that_would_be_rounded_away_keeps_its_share_under_a_new_id(int period, double lowFraction)
    {
        var point = Model.Point(("period", period), ("low_fraction", lowFraction), ("steps", 1000));
        Assert.Equal(1000 * lowFraction, Enumerable.Range(0, 1000).Select(new SeasonalRule(point).CapacityAt).Count(capacity => capacity == 1), 1e-9);
        Assert.Equal((1, 0), (Model.CorrectionAt(point), Model.CorrectionAt(point.With("k_low", 10))));
    }

    [Fact]
    public void Odd_periods_keep_their_ids() =>
        Assert.All(Enumerable.Range(2, 499), period => Assert.Equal(0, Model.CorrectionAt(Model.Point(("period", period)))));

    [Fact]
    public void Founders_are_rounded_half_up() => Assert.Equal(5, new SeasonalRule(Model.Point(("size", 3))).StartPrey);

    [Theory]
    [InlineData(1, 10, new[] { 4, 8 })]
    [InlineData(10, 1, new[] { 2, 6 })]
    [InlineData(3, 3, new int[0])]
    public void Cull_comes_only_when_the_capacity_falls(int low, int high, int[] steps)
    {
        var rule = new SeasonalRule(Model.Point(("period", 4), ("k_low", low), ("k_high", high), ("excess", 1)));
        Assert.Equal(steps, Enumerable.Range(0, 10).Where(rule.CullsBefore));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(1000)]
    [InlineData(13_109)]
    [InlineData(16_384)]
    public void Every_row_and_column_is_exactly_as_likely(int size)
    {
        var shape = new LatticeShape(size, 2);
        var picks = Enumerable.Range(0, 1 << 16).Select(word => Attempt.From(((ulong)word * 0x10001, 0), shape)?.Here)
            .Where(site => site is not null).ToList();
        Assert.Equal(Enumerable.Range(0, size).Select(i => i * size + i), picks.Distinct().Select(site => site.Value));
        Assert.Single(picks.CountBy(site => site.Value).DistinctBy(count => count.Value));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-7)]
    [InlineData(0.011)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void Number_eaten_is_binomial_to_the_last_bit_of_the_draw(double lambda)
    {
        var law = new PredationLaw(lambda);
        int[] edges = [.. law.Thresholds(PredationLaw.GroupSize).Append(0).Append(Draws).Distinct().Order()];
        for (var prey = 0; prey <= PredationLaw.GroupSize; prey++)
        {
            var draws = new double[prey + 1];
            foreach (var (from, to) in edges.Zip(edges[1..]))
            {
                var eaten = law.Eaten(prey, from);
                Assert.Equal(eaten, law.Eaten(prey, to - 1));
                Assert.Equal(eaten, int.PopCount(law.Victims(PredationLaw.GroupSize, from) & (1 << prey) - 1));
                draws[eaten] += to - from;
            }
            Assert.All(draws, (count, eaten) => Assert.Equal(Binomial.PMF(lambda, prey, eaten) * Draws, count, lambda is 0 or 1 ? 0 : 1.001));
        }
    }

    [Theory]
    [InlineData(10, 0.0542435)]
    [InlineData(100, 0.0286882)]
    public void Mean_field_boundary_is_where_predators_can_invade(int period, double threshold)
    {
        var point = Model.Point(("period", period));
        Assert.True(Model.MeanFieldGrowth(point.With("lambda", threshold - 1e-6), "predator") < 0);
        Assert.True(Model.MeanFieldGrowth(point.With("lambda", threshold + 1e-6), "predator") > 0);
        Assert.Null(Model.MeanFieldGrowth(point, "prey"));
        Assert.Null(Model.MeanFieldGrowth(point.With("excess", 1), "predator"));
    }

    [Fact]
    public void Lattice_past_the_limit_is_refused() => Assert.Equal("size", Model.Check(Model.Point(("size", 16_385)))?.Key);

    [Fact]
    public void Stream_is_pinned_to_the_engine_version()
    {
        var point = Model.Point(("size", 21), ("steps", 60), ("period", 20));
        ParameterSet[] points = [point, point.With("excess", 1), point.With("start_prey", 20).With("lambda", 0.02)];
        var results = BatchExecution.Complete(new RunSettings(Model) { Seed = 42 }, points, replica: 3);
        var populations = results.SelectMany(result =>
            Model.Species.Select(species => (int)Math.Round(21 * 21 * result.Cell(Model, $"{species}_final"))));
        Assert.Equal("1: 598 820 0 961 284 2924", $"{Model.EngineVersion}: {string.Join(' ', populations)}");
    }
}
