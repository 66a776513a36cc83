using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class RefinementTests : IDisposable
{
    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Without_a_tolerance_the_plan_is_the_grid() => Assert.Empty(Refinement.Plan(Coins(null), test.Folder).Refined);

    [Fact]
    public void Nothing_is_added_to_a_line_before_its_grid_is_stored()
    {
        var sweep = Coins(0.02);
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Skip(1));
        var refined = Refinement.Plan(sweep, test.Folder).Refined;
        Assert.NotEmpty(refined);
        Assert.All(refined, planned => Assert.Equal(30, planned.Point[CoinModel.Y]));
    }

    [Fact]
    public void Each_interval_ends_within_the_tolerance()
    {
        var findings = test.Run(Coins(0.02));
        var table = test.Read("thresholds");
        Assert.Equal(["tolerance met", "tolerance met"], table.Texts("refinement"));
        Assert.All(table.Numbers("high").Zip(table.Numbers("low")), ends => Assert.InRange(ends.First - ends.Second, 1e-9, 0.02));
        Assert.Equal(findings.Extent.Points.Sum(planned => planned.Replicas), test.Read("points").Numbers("replicas").Sum());
        Assert.Equal(2 * 9 * 8 + table.Numbers("added_runs").Sum(), test.Read("points").Numbers("replicas").Sum());
    }

    [Fact]
    public void Extra_runs_and_interruptions_change_nothing()
    {
        var sweep = Coins(0.02);
        test.Run(sweep);

        using var other = new TestFolder();
        other.Store(sweep.Settings, RunsOf(Extent.Of(sweep with { Replicas = 40 })).Reverse().Where((_, i) => i % 3 > 0));
        other.Store(sweep.Settings, RunsOf(Extent.Of(Coins(null, points: 101))));
        while (other.Store(sweep.Settings, RunsOf(Refinement.Plan(sweep, other.Folder)).Where((_, i) => i % 2 == 0)) > 0)
        {
        }
        other.Run(sweep);
        string[] tables = ["thresholds.parquet", "points.parquet", "lifetimes.parquet", "lifetime_curves.parquet"];
        foreach (var file in tables.Concat(["report.html", "figures/phase-map.png"]))
            Assert.Equal(test.Bytes(file), other.Bytes(file));
    }

    [Fact]
    public void A_budget_that_ends_first_is_kept_and_said()
    {
        var sweep = Coins(0.0001);
        var findings = test.Run(sweep with { Threshold = sweep.Threshold with { Budget = 300 } });
        Assert.Equal(["budget spent", "budget spent"], test.Read("thresholds").Texts("refinement"));
        Assert.All(test.Read("thresholds").Numbers("added_runs"), added => Assert.InRange(added, 200, 300));
        Assert.Contains(findings.Summary, line => line.Contains("Raise threshold.budget", StringComparison.Ordinal));
    }

    [Fact]
    public void A_deterministic_model_is_bracketed_in_few_rounds()
    {
        var refiner = new SyntheticLine(x => x > Math.PI / 10 ? 1 : 0, 1, 0).Refiner(1e-9, isExact: true);
        var (reading, ending) = refiner.Replay(SyntheticLine.Grid(5), 1);
        Assert.Equal((Ending.ToleranceMet, 0.314159265, 0.3141592655), (ending, reading.Crossings[0].Place.Low, reading.Crossings[0].Place.High));
        Assert.InRange(refiner.Rounds, 1, 12);
        Assert.All(refiner.Planned.Values, replicas => Assert.Equal(1, replicas));
    }

    [Fact]
    public void A_tolerance_finer_than_a_double_ends()
    {
        var refiner = new SyntheticLine(x => x > 0.3 ? 1 : 0, 1, 0).Refiner(1e-300, isExact: true);
        Assert.Equal(Ending.NoFinerValues, refiner.Replay(SyntheticLine.Grid(5), 1).Ending);
    }

    [Fact]
    public void An_integer_axis_ends_at_neighbouring_values()
    {
        var size = LatticeShape.SizeParameter;
        var grid = new Grid(new CoinModel().DefaultPoint.With("x", 0.33).With("steps", 8), [Axis.Of(size, [2, 1000])]);
        var settings = new RunSettings(new CoinModel(isDeterministic: true));
        test.Run(new Sweep(settings, grid, 1) { Threshold = new(size, "predator") { Tolerance = 0.1 } });
        var table = test.Read("thresholds");
        Assert.Equal((61, 62, "no finer values"), (table.Numbers("low")[0], table.Numbers("high")[0], table.Texts("refinement")[0]));
    }

    [Fact]
    public void Values_that_the_model_refuses_are_not_asked_for()
    {
        var line = new SyntheticLine(x => x > 0.3 ? 1 : 0, 1, 0);
        var request = new ThresholdRequest(CoinModel.X, "predator") { Tolerance = 1e-4 };
        var refiner = new LineRefiner(request, isExact: true, isLogarithmic: false, line.Read, x => x is < 0.28 or > 0.32);
        Assert.Equal(Ending.NoFinerValues, refiner.Replay(SyntheticLine.Grid(5), 1).Ending);
        Assert.DoesNotContain(refiner.Planned.Keys, x => x is >= 0.28 and <= 0.32);
    }

    [Fact]
    public void Too_few_replicas_are_raised_before_an_interval_counts()
    {
        var (reading, ending) = new SyntheticLine(SyntheticLine.Logistic(0.4, 0.04), 1, 3).Refiner(0.5).Replay(SyntheticLine.Grid(9), 1);
        Assert.Equal((Ending.ToleranceMet, true), (ending, reading.Crossings.Single().HasInterval));
    }

    [Fact]
    public void A_window_that_the_grid_only_hints_at_is_followed_up()
    {
        var lines = Enumerable.Range(0, 100).Select(seed => new SyntheticLine(x => Math.Abs(x - 0.5) < 0.05 ? 0.8 : 0, 0, seed)).ToList();
        Assert.InRange(lines.Count(line => line.Find(9, 8).Crossings.Length == 2), 0, 40);
        Assert.InRange(lines.Count(line => line.Refiner(0.02).Replay(SyntheticLine.Grid(9), 8).Reading.Crossings.Length == 2), 90, 100);
    }

    private static Sweep Coins(double? tolerance, int points = 9) =>
        SweepOf(new CoinModel(), 8, 16, Linear(CoinModel.X, 0, 1, points), Axis.Of(CoinModel.Y, [1, 30])) with
        {
            Threshold = new(CoinModel.X, "predator") { Tolerance = tolerance },
        };
}
