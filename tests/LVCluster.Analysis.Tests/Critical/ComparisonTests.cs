namespace LVCluster.Analysis.Tests;

public sealed class ComparisonTests : IDisposable
{
    private const string Coins = """
        model = coin, replicas = 24, steps = 2
        parameters { x = { from = 0.2, to = 0.6, step = 0.004 }, y = [1, 2, 2.001], blur = 0.05 }
        threshold { axis = x }
        """;

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Every_pair_of_lines_gets_an_interval_that_leaves_out_the_noise_they_share()
    {
        var summary = test.Run(TestFolder.Parse(Coins)).Summary;
        var (differences, estimates) = (test.Read(Comparisons.Name), test.Read(EstimatesTable.Name));
        Assert.Equal(["1", "1", "2"], differences.Texts("other"));
        Assert.Equal(["paired", "paired", "paired"], differences.Texts("status"));
        Assert.Equal(test.Read("thresholds").Numbers("low"), estimates.Numbers("low"));

        // The coins of two lines are the same, so each one's own interval is far wider than that of their difference.
        var own = estimates.Numbers("high")[0] - estimates.Numbers("low")[0];
        foreach (var (row, shift) in new[] { Math.Log(2), Math.Log(2.001), Math.Log(1.0005) }.Index())
        {
            Assert.InRange(0.04 * shift, differences.Numbers("low")[row], differences.Numbers("high")[row]);
            Assert.InRange(differences.Numbers("high")[row] - differences.Numbers("low")[row], 0.008, own / 2);
        }

        Assert.Contains(summary, line => line.Contains("rises", StringComparison.Ordinal));
        Assert.True(test.Has("figures/threshold-against-y.png"));
    }

    [Theory]
    [InlineData(0.0, 16)]
    [InlineData(0.8, 16)]
    [InlineData(0.8, 100)]
    public void Differences_of_crossings_hold_whatever_they_share(double shared, int replicas)
    {
        const int Trials = 200;
        var differences = Enumerable.Range(0, Trials).AsParallel().Select(seed =>
        {
            var random = new Random(seed);
            double[] draws = [.. Enumerable.Range(0, replicas).Select(_ => random.NextDouble())];
            var (from, to) = (Line(0.45, draws), Line(0.5, Array.ConvertAll(draws, draw => random.NextDouble() < shared ? draw : random.NextDouble())));
            return Comparisons.Between(from.Place, to.Place, from.Resamples, to.Resamples);
        }).ToList();
        Assert.InRange(Coverage.Of(differences, 0.05), Coverage.Least(Trials), 1);
        Assert.InRange(Coverage.Of(differences, 0.05 + 0.4 / Math.Sqrt(replicas)), 0, Coverage.Least(Trials));

        (Estimate Place, Resamples Resamples) Line(double threshold, double[] draws)
        {
            Tally[] line = [.. Enumerable.Range(0, 80).Select(i => new Tally(i / 80.0, Enumerable.Range(0, replicas).ToArray(),
                Array.ConvertAll(draws, draw => (sbyte)(draw < 1 / (1 + Math.Exp((threshold - i / 80.0) / 0.05)) ? 1 : -1))))];
            var crossing = Crossings.Find(line, isExact: false).Crossings.Single();
            return (crossing.Place, Crossings.ResamplesOf(crossing, line, isLogarithmic: false));
        }
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.9)]
    public void Differences_of_smooth_estimates_hold_whatever_they_share(double correlation)
    {
        const int Trials = 150, Units = 200;
        var differences = Enumerable.Range(0, Trials).Select(seed =>
        {
            var noise = MathNet.Numerics.Distributions.Normal.Samples(new Random(seed), 0, 1).Take(2 * Units).ToArray();
            var first = noise[..Units];
            var (from, to) = (Resampled(first), Resampled([.. first.Zip(noise[Units..], (a, b) => correlation * a + Math.Sqrt(1 - correlation * correlation) * b)]));
            return Comparisons.Between(new(from.Floor.Low, 0, 0), new(to.Floor.Low, 0, 0), from, to);
        }).ToList();

        Assert.InRange(Coverage.Of(differences, 0), Coverage.Least(Trials), 1);
        Assert.Equal(1, differences.Average(one => one.High - one.Low) / (2 * Estimate.Z95 * Math.Sqrt(2 * (1 - correlation) / Units)), 0.1);

        static Resamples Resampled(double[] units)
        {
            var mean = units.Average();
            return new([.. Resampler.ShiftsOfHalves(Array.ConvertAll(units, unit => (unit - mean) / Units)).Select(shift => (mean + shift, mean + shift))], (mean, mean));
        }
    }

    [Fact]
    public void A_search_that_has_ended_early_gives_its_bracket_and_no_interval()
    {
        var summary = test.Run(TestFolder.Parse("""
            model { name = contact, species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : 1"], start.a = 1 }
            steps = 100
            parameters { size = 16, lambda = [1, 1.5, 2, 2.5] }
            threshold { axis = lambda, by = sizes, max_updates = 1.5e11 }
            """)).Summary;
        var critical = test.Read("critical");
        Assert.Equal(("bracket", double.NaN, double.NaN), (critical.Texts("status").Single(), critical.Numbers("value")[0], critical.Numbers("low")[0]));
        Assert.InRange(1.66, critical.Numbers("bracket_low")[0], critical.Numbers("bracket_high")[0]);
        Assert.Contains(summary, line => line.Contains("none; bracket", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("""species = [a], reactions = ["2a -> 0 : 0.1", "a + a + 0 -> 3a : 1"]""", "a can outlive its activity")]
    [InlineData("""species = [a, b], reactions = ["a + 0 -> 2a : 0.5", "b + a -> 2b : 1"]""", "no steady state")]
    [InlineData("""species = [a, s, r], reactions = ["a + s -> 2a : 5", "a -> r : 1", "s + 0 -> 0 + s : 1"]""", "no steady state")]
    [InlineData("""species = [a, s, r], reactions = ["a + s -> 2a : 5", "a -> r : 1", "r -> s : 1"]""", "")]
    [InlineData("""species = [a], reactions = ["a -> 2a : 2", "a -> 0 : 1"]""", "")]
    public void A_rule_whose_lifetimes_cannot_show_its_threshold_is_told_why(string rule, string reason)
    {
        var model = (Models.Reactions.ReactionModel)TestFolder.Parse($"model {{ name = rule, {rule}, start.a = 0.5 }}").Model;
        Assert.Equal(reason, SizeReasons.OfTheRule(model.Rule, "a")?.Split(':')[0] ?? "");
    }
}
