using LVCluster.Cluster;
using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

/// <summary>Workers of many threads that die, and come late.</summary>
public sealed class LargeNodeTests
{
    /// <summary>Runs that outlast any test unless they hurry.</summary>
    private static string Endless(int runs, string more = "") =>
        $$"""model = paced, replicas = 1, steps = 6000, parameters { label = { from = 1, to = {{runs}}, step = 1 }, pause = 100, {{more}} }""";

    private static int HeldBy(Lv worker, SweepStatus status) => status.Leases.Count(lease => lease.Worker.EndsWith($"/{worker.Id}", StringComparison.Ordinal));

    [Fact]
    public void All_of_a_dead_nodes_shards_are_under_way_again_at_once()
    {
        using var lab = new Lab(Endless(32));
        var cluster = new TestCluster(lab, "max-crashes = 4");
        var (_, killed) = (cluster.Head(), cluster.Worker("--threads", "32"));
        lab.Until(status => HeldBy(killed, status) == 32);
        killed.Kill();

        var next = cluster.Worker("--threads", "32");
        Assert.Equal(32, HeldBy(next, lab.Until(status => HeldBy(next, status) > 0)));
    }

    [Fact]
    public void One_poisonous_shard_among_a_large_nodes_is_found_after_few_deaths()
    {
        using var lab = new Lab("model = paced, replicas = 1, steps = 10, parameters { label = { from = 1, to = 32, step = 1 }, pause = 50, kills_at = 20 }");
        var cluster = new TestCluster(lab, "max-crashes = 4", "lease-timeout = 1500ms");
        var (head, deaths) = (cluster.Head(), 0);
        // Each comes once the head knows of the last death, or else it could share the blame.
        for (; cluster.ServeUnlessDone(head, "--threads", "32") is not (0 or null); lab.Until(status => status.LostWorkers >= deaths))
            Assert.InRange(++deaths, 1, 5);
        head.Exits(1).Says("Failed: label = 20");
        Assert.Equal(31, SweepStatus.Read(lab.Folder).DoneRuns);
    }

    [Fact]
    public void The_head_runs_a_dead_workers_shard_that_only_it_can_hold()
    {
        using var lab = new Lab("model = paced, replicas = 3, steps = 40, parameters { pause = 100, cells = 300000 }");
        var cluster = new TestCluster(lab, "max-crashes = 4");
        var (large, small) = (cluster.Worker("--threads", "2").Says("Looking"), cluster.Worker("--memory", "2M").Says("Looking"));
        lab.Hold();
        var head = cluster.Head("--threads", "1");
        lab.Until(status => HeldBy(large, status) > 0 && status.Workers.Count == 3);
        large.Kill();
        lab.Release();

        head.Exits(0).Says($"/{large.Id} is lost");
        small.Exits(0);
        lab.AssertEqualsUnbroken();
    }

    [Fact]
    public void A_head_with_work_left_and_no_worker_says_so_in_its_log_and_its_status()
    {
        using var lab = new Lab(Endless(2));
        var cluster = new TestCluster(lab);
        var head = cluster.Head().Says($"Waiting for a worker: none is here. Start one with `lvcluster worker --join {cluster.Address}`");
        lab.Until(status => status.Waiting is not null);
        Assert.Contains("Waiting for a worker", lab.Start("status", Lab.Out).Exits(0).Output);

        head.Kill();
        cluster.Head("--threads", "1").Says("so the head computes alone");
    }

    [Fact]
    public void Batches_that_the_head_has_begun_are_divided_among_workers_that_come_late()
    {
        using var lab = new Lab("model = evolving, replicas = 1, steps = 10000000, parameters { size = 64, sigma = { from = 0.9, to = 1, count = 32 } }");
        var cluster = new TestCluster(lab, "lease-timeout = 1m");
        cluster.Head("--threads", "2");
        Assert.Equal([16, 16], lab.Until(status => status.Leases.Count > 0 && status.Progress > 0).Leases.Select(lease => lease.Runs));

        Lv[] workers = [cluster.Worker("--threads", "16"), cluster.Worker("--threads", "16")];
        var divided = lab.Until(status => status.Leases.Count >= 32);
        Assert.All(workers, worker => Assert.InRange(HeldBy(worker, divided), 14, 16));
    }

    [Fact]
    public void Runs_that_have_not_begun_are_handed_back_and_none_begins_twice()
    {
        // Two runs to a shard, and the head is held in its first until the worker has made all others.
        using var lab = new Lab("model = paced, replicas = 1, steps = 8, parameters { label = { from = 1, to = 256, step = 1 }, pause = 1000 }");
        lab.LogBeginnings();
        lab.Hold();
        var cluster = new TestCluster(lab, "shard-time = 1h", "lease-timeout = 1m");
        var head = cluster.Head("--threads", "2");
        Assert.Equal([2, 2], lab.Until(status => status.Leases.Count > 0).Leases.Select(lease => lease.Runs));

        lab.Environment[PacedModel.HurryVariable] = "1";
        var worker = cluster.Worker("--threads", "16");
        lab.Until(status => status.DoneRuns == 254);
        lab.Release();
        worker.Exits(0);
        head.Exits(0);
        Assert.Equal(2, Duck.Scalar<long>($"SELECT sum(runs)::BIGINT FROM {Duck.Parts(lab, "timings")} WHERE worker LIKE '%/{head.Id}'"));
        Assert.Equal(256, lab.Beginnings.Count);
        lab.AssertEqualsUnbroken();
    }

    [Theory]
    [InlineData("off", false)]
    [InlineData("off", true)]
    [InlineData("auto", true)]
    public void A_worker_that_stalls_as_the_sweep_ends_learns_that_it_is_done(string sharedFolder, bool isLost)
    {
        using var lab = new Lab("model = paced, replicas = 1, steps = 20, parameters.pause = 100");
        var cluster = new TestCluster(lab, $"shared-folder = {sharedFolder}", isLost ? "lease-timeout = 2s" : "lease-timeout = 1h", "backup-after = 1s");
        var (head, stalled) = (cluster.Head(), cluster.Worker().Says("Joined"));
        lab.Until(status => status.Progress > 0);
        stalled.Signal("STOP");
        if (isLost) head.Says("is lost");

        lab.Environment[PacedModel.HurryVariable] = "1";
        if (sharedFolder == "auto")
        {
            // Not even its own head ends the sweep, so only the folder can tell it.
            head.Kill();
            head = lab.Run();
        }
        else cluster.Worker();
        head.Exits(0);
        stalled.Signal("CONT").Exits(0).Says("The sweep is done");
    }
}
