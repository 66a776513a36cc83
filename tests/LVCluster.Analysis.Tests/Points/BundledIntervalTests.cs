namespace LVCluster.Analysis.Tests;

/// <summary>Errors and intervals outside `points`, where the replicas of a bundle are much alike.</summary>
public class BundledIntervalTests
{
    private const int Trials = 200, Replicas = 20 * Bundle.Replicas;

    /// <summary>Every visit to a site kills, so the replicas of a bundle are nearly the same run.</summary>
    private const string Decay = """
        model { name = decay, species = [a], reactions = ["a -> 0 : mu"], start.a = 1 }
        noise = bundled, parameters { size = 8, mu = 1 }

        """;

    private static readonly double LeastCoverage = Coverage.Least(Trials);

    [Theory]
    [InlineData(40)]
    [InlineData(200)]
    [InlineData(1024)]
    public void The_mean_of_a_recording_has_the_error_of_the_same_mean_in_points(int replicas)
    {
        using var folder = new TestFolder();
        folder.Run(TestFolder.Parse(Decay + $"steps = 1, replicas = {replicas}, record = [series], series.keep = mean", "parameters.mu=[0.5, 1]"));

        var (points, series) = (folder.Read("points"), folder.Read("series_mean"));
        Assert.Equal([0, 1, 0, 1], series.Numbers("step"));
        Assert.All(series.Numbers("replicas"), count => Assert.Equal(replicas, count));
        Assert.All([0, 1], point =>
        {
            Assert.Equal(points.Numbers("a_mean")[point], series.Numbers("a_mean")[2 * point + 1], 1e-12);
            Assert.Equal(points.Numbers("a_mean_se")[point], series.Numbers("a_mean_se")[2 * point + 1], 1e-12);
        });
    }

    [Fact]
    public void Pooled_means_do_not_depend_on_how_the_runs_were_stored()
    {
        var sweep = TestFolder.Parse(Decay + "steps = 3, replicas = 1300, record = [series], series.keep = mean");
        using TestFolder atOnce = new(), inPieces = new();
        foreach (var piece in TestFolder.RunsOf(new Extent(sweep, [])).Reverse().Chunk(300)) inPieces.Store(sweep.Settings, piece);
        atOnce.Run(sweep);
        inPieces.Run(sweep);
        Assert.Equal(atOnce.Bytes("series_mean.parquet"), inPieces.Bytes("series_mean.parquet"));
    }

    [Fact]
    public void A_sweep_of_a_written_rule_has_wider_intervals_when_bundled()
    {
        var (bundled, common) = (Widths("bundled"), Widths("common"));
        Assert.InRange(bundled.OfCurve / common.OfCurve, 1.5, Math.Sqrt(Bundle.Replicas));
        Assert.InRange(bundled.OfThreshold / common.OfThreshold, 1.5, Math.Sqrt(Bundle.Replicas));

        static (double OfCurve, double OfThreshold) Widths(string noise)
        {
            using var folder = new TestFolder();
            folder.Run(TestFolder.Parse(Decay + $"steps = 5, replicas = {Replicas}, threshold {{ axis = mu, of = a }}",
                $"noise={noise}", "parameters.mu={ from = 0.8, to = 1, count = 81 }"));
            var (curves, thresholds) = (folder.Read("lifetime_curves"), folder.Read("thresholds"));
            return (curves.Numbers("remaining_high").Zip(curves.Numbers("remaining_low"), (high, low) => high - low).Max(),
                thresholds.Numbers("high")[0] - thresholds.Numbers("low")[0]);
        }
    }

    [Theory]
    [InlineData(Decay + "replicas = 64", true)]
    [InlineData(Decay + "replicas = 1024", false)]
    [InlineData(Decay + "replicas = 1", false)]
    [InlineData("model = exclusion, noise = bundled, replicas = 64", true)]
    public void Errors_that_will_be_missing_come_with_a_note(string sweep, bool isNoted) =>
        Assert.Equal(isNoted, TestFolder.Parse(sweep).Notes.Any(note => note.Contains("one bundle gives no")));

    [Fact]
    public void A_threshold_is_covered() => HoldsOnlyIfAllowedFor((random, isAllowedFor) =>
    {
        var (draws, replicas) = (AlikeDraws(random), Enumerable.Range(0, Replicas).ToArray());
        var tallies = SyntheticLine.Grid(101).Select(x =>
            new Tally(x, replicas, Array.ConvertAll(draws, draw => (sbyte)(draw < x ? 1 : -1))) { Resampler = ResamplerOf(isAllowedFor) });
        var place = Crossings.Find(tallies, isExact: false).Crossings.Single().Place;
        return place.Low <= 0.5 && 0.5 <= place.High;
    });

