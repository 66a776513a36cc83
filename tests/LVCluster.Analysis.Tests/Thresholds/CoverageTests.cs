using Xunit.Abstractions;

namespace LVCluster.Analysis.Tests;

public class CoverageTests(ITestOutputHelper output)
{
    private const int Trials = 1000;

    [Theory]
    [InlineData(0.0, 16, 16, false)]
    [InlineData(1.0, 16, 16, false)]
    [InlineData(0.0, 64, 8, false)]
    [InlineData(1.0, 64, 8, false)]
    [InlineData(1.0, 256, 6, false)]
    [InlineData(1.0, 6, 64, true)]
    [InlineData(0.0, 128, 64, true)]
    [InlineData(1.0, 128, 64, true)]
    public void The_interval_holds_the_threshold_and_is_not_needlessly_wide(double sharing, int points, int replicas, bool isLopsided) =>
        Check(sharing, isLopsided, gridStep: 1.0 / (points - 1), line => line.Find(points, replicas));

    [Theory]
    [InlineData(0.0, 0.04, false)]
    [InlineData(1.0, 0.04, false)]
    [InlineData(0.7, 0.04, true)]
    [InlineData(1.0, 0.15, false)]
    [InlineData(1.0, 0.08, true)]
    [InlineData(1.0, 0.001, false)] // The budget ends first.
    public void So_does_a_refined_interval(double sharing, double tolerance, bool isLopsided) =>
        Check(sharing, isLopsided, gridStep: tolerance / 4, line => line.Refiner(tolerance).Replay(SyntheticLine.Grid(9), 8).Reading);

    [Fact]
    public void A_bootstrap_that_ignores_shared_noise_fails_the_same_check()
    {
        var held = Enumerable.Range(0, 200).Count(trial =>
        {
            var line = new SyntheticLine(SyntheticLine.Logistic(0.5, 0.08), sharing: 1, trial);
            var unlinked = SyntheticLine.Grid(64).Select((x, i) => line.Read(x, 16) with { Replicas = Enumerable.Range(16 * i, 16).ToArray() });
            return Crossings.Find(unlinked, isExact: false).Crossings is [var only] && only.Place.Low <= 0.5 && 0.5 <= only.Place.High;
        });
        Assert.InRange(held, 1, 180);
    }

    /// <summary>
    /// The yardstick for width is the narrowest interval about our values that holds the truth in 95% of trials, which
    /// only someone who knew the truth could give. Beyond one step of the grid, ours may be half as wide again.
    /// </summary>
    private void Check(double sharing, bool isLopsided, double gridStep, Func<SyntheticLine, Reading> find)
    {
        var random = new Random(1);
        var (held, widths, errors) = (0, new List<double>(), new List<double>());
        for (var trial = 0; trial < Trials; trial++)
        {
            var truth = 0.4 + 0.2 * random.NextDouble();
            var curve = isLopsided ? SyntheticLine.Lopsided(truth, 0.04) : SyntheticLine.Logistic(truth, 0.04);
            if (find(new SyntheticLine(curve, sharing, trial)).Crossings is not [{ IsRising: true } crossing]) continue;

            var (value, low, high) = crossing.Place;
            Assert.InRange(value, low, high);
            Assert.True(low < high);
            widths.Add(high - low);
            errors.Add(Math.Abs(value - truth));
            if (low <= truth && truth <= high) held++;
        }
        var ideal = 2 * errors.Order().ElementAt(errors.Count * 95 / 100);
        output.WriteLine($"held {held} times; mean width {widths.Average():F4}, ideal {ideal:F4}, grid step {gridStep:F4}");
        Assert.InRange(held, 930, Trials);
        Assert.InRange(widths.Average(), 0, 1.5 * ideal + gridStep);
    }
}
