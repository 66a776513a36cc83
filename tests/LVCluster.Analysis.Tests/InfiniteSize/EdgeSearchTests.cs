using Xunit.Abstractions;
using static LVCluster.Analysis.Tests.MadeUpLifetimes;

namespace LVCluster.Analysis.Tests;

public class EdgeSearchTests(ITestOutputHelper output)
{
    private const int Seeds = 40;

    /// <summary>The size and exponent of a correction, the direction, and the share of each bundle that is alike.</summary>
    private static readonly (double Correction, double Exponent, int Direction, double Alike)[] Laws =
        [(0, 1, 1, 0), (0.3, 0.75, 1, 0), (-0.3, 1, -1, 0), (1, 2, -1, 0), (0, 1, 1, 0.15)];

    [Fact]
    public void Intervals_hold_the_threshold_and_exponents_whatever_the_correction() => Check(Laws, Seeds);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [Trait("Category", "Long")]
    public void So_they_do_for_each_correction_alone(int law) => Check([Laws[law]], seeds: 1000);

    [Fact]
    public void An_interval_of_the_noise_alone_would_miss()
    {
        var results = Enumerable.Range(0, Seeds).Select(seed => new MadeUpLifetimes(Critical(0.5, 0.75), seed).Search("max_updates = 1e14").Result).ToList();
        Assert.InRange(Held(results.Select(result => result.Fit.Place(ScalingLaw.AnyPower, 1).Value), Threshold), 0, Coverage.Least(Seeds));
    }

    [Fact]
    public void A_few_early_crashes_do_not_move_the_threshold()
    {
        var place = new MadeUpLifetimes((size, x) => 10 * Critical()(size, x)) { Crashing = (size, _) => 3 / size }.Search("max_updates = 1e14").Result.Place.Value;
        Assert.InRange(Threshold, place.Low, place.High);
    }

    [Fact]
    public void The_right_class_saves_work_and_a_wrong_one_is_not_used()
    {
        const string Keys = "max_updates = 1e14";
        var lifetimes = new MadeUpLifetimes(Critical()) { Tolerance = 0.001 };
        var (free, assumed) = (lifetimes.Search(Keys), lifetimes.Search($"{Keys}, exponents = directed-percolation"));
        Assert.True(assumed.Result.IsOfClass);
        Assert.InRange(assumed.Budget.Updates, 0, free.Budget.Updates);

        var other = new MadeUpLifetimes((size, x) => Critical()(size, x) * Math.Pow(size, 0.4)).Search($"{Keys}, exponents = directed-percolation").Result;
        Assert.False(other.IsOfClass);
        Assert.InRange(Threshold, other.Place.Value.Low, other.Place.Value.High);
    }

    [Fact]
    public void What_is_no_critical_point_gets_its_reason_and_no_number()
    {
        Declines(Verdict.PowerLaw, new((size, x) => x * size * size));
        Declines(Verdict.NeverLives, new((size, x) => 20 * x * Math.Log(size)));
        Declines(Verdict.NeverDies, new((size, x) => Math.Exp(Math.Min(40, x * size * size / 20))));
        Declines(Verdict.Discontinuous, new((size, x) => 10 + Math.Exp(Math.Min(size / 2, x < 2.05 ? 0.2 / (2.05 - x) : 400))));
        Declines(Verdict.Crash, new((size, x) => 100 * Critical()(size, x)) { Crashing = (_, _) => 0.7 });
        Assert.Null(new MadeUpLifetimes((size, x) => Critical()(size, x - 0.2 / Math.Log(size))).Search().Result);

        static void Declines(Verdict reason, MadeUpLifetimes lifetimes)
        {
            var search = lifetimes.Search("max_updates = 1e14, max_size = 128");
            Assert.Equal(reason, search.Verdict);
            Assert.Null(search.Result);
        }
    }

    [Theory]
    [InlineData(2.2, 0, nameof(Verdict.Settled))]
    [InlineData(2.8, 0, nameof(Verdict.Discontinuous))]
    [InlineData(1, 0, nameof(Verdict.Settled))]
    [InlineData(Z, 0.4, nameof(Verdict.Settled))]
    [InlineData(Z, 0.6, nameof(Verdict.Crash))]
    public void A_power_or_a_crash_gets_a_number_only_within_its_limits(double z, double crashing, string verdict)
    {
        var lifetimes = new MadeUpLifetimes((size, x) => 4000 * Critical()(size, x) * Math.Pow(size, z - Z) / Math.Pow(8, z)) { Crashing = (_, _) => crashing, Tolerance = 0.01 };
        Assert.Equal(verdict, $"{lifetimes.Search("max_updates = 1e16, max_size = 128").Verdict}");
    }