    [Theory]
    [InlineData(6)]
    [InlineData(8)]
    public void So_it_is_with_few_bundles(int bundles) => HoldsOnlyIfAllowedFor((random, isAllowedFor) =>
    {
        var draws = AlikeDraws(random, bundles * Bundle.Replicas);
        var tallies = SyntheticLine.Grid(101).Select(x =>
            new Tally(x, Enumerable.Range(0, draws.Length).ToArray(), Array.ConvertAll(draws, draw => (sbyte)(draw < x ? 1 : -1))) { Resampler = ResamplerOf(isAllowedFor) });
        return Crossings.Find(tallies, isExact: false).Crossings.Single().Place.Holds(0.5);
    });

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(5, false, false)]
    [InlineData(6, false, true)]
    [InlineData(64, true, false)]
    [InlineData(320, true, false)]
    [InlineData(384, true, true)]
    public void A_threshold_has_an_interval_from_six_units_on(int replicas, bool isBundled, bool hasInterval)
    {
        var line = new SyntheticLine(x => x, sharing: 1, seed: 1);
        var reading = Crossings.Find(SyntheticLine.Grid(101).Select(x => line.Read(x, replicas) with { Resampler = ResamplerOf(isBundled) }), isExact: false);
        Assert.Equal(hasInterval, reading.Crossings.Single().HasInterval);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    [InlineData(20)]
    public void A_fraction_is_covered(int bundles) => HoldsOnlyIfAllowedFor((random, isAllowedFor) =>
        ResamplerOf(isAllowedFor).FractionOf(Array.ConvertAll(AlikeDraws(random, bundles * Bundle.Replicas), draw => draw < 0.3 ? 1.0 : 0)).Holds(0.3));

    [Fact]
    public void So_is_every_fraction_of_few_replicas() => Assert.All(Enumerable.Range(1, 30), runs => Assert.All(SyntheticLine.Grid(201), truth =>
    {
        var held = Enumerable.Range(0, runs + 1).Where(hits => Estimate.OfFraction((double)hits / runs, runs).Holds(truth));
        Assert.InRange(held.Sum(hits => MathNet.Numerics.Distributions.Binomial.PMF(truth, runs, hits)), 0.949, 1.000001);
    }));

    [Fact]
    public void A_sum_of_estimates_that_share_their_units_is_covered() => HoldsOnlyIfAllowedFor((random, isAllowedFor) =>
    {
        var draws = AlikeDraws(random);
        double[][] cells = [draws, Array.ConvertAll(draws[..(Replicas / 2)], draw => 2 * draw)];
        var shifts = Array.ConvertAll(cells, runs => Array.ConvertAll(Resampler.OfBundles.SumsOf(runs, runs.Average()), unit => unit.Deviation / runs.Length));
        var error = isAllowedFor ? new JointErrors(shifts).ErrorOf([3, 1]) : double.Hypot(3 * Math.Sqrt(shifts[0].Sum(x => x * x)), Math.Sqrt(shifts[1].Sum(x => x * x)));
        return Math.Abs(3 * cells[0].Average() + cells[1].Average() - 2.5) <= Estimate.Z95 * error;
    });

    [Fact]
    public void A_median_lifetime_is_covered() => HoldsOnlyIfAllowedFor((random, isAllowedFor) =>
    {
        var lifetimes = AlikeDraws(random).Select(draw => (Lifetime?)new Lifetime(Math.Min(draw, 0.9), draw > 0.9));
        var median = new SurvivalCurve([.. lifetimes], ResamplerOf(isAllowedFor)).Median;
        return median.Low <= 0.5 && !(median.High < 0.5);
    });

    [Fact]
    public void An_exponent_is_covered() => HoldsOnlyIfAllowedFor((random, isAllowedFor) =>
    {
        const double Beta = 0.6;
        var points = Enumerable.Range(1, 5).Select(distance =>
            (X: 10.0 + distance, Array.ConvertAll(AlikeDraws(random, replicas: 16 * Bundle.Replicas), draw => Math.Pow(distance, Beta) + 0.02 * (draw - 0.5))));
        var beta = DensityFit.Of([.. points], isRising: true, ResamplerOf(isAllowedFor))[1];
        return beta.Low <= Beta && Beta <= beta.High;
    });

    private static Resampler ResamplerOf(bool isBundled) => isBundled ? Resampler.OfBundles : Resampler.OfReplicas;

    /// <summary>Uniform numbers, of which about half in each bundle are the same.</summary>
    private static double[] AlikeDraws(Random random, int replicas = Replicas) => [.. Enumerable.Range(0, replicas / Bundle.Replicas).SelectMany(_ =>
    {
        var shared = random.NextDouble();
        return Enumerable.Range(0, Bundle.Replicas).Select(_ => random.Next(2) == 0 ? shared : random.NextDouble());
    })];

    private static void HoldsOnlyIfAllowedFor(Func<Random, bool, bool> holds)
    {
        Assert.InRange(Share(isAllowedFor: true), LeastCoverage, 1);
        Assert.InRange(Share(isAllowedFor: false), 0, LeastCoverage);

        double Share(bool isAllowedFor) => Enumerable.Range(0, Trials).Average(seed => holds(new Random(seed), isAllowedFor) ? 1.0 : 0);
    }
}
