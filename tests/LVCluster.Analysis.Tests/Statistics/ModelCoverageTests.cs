using Xunit.Abstractions;

namespace LVCluster.Analysis.Tests;

/// <summary>How often the 95% intervals of real runs hold, over seeds, for every model that bundles.</summary>
public class ModelCoverageTests(ITestOutputHelper output)
{
    private const string Flips = """model { name = flips, species = [a], reactions = ["0 -> a : birth", "a -> 0 : 1"], start.a = 1 }""";

    /// <summary>
    /// A sweep, the species whose mean is taken, and its exact value. In the transients predators only die, so nearly every visit
    /// to a site succeeds and the members of a bundle are most alike. Where none is known, the mean of all seeds stands for it.
    /// </summary>
    public static TheoryData<string, string, double> Cases { get; } = new()
    {
        { Flips + "\nsteps = 1, parameters { size = 16, birth = 0 }", "a", Math.Exp(-1) },
        { "model = exclusion, steps = 1, parameters { size = 16, mu = 1, lambda = 0, sigma = 1 }", "predator", 0.3 * Math.Pow(1 - 1 / 256.0, 256) },
        { "model = seasonal, steps = 2, discard = 1, parameters { size = 16, mu = 0.5, start_prey = 0 }", "predator", 0.5 / 4 },
        { "model = two-predator, steps = 3, discard = 2, parameters { size = 16, mu_a = 1, lambda_a = 0 }", "predator_a", 0.3 * Math.Pow(1 - 1 / 768.0, 768) },
        { "model = evolving, steps = 3, discard = 2, parameters { size = 16, mu_a = 1, eta_a = 0, competition = false }", "predator_a", 0.3 * Math.Pow(1 - 1 / 768.0, 768) },
        { Flips + "\nsteps = 20, discard = 10, parameters { size = 8, birth = 1 }", "a", 0.5 },
        { "model = exclusion, steps = 50, discard = 30, parameters { size = 10, lambda = 0.4 }", "predator", double.NaN },
        { "model = seasonal, steps = 30, discard = 20, parameters { size = 6, lambda = 0.1, k_low = 3, k_high = 3, start_prey = 2 }", "predator", double.NaN },
        { "model = two-predator, steps = 40, discard = 25, parameters.size = 10", "prey", double.NaN },
        { "model = evolving, steps = 40, discard = 25, parameters.size = 10", "prey", double.NaN },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Intervals_hold(string sweep, string species, double exact) => Check(sweep, species, exact, seeds: 120, [2, 3]);

    [Theory]
    [MemberData(nameof(Cases))]
    [Trait("Category", "Long")]
    public void So_they_do_to_two_percent(string sweep, string species, double exact) => Check(sweep, species, exact, seeds: 1000, [2, 3, 6, 16]);

    [Fact]
    public void Taking_the_members_of_a_bundle_for_independent_fails_the_same_check()
    {
        const int Seeds = 120;
        var means = Enumerable.Range(1, Seeds).Select(seed => Cells(TestFolder.Fault("bundled-error"), "predator", seed, Noise.Bundled, Bundle.Replicas));

        Assert.InRange(Coverage.Of(means.Select(cells => Resampler.OfReplicas.MeanOf(cells).Interval), 0.3 * Math.Exp(-3)), 0, Coverage.Least(Seeds));
    }

    [Fact]
    public void One_bundle_gives_no_error_and_no_interval()
    {
        using var folder = new TestFolder();
        folder.Run(TestFolder.Parse(TestFolder.Fault("bundled-error")));

        var points = folder.Read("points");
        Assert.All(["predator_mean_se", "predator_survival_low", "predator_survival_high"], column => Assert.Equal(double.NaN, points.Numbers(column)[0]));
    }

    private static double[] Cells(string text, string species, int seed, Noise noise, int replicas)
    {
        var sweep = TestFolder.Parse(text);
        var (settings, column) = (sweep.Settings with { Seed = seed, Noise = noise }, RunSummary.IndexOf(sweep.Model, $"{species}_mean"));
        return noise == Noise.Bundled
            ? [.. Enumerable.Range(0, replicas / Bundle.Replicas).SelectMany(bundle => RealSearches.RunBundle(settings, sweep.Grid[0], bundle, column))]
            : [.. Enumerable.Range(0, replicas).Select(replica => BatchExecution.Complete(settings, [sweep.Grid[0]], replica)[0].Summary[column])];
    }

    private void Check(string sweep, string species, double exact, int seeds, int[] bundles)
    {
        double[][] Sample(Noise noise, int replicas) => [.. Enumerable.Range(1, seeds).AsParallel().AsOrdered().Select(seed => Cells(sweep, species, seed, noise, replicas))];
        var (bundled, common) = (Sample(Noise.Bundled, bundles.Max() * Bundle.Replicas), Sample(Noise.Common, 6));
        var truth = double.IsNaN(exact) ? bundled.SelectMany(cells => cells).Average() : exact;

        var ofBundles = bundles.Select(count => Coverage.Of(bundled.Select(cells => Resampler.OfBundles.MeanOf(cells.AsSpan(0, count * Bundle.Replicas)).Interval), truth));
        var ofReplicas = Enumerable.Range(2, 5).Select(count => common.Select(cells => Resampler.OfReplicas.MeanOf(cells.AsSpan(0, count)).Interval))
            .Select(intervals => Coverage.Of(intervals.Where(interval => !double.IsNaN(interval.Low)), truth));
        List<double> shares = [.. ofBundles, .. ofReplicas];
        output.WriteLine($"{string.Join(", ", bundles)} bundles, then 2 to 6 replicas: {string.Join(' ', shares.Select(share => $"{share:F3}"))}");
        Assert.All(shares, share => Assert.InRange(share, Coverage.Least(seeds), 1));
    }
}