    [Theory]
    [InlineData(15, 1)]
    [InlineData(25, 2)]
    public void A_high_peak_of_lifetime_where_all_die_is_searched_from_both_sides(double peak, int edges) =>
        Assert.Equal(edges, Edge.WhereAllDie([8, peak, 10], [1, 2, 3]).Length);

    [Fact]
    public void An_earlier_look_far_below_the_threshold_does_not_make_a_jump()
    {
        var search = new MadeUpLifetimes(Critical()).Search("max_updates = 1e14", parameters: "dimensions = 1");
        var earlier = new Bracketing(search.Prober, search.Ladder, search.Edge, 2, null).LookAt([Threshold - 0.05])[0];
        Assert.InRange(earlier.Growth, Look.LeastGrowth, Z * search.Ladder.LogRatio / 2);

        var bracket = new Bracketing(search.Prober, search.Ladder, search.Edge, 3, earlier).Find(Threshold - 0.011, 0.003);
        Assert.InRange(bracket.Rise, 0, Bracket.MostRise);
        Assert.Equal(Threshold, bracket.Middle, 0.002);
    }

    [Theory]
    [InlineData("period = 500")]
    [InlineData("period = 500, switching = random")]
    public void Lattices_that_live_through_few_seasons_are_not_trusted(string seasons)
    {
        const string Seasonal = """model { name = s, species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : seasonal(1, 2)"], start.a = 1 }""";
        Assert.Equal(Verdict.FewSeasons, new MadeUpLifetimes(Critical()).Search("max_size = 64", model: Seasonal, parameters: seasons).Verdict);
    }

    [Theory]
    [InlineData("max_updates = 5e10", false)]
    [InlineData("budget = 150000", true)]
    public void The_budget_is_never_passed_and_its_end_is_told(string budget, bool lacksRuns)
    {
        var search = new MadeUpLifetimes(Critical()) { Tolerance = 0.0001 }.Search(budget);
        var planned = search.Prober.Planned.ToList();
        var updates = planned.Sum(entry => Math.Pow(entry.Point.Number("size"), 2) * entry.Point.Number("steps") * entry.Replicas);

        Assert.Equal((SearchEnding.BudgetSpent, lacksRuns), (search.Ending, search.Budget.LacksRuns));
        Assert.InRange(lacksRuns ? planned.Sum(entry => entry.Replicas) / 150000.0 : updates / 5e10, 0.5, 1);
    }

    [Fact]
    public void The_typical_lifetime_of_exponential_times_is_known()
    {
        // With u = T / mean, the runs beyond T / 10 have the mean T (0.1 + (1 − exp(−1.5 u)) / u), which is T where u = 0.7508.
        var random = new Random(3);
        var lifetime = TypicalLifetime.Of([.. Enumerable.Range(0, 64_000).Select(_ => -1000 * Math.Log(1 - random.NextDouble()))], 10_000, Resampler.OfReplicas);
        Assert.InRange(lifetime.Log - Math.Log(750.8), -4 * lifetime.Error, 4 * lifetime.Error);
        Assert.InRange(lifetime.Error, 0.004, 0.01);
    }

    private void Check((double Correction, double Exponent, int Direction, double Alike)[] laws, int seeds)
    {
        var results = laws.Index().SelectMany(law => Enumerable.Range(law.Index * seeds, seeds).AsParallel().AsOrdered().Select(seed =>
            new MadeUpLifetimes(Critical(law.Item.Correction, law.Item.Exponent, law.Item.Direction), seed) { Alike = law.Item.Alike }
                .Search("max_updates = 1e14", law.Item.Direction).Result)).OfType<ScalingResult>().ToList();
        Assert.InRange(results.Count, 0.95 * laws.Length * seeds, laws.Length * seeds);
        Assert.All(results, result => Assert.InRange(result.Place.Value.High - result.Place.Value.Low, 0, 0.003));
        double[] shares =
        [
            Held(results.Select(result => result.Place.Value), Threshold),
            Held(results.Select(result => result.Power), Z),
            Held(results.Select(result => result.Sharpening), 1 / Nu),
        ];
        Assert.All(shares, share => Assert.InRange(share, Coverage.Least(results.Count), 1));
    }

    private double Held(IEnumerable<Estimate> estimates, double truth)
    {
        var all = estimates.ToList();
        var held = Coverage.Of(all, truth);
        output.WriteLine($"held {held:P1} of {all.Count}, mean error {all.Average(estimate => estimate.Value - truth):G2}, width {all.Average(e => e.High - e.Low):G2}");
        return held;
    }
}
