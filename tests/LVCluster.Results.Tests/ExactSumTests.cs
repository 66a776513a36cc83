namespace LVCluster.Results.Tests;

public sealed class ExactSumTests
{
    private static Moments Of(IEnumerable<double> values) => values.Select(Moments.Of).Aggregate(default(Moments), (sum, term) => sum + term);

    [Fact]
    public void Mean_and_error_do_not_depend_on_order_or_grouping()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var values = Enumerable.Range(0, 50).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-40, 40))).ToArray();
            var whole = Of(values);
            random.Shuffle(values);
            var grouped = values.Chunk(random.Next(1, 20)).Select(group => Moments.Parse(Of(group).ToString())).Aggregate((a, b) => b + a);
            Assert.Equal((whole.Mean, whole.VarianceOverCount), (grouped.Mean, grouped.VarianceOverCount));
        }
    }

    [Fact]
    public void A_small_spread_about_a_large_mean_is_not_lost()
    {
        var moments = Of([1e15 + 1, 1e15 + 2, 1e15 + 3, double.NaN]);
        Assert.Equal((3, 1e15 + 2), (moments.Count, moments.Mean));
        Assert.Equal(1.0 / 3, moments.VarianceOverCount, 1e-15);
        Assert.Equal((-0.1, 0), (Of([-0.1, -0.1, -0.1]).Mean, Of([-0.1, -0.1, -0.1]).VarianceOverCount));
        Assert.Equal((double.Epsilon, double.NaN), (Of([double.Epsilon]).Mean, Of([double.Epsilon]).VarianceOverCount));
    }
}
