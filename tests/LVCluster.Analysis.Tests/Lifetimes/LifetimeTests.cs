namespace LVCluster.Analysis.Tests;

public class LifetimeTests
{
    [Fact]
    public void Censored_runs_count_for_as_long_as_they_were_seen()
    {
        var curve = CurveOf([new(5, false), new(1, false), new(2, true), new(3, false), new(3, true), new(9, true)]);
        Assert.Equal([(1, 6), (3, 4), (5, 2)], curve.Steps.Select(step => ((int)step.Time, step.AtRisk)));
        double[] remaining = [5 / 6.0, 5 / 6.0 * 3 / 4, 5 / 6.0 * 3 / 4 / 2];
        Assert.Equal(remaining, curve.Steps.Select(step => step.Remaining.Value), (a, b) => Math.Abs(a - b) < 1e-15);
        Assert.Equal((5, double.NaN), (curve.Median.Value, curve.Quantile(0.75)));
    }

    [Fact]
    public void The_interval_holds_the_median_although_a_third_of_runs_outlive_the_sweep()
    {
        var random = new Random(2);
        var (held, heldIfDropped) = (0, 0);
        for (var trial = 0; trial < 1000; trial++)
        {
            var exponentialTimes = Enumerable.Range(0, 100).Select(_ => -Math.Log(1 - random.NextDouble()));
            var lifetimes = exponentialTimes.Select(time => new Lifetime(Math.Min(time, 1.1), time > 1.1)).ToList();
            if (Holds(lifetimes)) held++;
            if (Holds(lifetimes.FindAll(lifetime => !lifetime.IsCensored))) heldIfDropped++;
        }
        Assert.InRange(held, 1000 * Coverage.Least(1000), 990);
        Assert.InRange(heldIfDropped, 0, 200);

        static bool Holds(List<Lifetime> lifetimes)
        {
            var median = CurveOf(lifetimes).Median;
            return median.Low <= Math.Log(2) && (double.IsNaN(median.High) || median.High >= Math.Log(2));
        }
    }

    [Theory]
    [InlineData(50, false)]
    [InlineData(300, false)]
    [InlineData(900, true)]
    public void An_exponential_gives_its_time_constant_or_is_censored(double constant, bool isCensored)
    {
        var lifetime = Assert.Single(DecayOf(step => Math.Exp(-step / constant)));
        Assert.Equal(isCensored, lifetime.IsCensored);
        Assert.InRange(lifetime.Time, isCensored ? 0 : constant - 1, isCensored ? constant : constant + 1);
    }

    [Fact]
    public void An_oscillation_caught_low_is_no_decay() =>
        Assert.True(DecayOf(step => 1.001 + Math.Cos((step - 1101) * 0.2 + Math.PI))[0].IsCensored);

    [Fact]
    public void A_species_gone_before_discard_has_no_decay_time() => Assert.Empty(DecayOf(_ => 0));

    [Fact]
    public void The_tables_count_survivors_as_censored()
    {
        using var test = new TestFolder();
        test.Run(TestFolder.SweepOf(new CoinModel(), 400, 80, Axis.Of(CoinModel.X, [0.05, 0.34, 0.9])));
        var table = test.Read("lifetimes");
        table = table.Pick([.. Enumerable.Range(0, table.RowCount).Where(row => table.Texts("kind")[row] == "extinction")]);

        Assert.Equal([0.05, 0.34], table.Numbers("x"));
        Assert.Equal([0, Math.Round(400 * test.Read("points").Numbers("predator_survival")[1])], table.Numbers("censored"));
        Assert.InRange(Math.Ceiling(10 * Math.Log(2)), table.Numbers("median_low")[0], table.Numbers("median_high")[0]);
        Assert.Equal(double.NaN, table.Numbers("median")[1]);
        Assert.Equal(0, test.Read("lifetime_curves").Numbers("remaining").Min());
        Assert.True(test.Has("figures/extinction-times.svg"));
    }

    private static List<Lifetime> DecayOf(Func<int, double> density)
    {
        var kept = Enumerable.Range(101, 1000).Select(density).ToList();
        double[] cells = [double.NaN, kept.Average(), kept.Min(), kept.Max(), kept[^1]];
        var planned = new PlannedPoint(new CoinModel().DefaultPoint.With("steps", 1100), 1);
        var runs = new PointRuns(planned, [.. cells.Select(cell => new ReadOnlyMemory<double>([cell]))]);
        return [.. Lifetime.Of(runs, 0, LifetimeKind.Decay, discard: 100).OfType<Lifetime>()];
    }

    private static SurvivalCurve CurveOf(List<Lifetime> lifetimes) => new([.. lifetimes.Cast<Lifetime?>()], Resampler.OfReplicas);
}
