using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class StoppedReportTests : IDisposable
{
    private static readonly CancellationToken Stopped = new(canceled: true);

    private static readonly Sweep Sweep = Parse("""
        model = coin, replicas = 8, steps = 16, parameters.x = [0.1, 0.3, 0.5], record = [series], series.keep = mean
        threshold { axis = x }
        """);

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData(null)]
    [InlineData("points.parquet")]
    [InlineData("figures/phase-map.png")]
    public void A_stopped_report_leaves_each_file_up_to_date_or_gone(string? stopsAfter)
    {
        test.Store(Sweep.Settings, RunsOf(Extent.Of(Sweep)).Where(run => run.Replica < 4));
        SweepReport.Write(Sweep, test.Folder);
        test.Store(Sweep.Settings, RunsOf(Extent.Of(Sweep)));

        var findings = WriteUntil(stopsAfter);
        Assert.True(findings.IsCutShort);
        Assert.EndsWith($"To make them: lvcluster report {test.Folder.Name}", Assert.Single(findings.Summary), StringComparison.Ordinal);
        Assert.False(test.Has("report.html"));
        Assert.Empty(Directory.GetFiles(test.Folder["figures"]).Concat(Directory.GetFiles(test.Folder.State("tmp"))));
        Assert.Equal(stopsAfter is not null, test.Has("points.parquet"));

        var left = Directory.GetFiles(test.Folder.Root).ToDictionary(path => path, File.ReadAllBytes);
        Assert.False(SweepReport.Write(Sweep, test.Folder).IsCutShort);
        Assert.All(left, file => Assert.Equal(File.ReadAllBytes(file.Key), file.Value));
    }

    [Fact]
    public void A_stop_spares_a_report_that_is_up_to_date()
    {
        test.Run(Sweep);
        var before = Directory.GetFiles(test.Folder.Root, "*", SearchOption.AllDirectories).Order().ToList();
        Assert.Contains("up to date", Assert.Single(SweepReport.Write(Sweep, test.Folder, Stopped).Summary), StringComparison.Ordinal);
        Assert.Equal(before, Directory.GetFiles(test.Folder.Root, "*", SearchOption.AllDirectories).Order());
    }

    [Fact]
    public void Planning_a_refinement_heeds_a_stop()
    {
        var refined = Sweep with { Threshold = Sweep.Threshold! with { Tolerance = 0.01 } };
        Assert.ThrowsAny<OperationCanceledException>(() => Refinement.Plan(refined, test.Folder.StoppedBy(Stopped)));
    }

    /// <summary>Stops as soon as a file has been written anew, on a thread that the report's own work cannot hold up.</summary>
    private Findings WriteUntil(string? file)
    {
        if (file is null) return SweepReport.Write(Sweep, test.Folder, Stopped);
        File.Delete(test.Folder[file]);
        using var stop = new CancellationTokenSource();
        var watcher = new Thread(() =>
        {
            SpinWait.SpinUntil(() => test.Has(file), TimeSpan.FromMinutes(1));
            stop.Cancel();
        });
        watcher.Start();
        var findings = SweepReport.Write(Sweep, test.Folder, stop.Token);
        watcher.Join();
        return findings;
    }
}
