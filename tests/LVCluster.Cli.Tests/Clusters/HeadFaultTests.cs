namespace LVCluster.Cli.Tests;

public sealed class HeadFaultTests
{
    private const string Parameters = "?connect_timeout=20&application_name=my%20sweep&channel_binding=prefer&target_session_attrs=read-write";

    [Fact]
    public void Workers_find_a_head_that_was_killed_and_restarted_and_bring_back_what_it_had_not_stored()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        lab.LogBeginnings();
        var cluster = new TestCluster(lab, "commit-after-min = 1h", "commit-after-max = 1h");
        var (head, worker) = (cluster.Head(), cluster.Worker("--threads", "2"));
        lab.Until(status => status is { Progress: > 0.4, DoneRuns: 0 });
        head.Kill();

        cluster.Head().Exits(0);
        worker.Exits(0);
        Assert.InRange(lab.Beginnings.Count, 80, 100); // without the worker's copies, at least 32 more than 80
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void A_stopped_head_collects_its_workers_checkpoints_and_they_wait_for_the_next()
    {
        using var lab = new Lab(TestCluster.OneLongRun.Replace("steps = 200", "steps = 120", StringComparison.Ordinal));
        lab.LogBeginnings();
        var cluster = new TestCluster(lab);
        var (head, worker) = (cluster.Head(), cluster.Worker());
        lab.Until(status => status.Progress > 0.2);
        head.Signal("TERM").Exits(3);

        cluster.Head().Exits(0).Says("Resuming 1 shard");
        worker.Exits(0);
        Assert.True(lab.Beginnings is [0, >= 20], $"began at steps {string.Join(", ", lab.Beginnings)}");
        lab.AssertEqualsUnbroken("series");
    }

    [SkippableFact]
    public void The_sweep_outlives_a_restart_of_PostgreSQL_and_never_shows_the_password()
    {
        using var postgres = new TestPostgres();
        using var lab = new Lab(TestCluster.ManyShortRuns) { Environment = { ["LVCLUSTER_JOURNAL"] = postgres.Uri + Parameters } };
        var cluster = new TestCluster(lab);
        var (head, worker) = (cluster.Head(), cluster.Worker("--threads", "2"));
        cluster.UntilBusy(worker);
        var events = postgres.JournalEvents();

        postgres.Stop();
        head.Says("cannot be reached");
        postgres.Start();

        head.Exits(0);
        worker.Exits(0);
        Assert.InRange(events, 1, postgres.JournalEvents() - 1);
        Assert.False(File.Exists(lab.Folder.State("journal.db")));
        Assert.All(Directory.GetFiles(lab.Folder.Root, "*", SearchOption.AllDirectories).Select(File.ReadAllText)
            .Append(head.Errors + head.Output), text => Assert.DoesNotContain("s3cr", text));
        lab.AssertEqualsUnbroken("series");

        lab.Environment["LVCLUSTER_JOURNAL"] = postgres.UriWith("wr0ng");
        Assert.DoesNotContain("wr0ng", lab.Run().Exits(2).Says("Check the database, user and password").Errors);
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_standby_takes_over_when_the_head_dies_and_not_before(bool onPostgres)
    {
        using var postgres = onPostgres ? new TestPostgres() : null;
        using var lab = new Lab(TestCluster.ManyShortRuns);
        if (onPostgres) lab.Environment["LVCLUSTER_JOURNAL"] = postgres.Uri;
        var (cluster, spare) = (new TestCluster(lab), TestCluster.NewAddress());
        var head = cluster.Head().Says("Listening");
        // Where machines do not share file locks, the second head is kept out all the same.
        if (onPostgres) lab.Environment["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1";
        var standby = cluster.Head("--standby", "--listen", spare).Says("Standing by");
        cluster.Head("--listen", TestCluster.NewAddress()).Exits(2).Says("in use");

        var worker = cluster.Worker("--join", $"{cluster.Address},{spare}", "--threads", "2");
        cluster.UntilBusy(worker);
        Assert.DoesNotContain("Listening", standby.Errors);
        head.Kill();

        standby.Exits(0);
        worker.Exits(0).Says($"Joined the head at {spare}");
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    [Trait("Category", "Long")]
    public void Workers_leave_a_frozen_head_for_its_standby_although_it_still_accepts_connections()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        var (cluster, spare) = (new TestCluster(lab), TestCluster.NewAddress());
        var head = cluster.Head().Says("Listening");
        var standby = cluster.Head("--standby", "--listen", spare).Says("Standing by");
        var worker = cluster.Worker("--join", $"{cluster.Address},{spare}", "--threads", "2");
        cluster.UntilBusy(worker);
        head.Signal("STOP");

        worker.Says($"Joined the head at {spare}");
        head.Signal("CONT").Exits(1).Says("another took over");
        standby.Exits(0);
        lab.AssertEqualsUnbroken("series");
    }
}
