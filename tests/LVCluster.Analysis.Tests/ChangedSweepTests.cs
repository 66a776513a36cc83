using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

/// <summary>A folder that takes on one sweep after another.</summary>
public sealed class ChangedSweepTests : IDisposable
{
    private const string Text = """
        # The first try
        model = coin, replicas = 8, steps = 8, parameters { size = 4, x = [0.1, 0.9] }
        record = [series], series.keep = mean
        """;

    private readonly TestFolder test = new();
    private readonly List<string> notices = [];

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData("seed: was 1, is 2", "seed=2", "record=[]", "series=null")]
    [InlineData("discard: was 0, is 4", "discard=4")]
    [InlineData("x: was [0.1, 0.9], is 0.9", "parameters.x=0.9")]
    [InlineData("replicas: was 8, is 1", "replicas=1", "record=[]", "series=null")]
    public void Nothing_derived_outlives_its_sweep_and_the_next_report_equals_a_fresh_folders(string difference, params string[] changes)
    {
        Run(test, Parse(Text) with { FilePath = "/a/sweep.conf" });
        var stored = Files(test, "part-*");
        Assert.Empty(notices);

        var changed = Parse(Text, changes);
        SweepHistory.TakeOn(test.Folder, changed, notices.Add);
        Assert.Contains("holds another sweep, from /a/sweep.conf", notices[0], StringComparison.Ordinal);
        Assert.Contains($"  {difference}", notices);
        Assert.Equal(["current_runs.parquet", "sweep.conf"], Derived(test).Keys);
        var planned = RunsOf(Extent.Of(changed)).Select(run => $"{RunId.Of(changed.Settings, run.Point, run.Replica)}");
        Assert.Equal(planned, test.Read("current_runs").Texts("run_id"));
        Assert.Equal(stored, Files(test, "part-*"));

        using var fresh = new TestFolder();
        Run(fresh, changed);
        test.Run(changed);
        Assert.Equal(Derived(fresh), Derived(test));
    }

    [Fact]
    public void Means_over_more_replicas_than_the_sweep_has_go_by_another_name_until_it_has_them_again()
    {
        Run(test, Parse(Text));
        var means = test.Bytes("series_mean.parquet");

        var findings = Run(test, Parse(Text, "replicas=2"));
        Assert.False(test.Has("series_mean.parquet"));
        Assert.Equal(means, test.Bytes("series_mean_all_replicas.parquet"));
        Assert.Contains(findings.Summary, line => line.Contains("so they are in series_mean_all_replicas.parquet", StringComparison.Ordinal));
        Assert.Contains("more replicas than this sweep", File.ReadAllText(test.Folder["figures/series.svg"]), StringComparison.Ordinal);

        Run(test, Parse(Text));
        Assert.Equal(means, test.Bytes("series_mean.parquet"));
        Assert.False(test.Has("series_mean_all_replicas.parquet"));
    }

    [Theory]
    [InlineData("replicas=8", true)]
    [InlineData("replicas=9", false)]
    [InlineData("replicas=2", false)]
    [InlineData("seed=2", false)]
    [InlineData("series.every=2", false)]
    public void Means_outlive_keep_mean_only_while_they_are_those_of_the_sweep(string change, bool stay)
    {
        Run(test, Parse(Text));
        Run(test, Parse(Text, "series.keep=runs", change));
        Assert.Equal(stay ? ["series_mean.parquet"] : [], Files(test, "*_mean*.parquet"));
    }

    [Fact]
    public void Means_whose_sums_are_gone_are_kept()
    {
        Run(test, Parse(Text));
        var means = test.Bytes("series_mean.parquet");
        Directory.Delete(test.Folder.State(""), recursive: true);
        SweepHistory.TakeOn(test.Folder, Parse(Text, "seed=2"), notices.Add);
        var moved = Assert.Single(Files(test, "*series_mean.parquet"), path => path.StartsWith("earlier-sweeps", StringComparison.Ordinal));
        Assert.Equal(means, test.Bytes(moved));
        Assert.Contains(notices, notice => notice.Contains("its figures cannot be told from your own", StringComparison.Ordinal));
    }

    [Fact]
    public void Each_earlier_sweep_is_kept_once_as_a_file_that_reads_as_that_sweep()
    {
        var (first, second) = (Parse(Text), Parse(Text, "seed=2"));
        foreach (var sweep in new[] { first, first, second, first, second }) SweepHistory.TakeOn(test.Folder, sweep, notices.Add);
        var kept = Directory.GetFiles(test.Folder["earlier-sweeps"]).Select(File.ReadAllText).ToList();
        Assert.Equal(new[] { first, second }.Select(SweepWriter.Resolved), kept.Select(text => SweepWriter.Resolved(Parse(text))).Order());
        Assert.All(kept, text => Assert.Contains("# # The first try", text, StringComparison.Ordinal));
        Assert.Equal(3, notices.Count(notice => notice.Contains("holds another sweep", StringComparison.Ordinal)));
    }

    [Fact]
    public void Editing_the_folders_own_file_changes_the_sweep_but_a_comment_in_it_does_not()
    {
        Run(test, Parse(Text));
        File.AppendAllText(test.Folder["sweep.conf"], "# looks good\n");
        SweepHistory.TakeOn(test.Folder, Parse(Text), Assert.Fail);
        Assert.True(test.Has("report.html"));

        File.WriteAllText(test.Folder["sweep.conf"], SweepWriter.Resolved(Parse(Text, "seed=3")));
        SweepHistory.TakeOn(test.Folder, Parse(File.ReadAllText(test.Folder["sweep.conf"])), notices.Add);
        Assert.Contains("  seed: was 1, is 3", notices);
        Assert.False(test.Has("report.html"));
    }

    [Fact]
    public void A_difference_is_shown_where_it_is_in_a_long_list_and_a_new_engine_is_one()
    {
        HeldSweep Held(int engine, string middle) => new("", engine, $"x = [{string.Join(", ", Enumerable.Range(100, 99))}, {middle}]\n");
        var differences = SweepDifferences.Between(Held(1, "777"), Held(2, "888")).ToList();
        Assert.Equal(["x: was …195, 196, 197, 198, 777], is …195, 196, 197, 198, 888]", "engine_version: was 1, is 2"], differences);
    }

    private Findings Run(TestFolder folder, Sweep sweep)
    {
        SweepHistory.TakeOn(folder.Folder, sweep, notices.Add);
        return folder.Run(sweep);
    }

    private static List<string> Files(TestFolder folder, string pattern) =>
    [
        .. Directory.GetFiles(folder.Folder.Root, pattern, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder.Folder.Root, path)).Order(),
    ];

    private static SortedDictionary<string, byte[]> Derived(TestFolder folder) => new(Files(folder, "*")
        .Where(path => Path.GetDirectoryName(path) is "" or "figures")
        .ToDictionary(path => path, folder.Bytes));
}
