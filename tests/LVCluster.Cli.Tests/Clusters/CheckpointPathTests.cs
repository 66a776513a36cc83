using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

/// <summary>Checkpoints on their way to the folder and back, straight or through the head.</summary>
public sealed class CheckpointPathTests
{
    private const string ManyLongRuns = "model = paced, replicas = 32, steps = 300, parameters { pause = 1000, cells = 200000 }";

    private static int Saved(Lab lab) => Directory.Exists(lab.Folder.State("checkpoints")) ? Directory.GetFiles(lab.Folder.State("checkpoints")).Length : 0;

    private static void UntilAllHaveStepped(Lab lab, int shards) =>
        lab.Until(status => status.Leases.Count(lease => lease.Progress > 0.005) == shards);

    [Theory]
    [InlineData("auto", "go straight to")]
    [InlineData("\"/nowhere\"", "go through the head")]
    public void Every_checkpoint_of_a_large_node_arrives_and_is_resumed(string sharedFolder, string way)
    {
        using var lab = new Lab(ManyLongRuns);
        lab.LogBeginnings();
        var cluster = new TestCluster(lab, $"shared-folder = {sharedFolder}", "stop-grace = 2m", "lease-timeout = 1m");
        var (head, stopped) = (cluster.Head(), cluster.Worker("--threads", "32").Says(way));
        UntilAllHaveStepped(lab, 32);
        Assert.DoesNotContain("Not saved", stopped.Signal("TERM").Exits(3).Errors + head.Says("left").Errors);
        Assert.Equal(32, Saved(lab));

        lab.Environment[PacedModel.HurryVariable] = "1";
        cluster.Worker("--threads", "4").Exits(0);
        head.Exits(0);
        Assert.Equal(32, lab.Beginnings.Count(step => step == 0));
        lab.AssertEqualsUnbroken();
    }

