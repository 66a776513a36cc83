using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class InterruptedReportTests : IDisposable
{
    private static readonly CancellationToken Stopped = new(canceled: true);

    private readonly Sweep sweep = Parse("""
        model = coin, replicas = 8, steps = 16, parameters.x = [0.1, 0.3, 0.5], record = [series], series.keep = mean
        threshold { axis = x }
        """);

    private readonly TestFolder test = new();

    private CoinModel Model => (CoinModel)sweep.Model;

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stopped_report_leaves_each_file_up_to_date_or_gone(bool isHalfway)
    {
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Where(run => run.Replica < 4));
        SweepReport.Write(sweep, test.Folder);
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)));

        using var stop = new CancellationTokenSource();
        Model.OnMeanField = stop.Cancel;
        var findings = SweepReport.Write(sweep, test.Folder, isHalfway ? stop.Token : Stopped);
        Assert.True(findings.IsCutShort);
        Assert.EndsWith($"To make them: lvcluster report {test.Folder.Name}", Assert.Single(findings.Summary), StringComparison.Ordinal);
        Assert.False(test.Has("report.html"));
        Assert.Empty(Directory.GetFiles(test.Folder["figures"]).Concat(Directory.GetFiles(test.Folder.State("tmp"))));
        Assert.Equal(isHalfway, test.Has("points.parquet"));

        var left = Directory.GetFiles(test.Folder.Root).ToDictionary(path => path, File.ReadAllBytes);
        Assert.False(SweepReport.Write(sweep, test.Folder).IsCutShort);
        Assert.All(left, file => Assert.Equal(File.ReadAllBytes(file.Key), file.Value));
    }

    [Fact]
    public void A_stop_spares_a_report_that_is_up_to_date()
    {
        test.Run(sweep);
        var before = Directory.GetFiles(test.Folder.Root, "*", SearchOption.AllDirectories).Order().ToList();
        Assert.Contains("up to date", Assert.Single(SweepReport.Write(sweep, test.Folder, Stopped).Summary), StringComparison.Ordinal);
        Assert.Equal(before, Directory.GetFiles(test.Folder.Root, "*", SearchOption.AllDirectories).Order());
    }

    [Fact]
    public void Planning_a_refinement_heeds_a_stop()
    {
        var refined = sweep with { Threshold = sweep.Threshold! with { Tolerance = 0.01 } };
        Assert.ThrowsAny<OperationCanceledException>(() => Refinement.Plan(refined, test.Folder.StoppedBy(Stopped)));
    }

    [Fact]
    public void A_report_whose_sums_a_head_merges_away_has_every_replica()
    {
        foreach (var ofReplica in RunsOf(Extent.Of(sweep)).GroupBy(run => run.Replica)) test.Store(sweep.Settings, ofReplica);
        var headsFolder = new ResultFolder(test.Folder.Root);
        Model.OnMeanField = () => SumsMerger.Merge(headsFolder, sweep.Settings, new PartWriter(headsFolder, sweep.Settings));

        SweepReport.Write(sweep, test.Folder);
        Assert.Single(Directory.GetFiles(test.Folder.State("sums/series")));
        Assert.Equal(Enumerable.Repeat(8.0, 3 * 17), test.Read("series_mean").Numbers("replicas"));
    }
}
