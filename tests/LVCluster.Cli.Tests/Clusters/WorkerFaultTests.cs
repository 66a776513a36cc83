using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

public sealed class WorkerFaultTests
{
    [Fact]
    public void The_sweep_outlives_kill_9_of_one_worker_and_then_of_every_worker()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        var cluster = new TestCluster(lab);
        var (first, second) = (cluster.Worker().Says("Looking for a head"), cluster.Worker());
        lab.Hold();
        var head = cluster.Head();
        lab.Until(status => status.Workers.Count == 2);
        lab.Release();
        cluster.UntilBusy(first);
        first.Kill();
        cluster.UntilBusy(second);
        second.Kill();
        lab.Until(status => status is { Workers.Count: 0, LostWorkers: >= 2 } && status.DoneRuns < status.TotalRuns);

        cluster.Worker("--threads", "8").Exits(0).Says("The sweep is done");
        head.Exits(0).Says($"/{first.Id} is lost");
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void A_frozen_worker_loses_its_shards_and_works_again_when_it_wakes()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns.Replace("pause = 10", "pause = 20", StringComparison.Ordinal));
        var cluster = new TestCluster(lab);
        lab.Hold();
        var (head, frozen) = (cluster.Head("--threads", "1"), cluster.Worker().Says("Joined"));
        lab.Release();
        cluster.UntilBusy(frozen);
        frozen.Signal("STOP");
        head.Says($"/{frozen.Id} is lost");
        var done = lab.Until(status => status.Workers.Count == 1).DoneRuns;
        lab.Until(status => status.DoneRuns > done + 1);

        frozen.Signal("CONT");
        cluster.UntilBusy(frozen);
        cluster.Worker("--threads", "16");
        head.Exits(0);
        frozen.Exits(0);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void An_idle_worker_backs_up_a_straggler()
    {
        using var lab = new Lab(TestCluster.OneLongRun);
        var cluster = new TestCluster(lab, "lease-timeout = 1h", "backup-after = 1s");
        var (head, straggler) = (cluster.Head(), cluster.Worker());
        lab.Until(status => status.Leases.Count == 1);
        straggler.Signal("STOP");

        lab.Environment[PacedModel.HurryVariable] = "1";
        cluster.Worker().Exits(0);
        Assert.DoesNotContain("is lost", head.Exits(0).Errors);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void A_long_run_passes_from_worker_to_worker_through_checkpoints()
    {
        using var lab = new Lab(TestCluster.OneLongRun);
        lab.LogBeginnings();
        var cluster = new TestCluster(lab);
        var (head, killed) = (cluster.Head("--checkpoint-every", "300ms"), cluster.Worker());
        var progress = lab.Until(status => status.Progress > 0.1 && Directory.Exists(lab.Folder.State("checkpoints"))).Progress;
        killed.Kill();

        var preempted = cluster.Worker();
        lab.Until(status => status.Progress > progress + 0.15);
        preempted.Signal("TERM").Exits(3);
        head.Says($"/{preempted.Id} left");

        lab.Environment[PacedModel.HurryVariable] = "1";
        cluster.Worker().Exits(0);
        head.Exits(0);
        Assert.True(lab.Beginnings is [0, > 0 and var second, .., var last] && last > second, $"began at steps {string.Join(", ", lab.Beginnings)}");
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void A_shard_that_keeps_killing_workers_is_set_aside_and_reported()
    {
        using var lab = new Lab("model = paced, replicas = 1, steps = 20, parameters { label = [1, 2, 3, 4], pause = 10, kills_at = 2 }");
        var cluster = new TestCluster(lab, "max-crashes = 2");
        var head = cluster.Head();
        for (var deaths = 0; cluster.ServeUnlessDone(head) is not (0 or null); lab.Until(status => status.LostWorkers >= deaths))
            Assert.InRange(++deaths, 1, 3);
        head.Exits(1).Says("Failed: label = 2").Says("2 workers died");

        lab.Environment[PacedModel.MendedVariable] = "1";
        Assert.Contains("Done: 1 new run ", lab.Run().Exits(0).Output);
        lab.AssertEqualsUnbroken();
    }

    [SkippableFact]
    public void A_worker_comes_back_when_a_partition_heals()
    {
        using var network = new TestNetwork();
        using var lab = new Lab(TestCluster.ManyShortRuns);
        lab.Start("certs", "tls").Exits(0);
        var cluster = new TestCluster(lab) { Address = $"{TestNetwork.HeadHost}:7400", Common = ["--tls", "tls"] };
        var head = lab.StartUnder(network.OnHead, cluster.HeadArguments());
        var worker = lab.StartUnder(network.OnWorker, cluster.WorkerArguments("--threads", "2"));
        cluster.UntilBusy(worker);

        network.Cut();
        head.Says("is lost");
        worker.Says("Lost touch with the head");
        Assert.False(head.HasExited);
        network.Heal();

        head.Exits(0);
        worker.Exits(0);
        lab.AssertEqualsUnbroken("series");
    }
}