    [Theory]
    [InlineData("auto", 4)]
    [InlineData("off", 0)]
    public void A_worker_whose_head_has_died_saves_into_the_folder_or_says_what_is_lost(string sharedFolder, int saved)
    {
        using var lab = new Lab(ManyLongRuns);
        var cluster = new TestCluster(lab, $"shared-folder = {sharedFolder}", "stop-grace = 1m");
        var (head, worker) = (cluster.Head(), cluster.Worker("--threads", "4"));
        UntilAllHaveStepped(lab, 4);
        head.Kill();

        worker.Says("Lost touch").Signal("TERM").Exits(3);
        Assert.Equal((saved, saved == 0), (Saved(lab), worker.Errors.Contains("Not saved: 4 shards", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_head_that_stops_without_a_workers_checkpoints_says_so_and_does_not_count_them()
    {
        using var lab = new Lab(ManyLongRuns);
        var cluster = new TestCluster(lab, "stop-grace = 1s", "lease-timeout = 1h");
        var (head, worker) = (cluster.Head(), cluster.Worker("--threads", "4"));
        UntilAllHaveStepped(lab, 4);
        worker.Signal("STOP");

        head.Signal("TERM").Exits(3).Says("Not saved: 4 shards");
        Assert.Equal(0, lab.Until(_ => true).Progress);
    }

    [SkippableFact]
    public void A_checkpoint_larger_than_the_heads_buffer_passes_a_steady_flow_of_results_on_a_slow_disk()
    {
        using var lab = new Lab("""
            model = paced, replicas = 4000
            points = [{ pause = 1000, cells = 10000000, steps = 1000 }, { pause = 200, cells = 1, steps = 1 }]
            """);
        var cluster = new TestCluster(lab, "shared-folder = off", "shard-time = 10ms", "lease-timeout = 1m");
        lab.StartUnder(FaultyDisk.With("slow-fsync"), cluster.HeadArguments("--checkpoint-every", "1s"));
        cluster.Worker("--threads", "4", "--memory", "8M");
        lab.Until(status => status.DoneRuns > 0);

        var large = cluster.Worker("--memory", "400M");
        var saved = lab.Until(_ => Saved(lab) > 0);
        Assert.DoesNotContain("Not saved", large.Signal("TERM").Exits(3).Errors);
        Assert.Contains(new DirectoryInfo(lab.Folder.State("checkpoints")).GetFiles(), file => file.Length > 80_000_000);
        lab.Until(status => status.DoneRuns > saved.DoneRuns);
    }

    [SkippableTheory]
    [InlineData("auto")]
    [InlineData("off")]
    public void A_stop_outlasts_its_grace_while_checkpoints_make_progress(string sharedFolder)
    {
        // At 2 MB a second, it takes 12 s to write.
        using var lab = new Lab("model = paced, replicas = 1, steps = 3000, parameters { pause = 100, cells = 3000000 }");
        var cluster = new TestCluster(lab, $"shared-folder = {sharedFolder}", "stop-grace = 5s", "lease-timeout = 1m");
        var (head, worker) = (lab.StartUnder(FaultyDisk.With("slow-writes"), cluster.HeadArguments()), lab.StartUnder(FaultyDisk.With("slow-writes"), cluster.WorkerArguments()));
        UntilAllHaveStepped(lab, 1);

        Assert.DoesNotContain("Not saved", head.Signal("TERM").Errors + worker.Signal("TERM").Exits(3).Errors + head.Exits(3).Errors);
        Assert.Equal(1, Saved(lab));
    }

    [SkippableTheory]
    [InlineData("cached-miss", "none", 0)]
    [InlineData("none", "one-failed-rename", 1)]
    public void A_passing_fault_of_the_disk_sends_at_most_one_checkpoint_through_the_head(string ofHead, string ofWorker, int detours)
    {
        using var lab = new Lab(ManyLongRuns.Replace("pause = 1000", "pause = 50", StringComparison.Ordinal).Replace("steps = 300", "steps = 9000", StringComparison.Ordinal));
        var cluster = new TestCluster(lab, "checkpoint-every = 300ms", "lease-timeout = 1m");
        string[] Disk(string fault, string log) => FaultyDisk.With(fault, "DISK_FAULT_AT=.state/checkpoints", $"DISK_LOG={lab[log]}");
        int WrittenBy(string log) => File.Exists(lab[log]) ? File.ReadLines(lab[log]).Count(line => line.Split('\t') is ["rename", _, var to] && to.Contains("/checkpoints/")) : 0;
        lab.StartUnder(Disk(ofHead, "head.log"), cluster.HeadArguments());
        lab.StartUnder(Disk(ofWorker, "worker.log"), cluster.WorkerArguments());

        Wait.Until(() => WrittenBy("worker.log") + WrittenBy("head.log") >= 5, () => "five checkpoints");
        Assert.Equal(detours, WrittenBy("head.log"));
    }

    [Fact]
    public void A_checkpointed_batch_outlasts_a_worker_that_is_too_small_for_it()
    {
        using var lab = new Lab("model = seasonal, replicas = 1, steps = 4000, parameters { size = 256, lambda = { from = 0.1, to = 0.2, count = 64 } }");
        var cluster = new TestCluster(lab, "lease-timeout = 2s");
        var (head, first) = (cluster.Head(), cluster.Worker());
        lab.Until(status => status.Progress > 0.3);
        first.Signal("TERM").Exits(3);
        var saved = lab.Until(status => status.Workers.Count == 0).Progress;

        // While it runs parts from their start, the progress shown is theirs.
        cluster.Worker("--memory", "5M");
        head.Says("the checkpoint is kept");
        lab.Until(status => status.Leases.Count > 0 && status.Progress < saved);

        var large = cluster.Worker();
        var resumed = lab.Until(status => status.Leases.Any(lease => lease.Worker.EndsWith($"/{large.Id}", StringComparison.Ordinal)));
        Assert.True(resumed.Leases is [{ Runs: 64 } lease] && lease.Progress > saved - 1e-6, resumed.ToJson());
    }
}
