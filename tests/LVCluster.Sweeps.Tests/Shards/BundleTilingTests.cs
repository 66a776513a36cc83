using LVCluster.Models;

namespace LVCluster.Sweeps.Tests;

public class BundleTilingTests
{
    /// <summary>Replicas of different bundles cannot share an engine, so 5 × 100 needs five for the first bundle and three for the rest.</summary>
    [Theory]
    [InlineData(5, 100, 8)]
    [InlineData(1, 128, 2)]
    [InlineData(8, 8, 1)]
    [InlineData(3, 20, 1)]
    [InlineData(64, 1, 1)]
    public void Points_and_replicas_fill_the_lanes_together(int points, int replicas, int engines)
    {
        var values = string.Join(", ", Enumerable.Range(100, points).Select(thousandths => $"0.{thousandths}"));
        var text = $"model = exclusion, noise = bundled, replicas = {replicas}, parameters.lambda = [{values}]";
        var sweep = SweepFile.Parse(text, "sweep", [], ModelCatalog.BuiltIn);
        var batches = new ShardPlanner(Extent.Of(sweep), _ => false, 1).Shards().SelectMany(shard => shard.Batches).ToList();

        var runs = batches.SelectMany(batch => Enumerable.Range(0, batch.Runs).Select(position => batch.RunAt(sweep.Settings, position))).ToList();
        Assert.Equal(points * replicas, runs.Count);
        Assert.Equal(runs.Count, runs.DistinctBy(run => (run.Point, run.Replica)).Count());
        Assert.Equal(engines, batches.Count);
    }

    [Theory]
    [InlineData("record = [autocorrelation], autocorrelation { at = 0 }")]
    [InlineData("record = [correlation], correlation.every = 5")]
    [InlineData("record = [windows], windows.every = 1")]
    public void A_recording_that_reads_the_lattice_often_counts_in_the_time(string recording)
    {
        Assert.True(Seconds(recording) > 1.5 * Seconds(""));

        static double Seconds(string recording)
        {
            var sweep = SweepFile.Parse($"model = exclusion, noise = bundled, steps = 100\n{recording}", "sweep", [], ModelCatalog.BuiltIn);
            return Batch.Of(sweep.Settings, [sweep.Grid.Origin], 0, Bundle.Replicas).Seconds;
        }
    }

    [Theory]
    [InlineData("model = exclusion, replicas = 1000", true)]
    [InlineData("model = seasonal, replicas = 1000", true)]
    [InlineData("model = exclusion, replicas = 1000, noise = bundled", false)]
    [InlineData("model = exclusion, replicas = 2", false)]
    [InlineData("model = seasonal, replicas = 1000, parameters.lambda = { from = 0.1, to = 0.2, count = 64 }", false)]
    public void Bundles_are_advised_where_they_gain(string text, bool isAdvised) =>
        Assert.Equal(isAdvised, SpeedAdvice.OnBundles(SweepFile.Parse($"{text}, parameters.size = 256", "sweep", [], ModelCatalog.BuiltIn)) is not null);
}
