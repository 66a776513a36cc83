using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class PointsTableTests : IDisposable
{
    private readonly TestFolder test = new();
    private readonly Sweep sweep = SweepOf(new CoinModel(), 20, 16, Axis.Of(CoinModel.X, [0.1, 0.33, 0.8]));

    public void Dispose() => test.Dispose();

    [Fact]
    public void Each_row_summarises_the_runs_of_its_point()
    {
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)));
        var points = Write(sweep);
        var runs = Table.Concat([.. new Inventory(test.Folder, "runs").Read()]);
        var middle = runs.Pick([.. Enumerable.Range(0, runs.RowCount).Where(row => runs.Texts("point_id")[row] == points.Texts("point_id")[1])]);

        foreach (var column in new[] { "predator_mean", "draw" })
        {
            var values = middle.Numbers(column);
            Assert.Equal(values.Average(), points.Numbers(column)[1], 1e-14);
            Assert.Equal(Math.Sqrt(values.Sum(value => Math.Pow(value - values.Average(), 2)) / 19 / 20), points.Numbers($"{column}_se")[1], 1e-14);
        }
        Assert.Equal([0, middle.Texts("outcome").Count(outcome => outcome == "predator+prey") / 20.0, 1], points.Numbers("predator_survival"));
        Assert.Equal(points.Numbers("predator_survival"), points.Numbers("coexistence"));
        Assert.Equal([1, 1, 1], points.Numbers("prey_survival"));
        Assert.Equal([0, 0, 1], points.Numbers("beyond"));
        Assert.Equal(("prey", "predator+prey"), (points.Texts("outcome")[0], points.Texts("outcome")[2]));
    }

    /// <summary>Newcombe (1998), table I, method 4.</summary>
    [Theory]
    [InlineData(81, 263, 0.2535, 0.3682)]
    [InlineData(0, 20, 0, 0.2005)]
    [InlineData(1, 29, 0.0018, 0.1963)]
    public void Fractions_have_Wilson_intervals_with_the_correction_for_continuity(int hits, int trials, double low, double high)
    {
        Assert.Equal(low, Estimate.OfFraction((double)hits / trials, trials).Low, 5e-5);
        Assert.Equal(high, Estimate.OfFraction((double)hits / trials, trials).High, 5e-5);
    }

    [Fact]
    public void A_mean_of_a_recording_says_how_many_runs_have_a_value()
    {
        const string Sweep = "model = exclusion, steps = 60, discard = 30, record = [windows], parameters { size = 8, lambda = 0.25, mu = 0.2 }";
        test.Run(Parse(Sweep, "windows.keep=mean"));

        var living = Table.Concat([.. new Inventory(test.Folder, "runs").Read()]).Numbers("predator_mean").Count(mean => mean > 0);
        var means = test.Read("windows_mean");
        Assert.InRange(living, 1, 7);
        Assert.Equal((8, living), (means.Numbers("replicas")[0], means.Numbers("predator_cv_mean_replicas")[0]));
    }

    [Fact]
    public void A_density_that_only_fluctuates_has_no_peak()
    {
        test.Run(Parse(Fault("no-peak"), "parameters.size=32", "parameters.lambda=1.8"));

        Assert.All(test.Read("spectrum_mean").Numbers("a_peak_frequency_mean"), peak => Assert.Equal(double.NaN, peak));
    }

    [Fact]
    public void Runs_outside_the_sweep_are_left_out_and_so_is_a_chance_part_of_a_point()
    {
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Skip(35));
        test.Store(sweep.Settings with { Seed = 2 }, RunsOf(Extent.Of(sweep)));
        var points = Write(sweep with { Replicas = 18 });
        Assert.Equal([0, 0, 18], points.Numbers("replicas"));
        Assert.Equal([18, 18, 18], points.Numbers("planned_replicas"));
        Assert.Equal(double.NaN, points.Numbers("predator_survival")[0]);
    }

    [Fact]
    public void A_deterministic_fraction_has_no_error()
    {
        var exact = sweep with { Settings = new RunSettings(new CoinModel(isDeterministic: true)), Replicas = 1 };
        test.Store(exact.Settings, RunsOf(Extent.Of(exact)));
        var points = Write(exact);
        Assert.Equal([0, 1, 1], points.Numbers("predator_survival_low"));
        Assert.Equal([0, 1, 1], points.Numbers("predator_survival_high"));
    }

    [Fact]
    public void No_table_of_any_model_names_a_column_twice() => Assert.All(
        ModelCatalog.BuiltIn.Models.Append(new CoinModel()).SelectMany(AnalysisSchemas.Of),
        table => Assert.Distinct(table.Columns.Select(column => column.Name)));

    private Table Write(Sweep current) => test.WritePoints(current).Points;
}
