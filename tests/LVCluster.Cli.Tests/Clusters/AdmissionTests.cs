using System.Runtime.Versioning;
using LVCluster.Cluster;

namespace LVCluster.Cli.Tests;

/// <summary>Who may join a head, and what the others are told.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class AdmissionTests
{
    private const string TwoRuns = "model = exclusion, replicas = 2, steps = 5, parameters.size = 8";

    [SkippableFact]
    public void On_the_loopback_address_only_the_owners_workers_join()
    {
        using var lab = new Lab(TwoRuns);
        using var program = new ProgramCopy();
        Shell.Run("chmod", "777", lab.Root);
        var address = TestCluster.NewAddress();
        Lv As(int user, params string[] arguments) => lab.StartUnder([.. Shell.AsUser(user, 61_000), .. Shell.After("umask 002"), .. program.Instead], arguments);

        var head = As(61_001, "run", Lab.SweepFile, "--out", Lab.Out, "--threads", "0", "--listen", address).Says("Listening");
        Assert.Equal(Certificates.OwnerOnly, File.GetUnixFileMode(lab.Folder.State("tls/node.key")));
        As(61_002, "worker", "--join", address).Exits(2).Says("admits only workers that can read its secret");
        As(61_002, "worker", "--join", address, "--insecure").Says("admits only its owner's workers").Kill();
        Assert.DoesNotContain("joined", head.Errors);

        As(61_001, "worker", "--join", address).Exits(0);
        head.Exits(0);

        // A colleague's head has a secret of its own, which a copy takes to another machine.
        head = As(61_002, "run", Lab.SweepFile, "--out", Lab.Out, "--threads", "0", "--listen", address, "--set", "replicas=3").Says("Listening");
        Shell.Run("cp", "-r", lab.Folder.State("tls"), lab["copy"]);
        lab.Start("worker", "--join", address, "--tls", "copy").Exits(0);
        head.Exits(0);
    }

    [Fact]
    public void A_worker_does_not_serve_a_head_whose_secret_others_can_read()
    {
        using var lab = new Lab(TwoRuns);
        var cluster = new TestCluster(lab);
        cluster.Head().Says("Listening");
        File.SetUnixFileMode(lab.Folder.State("tls/node.key"), Certificates.OwnerOnly | UnixFileMode.OtherRead);
        cluster.Worker().Exits(2).Says("its secret");
    }

    [Theory]
    [InlineData("--tls=ours", "--tls=foreign", "was not signed by an authority in ca.pem")]
    [InlineData("--tls=ours", "--threads=1", "has --tls. Give that option here too")]
    [InlineData("--tls=ours", "--tls=both", "refuses this worker's certificate")]
    [InlineData("--insecure", "--tls=ours", "does not speak TLS")]
    public void A_worker_says_at_once_why_it_cannot_join(string ofHead, string ofWorker, string cause)
    {
        using var lab = new Lab(TwoRuns);
        foreach (var name in (string[])["ours", "foreign", "both"]) Certificates.Create(lab[name]);
        File.AppendAllText(lab["both/ca.pem"], File.ReadAllText(lab["ours/ca.pem"]));
        var cluster = new TestCluster(lab);
        cluster.Head(ofHead).Says("Listening");

        Assert.DoesNotContain("Joined", lab.Start("worker", "--join", cluster.Address, ofWorker).Says(cause).Errors);
    }

    [Fact]
    public void Settings_far_longer_than_a_frame_reach_a_worker()
    {
        using var lab = new Lab("""
            model = exclusion, parameters.size = 2, steps = 300000, replicas = 1, record = [correlation]
            correlation { at = { from = 1, to = 300000, step = 1 }, average = true }
            """);
        var cluster = new TestCluster(lab, "lease-timeout = 1m");
        var head = cluster.Head();
        cluster.Worker().Exits(0);
        Assert.Contains("Done: 1 new run", head.Exits(0).Output);
    }

    [Fact]
    public void Workers_with_the_same_address_both_stay()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        var cluster = new TestCluster(lab, "lease-timeout = 1m");
        Lv[] workers = [.. Enumerable.Range(0, 2).Select(_ => cluster.Worker("--advertise", "127.0.0.2:7401").Says("Looking"))];
        lab.Hold();
        var head = cluster.Head();
        lab.Until(status => status.Workers.Count(worker => worker.Leases > 0) == 2);
        lab.Release();

        lab.Until(status => status.Workers.Count(worker => worker.DoneRuns > 0) == 2);
        Assert.All(workers, worker => Assert.DoesNotContain("Lost touch", worker.Exits(0).Errors));
        head.Exits(0);
    }
}
