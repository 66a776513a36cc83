using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

/// <summary>A stopped sweep may claim only what its stored runs show.</summary>
public sealed class StoppedSweepTests : IDisposable
{
    private const string Line = "model = coin, steps = 8, parameters { size = 1000, x = { from = 0.05, to = 1, step = 0.05 } }, threshold.axis = x";

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [SkippableFact]
    public async Task Single_runs_of_some_points_make_a_gap_and_no_threshold()
    {
        var summary = Report(Parse(Line, "replicas=2"), run => run.Replica == 0 && run.Point[CoinModel.X] < 0.5);

        var row = test.Read("thresholds");
        Assert.Equal(("unfinished", double.NaN), (row.Texts("status")[0], row.Numbers("value")[0]));
        Assert.DoesNotContain("throughout", summary, StringComparison.Ordinal);
        Assert.All(test.Read("points").Texts("outcome"), Assert.Null);

        await using var browser = await Chromium.Open(test.Folder["report.html"]);
        Assert.StartsWith("Unfinished: 9 runs of 40", await browser.Text("#status"), StringComparison.Ordinal);
        Assert.Equal("unfinished", await browser.Text("#map .legend .traces"));
        Assert.Equal(0, await browser.Read<int>("map.querySelectorAll('.scatterlayer .point').length"));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public void Runs_that_died_early_are_no_sample_of_their_point()
    {
        var sweep = Parse(Line, "replicas=16");
        var column = RunSummary.IndexOf(sweep.Model, "predator_final");
        Report(sweep, run => BatchExecution.Complete(sweep.Settings, [run.Point], run.Replica)[0].Summary[column] == 0);

        var points = test.Read("points");
        Assert.All(points.Numbers("replicas"), count => Assert.True(count is 0 or 16));
        Assert.Equal(double.NaN, points.Numbers("predator_survival")[6]);
        Assert.Equal("unfinished", test.Read("thresholds").Texts("status")[0]);
    }

    [Fact]
    public void Whole_passes_give_a_threshold_before_the_end()
    {
        Report(Parse(Line, "replicas=32"), run => run.Replica < 11);

        var row = test.Read("thresholds");
        Assert.All(test.Read("points").Numbers("replicas"), count => Assert.Equal(8, count));
        Assert.InRange(0.3147, row.Numbers("low")[0], row.Numbers("high")[0]);
        Assert.Equal(0, row.Numbers("complete")[0]);
    }

    [Fact]
    public void Refinement_counts_the_runs_that_are_stored()
    {
        var summary = Report(Parse(Line, "threshold.tolerance=0.01"), _ => true);

        Assert.Contains("Refinement added 0 runs", summary, StringComparison.Ordinal);
        Assert.Equal(0, test.Read("thresholds").Numbers("added_runs")[0]);
    }

    [SkippableFact]
    public async Task An_extrapolation_that_has_only_its_grid_is_not_finished()
    {
        var summary = Report(Parse("model = exclusion, steps = 50, parameters { size = 8, lambda = [0.1, 0.5, 1] }, threshold { axis = lambda, extrapolate = true }"), _ => true);

        Assert.Contains("Extrapolation added 0 runs", summary, StringComparison.Ordinal);
        await using var browser = await Chromium.Open(test.Folder["report.html"]);
        Assert.StartsWith("Unfinished", await browser.Text("#status"), StringComparison.Ordinal);
    }

    private string Report(Sweep sweep, Func<(ParameterSet Point, int Replica), bool> isStored)
    {
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Where(isStored));
        return string.Join('\n', SweepReport.Write(sweep, test.Folder).Summary);
    }
}
