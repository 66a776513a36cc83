using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class RecordedNumberTests : IDisposable
{
    private const int Replicas = 16, Steps = 8, Discard = 4;

    private static readonly EchoRecording Echo = new((run, step, _) => Level(run.Point[CoinModel.X], run.Replica, step));

    private static readonly Sweep Plain = Parse($"model = coin, steps = {Steps}, discard = {Discard}, replicas = {Replicas}, parameters.x = [0.1, 0.5]");

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void A_number_is_the_mean_over_replicas_of_each_run_s_mean_after_discard()
    {
        static double WithGaps(double x, int replica, int step) => replica == 3 || (replica + step) % 3 == 0 ? double.NaN : Level(x, replica, step);
        var (points, map, remarks) = test.RunToPoints(new EchoRecording((run, step, _) => WithGaps(run.Point[CoinModel.X], run.Replica, step)).In(Plain));

        var expected = Expected(0.5, Replicas, WithGaps);
        AssertRow(points, 1, expected);
        Assert.Equal((Replicas - 1, -points.Numbers("level")[1]), (points.Numbers("level_replicas")[1], points.Numbers("depth")[1]));
        Assert.Empty(remarks);
        Assert.Contains("curve-level", new MapFigures(map, null, null, CancellationToken.None).All().Select(figure => figure.Name));
    }

    [Fact]
    public void Without_a_step_after_discard_the_last_one_counts() =>
        Assert.Equal([30], new NumberRows(Plain.Settings, Echo).Counted(new Dictionary<double, int> { [1] = 10, [3] = 30, [0] = 0 }));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_step_has_the_usual_error_from_rows_and_from_sums(bool meanOnly)
    {
        var last = Echo.In(Plain with { Settings = Plain.Settings with { Discard = Steps - 1 } }, meanOnly);
        AssertRow(test.RunToPoints(last).Points, 0, Expected(0.1, Replicas, (x, replica, _) => Level(x, replica, Steps)));
    }

    [Theory]
    [InlineData("common", 24)]
    [InlineData("bundled", 3 * 64)]
    public void Sums_give_the_same_mean_as_rows_and_no_smaller_error(string noise, int replicas)
    {
        var sweep = Parse($"model = exclusion, steps = {Steps}, discard = {Discard}, replicas = {replicas}, noise = {noise}, parameters.size = 4");
        var echo = new EchoRecording((run, step, density) => density + Bundle.Of(run.Replica));
        using var other = new TestFolder();
        var (ofRows, ofSums) = (test.RunToPoints(echo.In(sweep)).Points, other.RunToPoints(echo.In(sweep, meanOnly: true)).Points);

        Assert.Equal(ofRows.Numbers("predator_mean")[0] + (replicas - 1) / 64 / 2.0, ofRows.Numbers("level")[0], 1e-12);
        Assert.Equal(ofRows.Numbers("level")[0], ofSums.Numbers("level")[0], 1e-12);
        Assert.Equal(replicas, ofSums.Numbers("level_replicas")[0]);
        Assert.InRange(ofSums.Numbers("level_se")[0] / ofRows.Numbers("level_se")[0], 1 - 1e-12, noise == "bundled" ? 1 + 1e-12 : Math.Sqrt(Steps - Discard));
    }

    /// <summary>A run keeps one offset through a trend, and may lack the later steps. Taking the steps for independent gives too small an error.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void Intervals_from_sums_hold_when_a_run_s_steps_move_together(double chanceOfEnding)
    {
        const int Trials = 500, Runs = 20;
        var random = new Run(Plain.Settings, Plain.Grid[0], 0).Random();
        var trials = Enumerable.Range(0, Trials).Select(_ =>
        {
            var runs = Enumerable.Range(0, Runs).Select(_ => (Offset: random.Gaussian(), Ends: random.Chance(chanceOfEnding))).ToList();
            Moments[] At(int step) =>
                [runs.Where(run => step < 2 || !run.Ends).Aggregate(default(Moments), (sum, run) => sum + Moments.Of(run.Offset + 3 * step))];
            return Resampler.OfReplicas.MeanOverSteps([At(0), At(1), At(2), At(3)], Runs);
        }).ToList();

        var truth = (3 + 15 * (1 - chanceOfEnding)) / (2 + 2 * (1 - chanceOfEnding));
        Assert.InRange(Coverage.Of(trials.Select(mean => mean.Interval), truth), Coverage.Least(Trials), 1);
        Assert.InRange(Coverage.Of(trials.Select(mean => (mean with { Error = mean.Error / 2 }).Interval), truth), 0, Coverage.Least(Trials));
    }

    [Theory]
    [InlineData(false, 8)]
    [InlineData(true, 0)]
    public void A_recording_that_lacks_runs_counts_only_a_fair_sample_and_says_so(bool meanOnly, int counted)
    {
        var sweep = Echo.In(Plain, meanOnly);
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Where(run => run.Point[CoinModel.X] == 0.5 || run.Replica != 11));
        var unfinished = test.WritePoints(sweep).Points;
        test.Store(Plain.Settings, RunsOf(Extent.Of(Plain)));
        var (points, _, remarks) = test.WritePoints(sweep);

        Assert.Equal([8, Replicas], unfinished.Numbers("replicas"));
        Assert.Equal([Replicas, Replicas], points.Numbers("replicas"));
        Assert.All([unfinished, points], table =>
        {
            Assert.Equal([counted, Replicas], table.Numbers("level_replicas"));
            Assert.Equal(Expected(0.1, counted, Level).Value, table.Numbers("level")[0], 1e-12);
        });
        Assert.StartsWith("At 1 point, ", Assert.Single(remarks));
    }

    [Fact]
    public void Fewer_replicas_leave_rows_out_and_stay_in_sums_with_a_remark()
    {
        using var other = new TestFolder();
        test.RunToPoints(Echo.In(Plain));
        other.RunToPoints(Echo.In(Plain, meanOnly: true));
        var fewer = Plain with { Replicas = 5 };

        AssertRow(test.WritePoints(Echo.In(fewer)).Points, 1, Expected(0.5, 5, Level));
        var (points, _, remarks) = other.WritePoints(Echo.In(fewer, meanOnly: true));
        Assert.Equal([Replicas, Replicas], points.Numbers("level_replicas"));
        Assert.Contains("replicas of an earlier sweep", Assert.Single(remarks));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Refined_points_have_their_numbers(bool meanOnly)
    {
        var sweep = Parse($"model = coin, steps = {Steps}, discard = {Discard}, parameters.x = [0.1, 0.3, 0.5], threshold.tolerance = 0.03");
        var (points, _, remarks) = test.RunToPoints(Echo.In(sweep, meanOnly));
        Assert.InRange(points.RowCount, 4, 100);
        Assert.Equal(points.Numbers("replicas"), points.Numbers("level_replicas"));
        Assert.All(Enumerable.Range(0, points.RowCount), row =>
            Assert.Equal(Expected(points.Numbers("x")[row], (int)points.Numbers("replicas")[row], Level).Value, points.Numbers("level")[row], 1e-12));
        Assert.Empty(remarks);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Sums_of_unlike_rows_give_a_number_only_if_one_row_is_in_every_run(bool shareARow)
    {
        var echo = new EchoRecording((run, step, _) => Level(0, run.Replica, step)) { Bins = run => [run.Replica % 2, shareARow ? 2 : 2 + run.Replica % 3] };
        var (points, _, remarks) = test.RunToPoints(echo.In(Plain, meanOnly: true));
        Assert.Equal(shareARow ? Expected(0, Replicas, Level).Value : double.NaN, points.Numbers("level")[0], 1e-12);
        Assert.Equal(!shareARow, remarks.Exists(remark => remark.Contains("Remove keep = mean", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Parts_of_an_earlier_release_give_null_for_a_column_that_they_lack_or_a_corrected_method(bool meanOnly)
    {
        test.RunToPoints(Echo.In(Plain, meanOnly));
        var (widened, corrected) = (new EchoRecording(null) { Source = "added" }, new EchoRecording(null) { Method = "2" });
        Assert.All([widened, corrected], later => Assert.Equal([double.NaN, double.NaN], test.WritePoints(later.In(Plain, meanOnly)).Points.Numbers("level")));
        Assert.Contains("record it anew", Assert.Single(test.WritePoints(corrected.In(Plain, meanOnly)).Remarks));
    }

    [Theory]
    [InlineData("x")]
    [InlineData("draw")]
    [InlineData("planned")]
    public void A_number_gives_way_to_a_parameter_or_any_other_column(string name)
    {
        var points = test.RunToPoints(new EchoRecording((_, _, _) => 7) { FirstName = name }.In(Plain)).Points;
        var without = test.WritePoints(Plain).Points;
        Assert.Equal([7, 7], points.Numbers($"echo_{name}"));
        Assert.Equal(without.Columns.Select(column => column.Name), points.Columns.Take(without.Columns.Count).Select(column => column.Name));
    }

    private static double Level(double x, int replica, int step) => x + step + Math.Sin(replica * replica + step);

    private static Mean Expected(double x, int replicas, Func<double, int, int, double> level) => Resampler.OfReplicas.MeanOf(
    [
        .. Enumerable.Range(0, replicas).Select(replica =>
            Enumerable.Range(Discard + 1, Steps - Discard).Select(step => level(x, replica, step)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()),
    ]);

    private static void AssertRow(Table points, int row, Mean expected)
    {
        Assert.Equal(expected.Value, points.Numbers("level")[row], 1e-12);
        Assert.Equal(expected.Error, points.Numbers("level_se")[row], 1e-12);
    }
}
