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
    [InlineData(1.0, 256, 8, false)]
    [InlineData(1.0, 256, 11, false)]
    [InlineData(1.0, 256, 16, false)]
    [InlineData(0.0, 256, 6, false)]
    [InlineData(0.0, 256, 16, true)]
    [InlineData(1.0, 6, 64, true)]
    [InlineData(1.0, 12, 256, true)]
    [InlineData(0.0, 128, 64, false)]
    [InlineData(0.7, 128, 64, true)]
    [InlineData(1.0, 128, 64, true)]
    public void The_interval_holds_the_threshold_and_is_not_needlessly_wide(double sharing, int points, int replicas, bool isLopsided) =>
        Check(sharing, isLopsided, line => line.Find(points, replicas));

    [Theory]
    [InlineData(0.0, false)]
    [InlineData(1.0, false)]
    [InlineData(0.7, true)]
    public void So_does_a_refined_interval(double sharing, bool isLopsided) =>
        Check(sharing, isLopsided, line => line.Refiner(0.04).Replay(SyntheticLine.Grid(9), 8).Reading);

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

    /// <summary>Needlessly wide would mean that the middle half of the interval did the job.</summary>
    private void Check(double sharing, bool isLopsided, Func<SyntheticLine, Reading> find)
    {
        var random = new Random(1);
        var (held, heldByHalf, widths) = (0, 0, new List<double>());
        for (var trial = 0; trial < Trials; trial++)
        {
            var truth = 0.4 + 0.2 * random.NextDouble();
            var curve = isLopsided ? SyntheticLine.Lopsided(truth, 0.04) : SyntheticLine.Logistic(truth, 0.04);
            if (find(new SyntheticLine(curve, sharing, trial)).Crossings is not [{ IsRising: true } crossing]) continue;

            var (value, low, high) = crossing.Place;
            Assert.InRange(value, low, high);
            Assert.True(low < high);
            widths.Add(high - low);
            if (low <= truth && truth <= high) held++;
            if (Math.Abs(truth - (low + high) / 2) <= (high - low) / 4) heldByHalf++;
        }
        output.WriteLine($"held {held}, by the middle half {heldByHalf}, mean width {widths.Average():F4}, single crossings {widths.Count}");
        Assert.InRange(held, 930, Trials);
        Assert.InRange(heldByHalf, 0, 929);
    }
}
