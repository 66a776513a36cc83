using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class FirstCrashTests : IDisposable
{
    /// <summary>Of the infinite lattice at period 4, and the ratio of neighbouring values in the sweep.</summary>
    private const double Threshold = 0.012, Spacing = 1.092;

    private const int Trials = 400, Steps = 1000;

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void A_threshold_that_the_start_decides_is_marked_and_that_of_the_survivors_given()
    {
        var summary = string.Join('\n', test.Run(Parse(Fault("first-crash"))).Summary);

        var row = test.Read("thresholds");
        Assert.Equal(1, row.Numbers("set_by_start")[0]);
        Assert.InRange(row.Numbers("low")[0], Threshold * Spacing, 1);
        Assert.InRange(row.Numbers("through_value")[0], Threshold / Spacing, Threshold * Spacing);
        Assert.Contains("Longer runs cannot change that", summary, StringComparison.Ordinal);
        Assert.DoesNotContain("fading", summary, StringComparison.Ordinal);
    }

    [Fact]
    public void From_enough_prey_it_is_not()
    {
        test.Run(Parse(Fault("first-crash"), "parameters.start_prey=5", "replicas=8"));

        var row = test.Read("thresholds");
        Assert.Equal((0, double.NaN), (row.Numbers("set_by_start")[0], row.Numbers("through_value")[0]));
        Assert.InRange(row.Numbers("value")[0], Threshold / Spacing, Threshold * Spacing);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(64)]
    public void Deaths_at_a_steady_rate_are_no_crash(int replicas)
    {
        var marked = Enumerable.Range(0, Trials).Count(seed => Find(seed, replicas, crashing: _ => 0).Crossings.Any(crossing => crossing.Crash is not null));

        Assert.InRange(marked, 0, Trials * (1 - Coverage.Least(Trials)));
    }

    [Fact]
    public void The_interval_among_the_runs_that_came_through_holds_their_threshold()
    {
        var crashes = Enumerable.Range(0, Trials).Select(seed => Find(seed, 64, crashing: x => 0.7 / (1 + Math.Exp((x - 0.75) / 0.03))).Crossings.Single()).ToList();

        Assert.InRange(crashes.Count(crossing => crossing.Crash?.Through is { HasInterval: true }), 0.9 * Trials, Trials);
        Assert.InRange(Coverage.Of(crashes.Select(crossing => crossing.Crash?.Through?.Place).OfType<Estimate>(), 0.5), Coverage.Least(Trials), 1);
        Assert.InRange(Coverage.Of(crashes.Select(crossing => crossing.Place), 0.5), 0, Coverage.Least(Trials));
    }

    /// <summary>Lifetimes are exponential, and half outlive the run at x = 0.5. A crash ends a run at step 10.</summary>
    private static Reading Find(int seed, int replicas, Func<double, double> crashing)
    {
        var random = new Random(seed);
        var draws = Enumerable.Range(0, replicas).Select(_ => (Crash: random.NextDouble(), Life: -Math.Log2(1 - random.NextDouble()))).ToList();
        double[] DeathsAt(double x) => [.. draws.Select(draw => draw.Crash < crashing(x) ? 10 : draw.Life * Steps * Math.Exp(20 * (x - 0.5)))];
        var tallies = Array.ConvertAll(SyntheticLine.Grid(41), x =>
            new Tally(x, Enumerable.Range(0, replicas).ToArray(), Array.ConvertAll(DeathsAt(x), death => (sbyte)(death > Steps ? 1 : -1))));
        return FirstCrash.Mark(Crossings.Find(tallies, isExact: false), tallies, tally => DeathsAt(tally.X), _ => Steps, isLogarithmic: false);
    }
}
