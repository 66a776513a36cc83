using MathNet.Numerics.Distributions;

namespace LVCluster.Analysis.Tests;

public class FitTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Local_slopes_give_a_known_critical_point_and_exponents(int direction)
    {
        var results = SpreadingFit.Of([.. new[] { 0.97, 0.998, 0.9993, 1.0006, 1.002, 1.03 }.Select(x => Curves(x, direction))], 2).ToList();
        Assert.Equal(["critical_value", "delta_prime", "theta", "z"], results.Select(result => result.Quantity));
        Assert.Equal([1, 0.45, 0.23, 1.75], results.Select(result => result.Estimate.Value), (a, b) => Math.Abs(a - b) < 3e-4);
        Assert.Equal((0.998, 1.002), (results[0].From, results[0].To));
    }

    [Fact]
    public void Values_on_one_side_give_no_critical_point() =>
        Assert.Equal("no critical point in range", Assert.Single(SpreadingFit.Of([Curves(0.99, 1), Curves(0.998, 1)], 2)).Note);

    [Fact]
    public void A_coarse_grid_gives_only_a_bracket()
    {
        var result = Assert.Single(SpreadingFit.Of([Curves(0.9, 1), Curves(0.95, 1), Curves(1.02, 1)], 2));
        Assert.Equal((0.95, 1.02), (result.Estimate.Low, result.Estimate.High));
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 3)]
    [InlineData(true, 6)]
    [InlineData(false, 8)]
    public void The_intervals_of_the_density_fit_hold_under_shared_noise(bool isRising, int replicas)
    {
        const int Trials = 1000;
        var random = new Random(3);
        var fits = Enumerable.Range(0, Trials).Select(_ =>
        {
            var shared = Normal.Samples(random, 0, 0.002).Take(replicas).ToList();
            double[] Densities(double gap) => [.. shared.Select(noise => 2 * Math.Pow(gap, 0.58) + noise + Normal.Sample(random, 0, 0.001))];
            var points = Enumerable.Range(1, 8).Select(i => 0.004 * i).Select(gap => (X: isRising ? 0.3 + gap : 0.3 - gap, Densities(gap)));
            return DensityFit.Of([.. points.OrderBy(point => point.X)], isRising, Resampler.OfReplicas);
        }).Where(fit => fit.Length > 0).ToList();

        Assert.InRange(fits.Count, Trials / 2, Trials);
        Assert.InRange(Coverage.Of(fits.Select(fit => fit[0]), 0.3), Coverage.Least(fits.Count), 1);
        Assert.InRange(Coverage.Of(fits.Select(fit => fit[1]), 0.58), Coverage.Least(fits.Count), 1);
        Assert.InRange(Coverage.Of(fits.Select(fit => fit[1]), 1.2), 0, Coverage.Least(fits.Count));
    }

    [Fact]
    public void Densities_that_do_not_grow_give_no_beta() =>
        Assert.Empty(DensityFit.Of([.. Enumerable.Range(1, 6).Select(i => ((double)i, new[] { 1 - 0.01 * i, 1 - 0.011 * i }))], isRising: true, Resampler.OfReplicas));

    /// <summary>Power laws with a correction in 1/t, bent in proportion to the distance from x = 1.</summary>
    private static SpreadingCurves Curves(double x, int direction)
    {
        var curves = new SpreadingCurves(x, 2);
        foreach (var time in Enumerable.Range(0, 61).Select(i => Math.Pow(10, i / 20.0)))
        {
            var bend = Math.Exp(direction * (x - 1) * 0.5 * Math.Pow(time, 0.77) - 0.5 / time);
            for (var replica = 0; replica < 2; replica++)
                curves.Add(replica, time, 1e12, Math.Pow(time, -0.45) * bend, Math.Pow(time, 0.23) * bend, Math.Pow(time, 2 / 1.75), 0);
        }
        return curves;
    }
}
