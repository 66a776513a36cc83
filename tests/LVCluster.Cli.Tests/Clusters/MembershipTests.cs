using System.Net;
using System.Net.Sockets;
using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

public sealed class MembershipTests
{
    [Fact]
    public void A_worker_without_a_head_gives_up_and_says_why()
    {
        using var lab = new Lab();
        var cluster = new TestCluster(lab);
        cluster.Worker("--give-up-after", "2s").Exits(1).Says($"No head answered at {cluster.Address} for 2 s");
    }

    [Fact]
    public void A_worker_with_another_build_of_the_model_or_none_is_refused_by_name()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        var rebuilt = File.ReadAllBytes(Lab.Plugin);
        // The name of a variable that its runs read, as the code spells it.
        var name = System.Text.Encoding.Unicode.GetBytes(PacedModel.HurryVariable);
        for (int at; (at = rebuilt.AsSpan().IndexOf(name)) >= 0;) rebuilt[at] ^= 1;
        File.WriteAllBytes(lab["rebuilt.dll"], rebuilt);

        var cluster = new TestCluster(lab);
        var head = cluster.Head();
        var (other, lacking) = (cluster.Worker("--plugin", "rebuilt.dll"), lab.Start("worker", "--join", cluster.Address));
        other.Exits(2).Says("its paced has lvcluster");
        lacking.Exits(2).Says("it has no model paced");
        head.Says($"/{other.Id} is refused");
        Assert.Equal(0, lab.Until(_ => true).Progress);

        head.Kill();
        lab.Start("run", Lab.SweepFile, "--out", Lab.Out, "--plugin", "rebuilt.dll").Exits(2).Says("other code or defaults of the model paced");
    }

    [Fact]
    public void A_worker_takes_no_shard_that_it_cannot_hold()
    {
        using var lab = new Lab("model = paced, replicas = 2, steps = 3, parameters.cells = [10, 1000000]");
        var cluster = new TestCluster(lab);
        var (head, small) = (cluster.Head(), cluster.Worker("--memory", "4M"));
        head.Says("Waiting for a larger worker");
        lab.Until(status => status.DoneRuns == 2);

        cluster.Worker().Exits(0);
        head.Exits(0);
        Assert.Equal(2, Duck.Scalar<long>($"SELECT sum(runs)::BIGINT FROM {Duck.Parts(lab, "timings")} WHERE worker LIKE '%/{small.Id}'"));
        lab.AssertEqualsUnbroken();
    }

    [Fact]
    public async Task Status_and_Prometheus_show_a_live_sweeps_workers_and_leases()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns.Replace("replicas = 8", "replicas = 800", StringComparison.Ordinal));
        var (cluster, metrics) = (new TestCluster(lab, "shard-time = 1s"), TestCluster.NewAddress());
        var (_, worker) = (cluster.Head("--metrics", metrics), cluster.Worker("--threads", "3"));
        cluster.UntilBusy(worker);

        var status = lab.Start("status", Lab.Out).Exits(0).Output;
        Assert.All([@"paced, running: \d+%, \d+ of 8,000 runs stored, [\d.]+ runs/s, .* left", $"listening on {cluster.Address}",
            $@"/{worker.Id}\s+3\s", @"\ns[0-9a-f]{16} "], line => Assert.Matches(line, status));

        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        var page = await client.GetStringAsync(new Uri($"http://{metrics}/metrics"));
        Assert.All([@"\nlvcluster_total_runs 8000\n", @"\nlvcluster_done_runs [1-9]", $@"lvcluster_worker_threads{{worker="".*/{worker.Id}""}} 3"],
            line => Assert.Matches(line, page));
    }

    [Fact]
    public void Nodes_with_a_foreign_certificate_or_none_are_refused_and_stop_nobody()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        Assert.All(["ours", "foreign"], name => lab.Start("certs", name).Exits(0));
        lab.Start("certs", "ours").Exits(2).Says("exists");
        var (cluster, workerAddress) = (new TestCluster(lab, "lease-timeout = 1h", "backup-after = 1s"), TestCluster.NewAddress());

        // A worker dials an impostor at its head's address.
        using var other = new Lab(TestCluster.ManyShortRuns);
        Lv Impostor(string address) => new TestCluster(other).Head("--listen", address, "--tls", lab["foreign"]).Says("Listening");
        var impostor = Impostor(cluster.Address);
        var worker = cluster.Worker("--tls", "ours", "--listen", workerAddress).Says("Looking for a head");
        worker.Says("was not signed by");
        impostor.Kill();
        Assert.DoesNotContain("joined", impostor.Errors);

        var head = cluster.Head("--tls", "ours");
        cluster.UntilBusy(worker);

        // An impostor listens at a dead worker's address.
        worker.Kill();
        Impostor(workerAddress);
        Lv[] strangers = [cluster.Worker("--tls", "foreign"), cluster.Worker()];
        using (var noise = new TcpClient())
        {
            noise.Connect(IPEndPoint.Parse(cluster.Address));
            noise.GetStream().Write(new byte[3000]);
        }
        Assert.All(strangers, stranger => Assert.DoesNotContain("Joined", stranger.Says("--tls").Errors));
        Assert.Single(lab.Until(_ => true).Workers);

        cluster.Worker("--tls", "ours", "--threads", "16").Exits(0);
        head.Exits(0);
        lab.AssertEqualsUnbroken("series");
    }
}
