using System.Net;
using System.Net.Sockets;

namespace LVCluster.Cli.Tests;

public sealed class AddressTests
{
    [SkippableFact]
    public void A_head_that_listens_on_its_own_name_is_found_although_it_has_another_interface()
    {
        using var network = new TestNetwork();
        network.AddDeadEndToHead();
        using var lab = new Lab(LimitTests.TwoRuns);
        lab.Start("certs", "tls").Exits(0);
        lab.Write("head.hosts", "127.0.1.1 node01\n");
        // The worker's first address for the name is one where no head is.
        lab.Write("worker.hosts", $"127.0.0.9 node01\n{TestNetwork.HeadHost} node01\n");
        var cluster = new TestCluster(lab) { Address = "node01:7400", Common = ["--tls", "tls"] };

        var head = lab.StartUnder([.. network.OnHead, .. Shell.InNamespacesAfter("hostname node01 && mount --bind head.hosts /etc/hosts")],
            cluster.HeadArguments());
        var worker = lab.StartUnder([.. network.OnWorker, .. Shell.InNamespacesAfter("mount --bind worker.hosts /etc/hosts")], cluster.WorkerArguments());
        worker.Exits(0).Says($"Joined the head at {TestNetwork.HeadHost}:7400");
        Assert.Contains("Done: 2 new runs", head.Exits(0).Says("Listening for workers on node01:7400 (every interface)").Output);
    }

    [Fact]
    public async Task A_worker_that_nobody_can_dial_works_through_a_tunnel()
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        var cluster = new TestCluster(lab);
        using var tunnel = new TcpListener(IPAddress.Loopback, 0);
        tunnel.Start();
        var head = cluster.Head("--advertise", $"{tunnel.LocalEndpoint}").Says($"known to them as {tunnel.LocalEndpoint}");
        Assert.Equal($"{tunnel.LocalEndpoint}", lab.Until(_ => true).Listen);

        // Nothing listens at the address that the worker gives out.
        var worker = cluster.Worker("--join", $"{tunnel.LocalEndpoint}", "--advertise", TestCluster.NewAddress());
        _ = ForwardAsync(tunnel, IPEndPoint.Parse(cluster.Address), []);
        await Task.Run(() => worker.Exits(0));
        Assert.Contains("Done: 2 new runs", head.Exits(0).Output);
    }

    [Fact]
    public async Task A_worker_whose_connection_is_reset_goes_on_long_before_its_lease_ends()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        var cluster = new TestCluster(lab, "lease-timeout = 1h");
        using var tunnel = new TcpListener(IPAddress.Loopback, 0);
        tunnel.Start();
        List<TcpClient> connections = [];
        var (head, worker) = (cluster.Head().Says("Listening"), cluster.Worker("--join", $"{tunnel.LocalEndpoint}", "--threads", "2"));
        _ = ForwardAsync(tunnel, IPEndPoint.Parse(cluster.Address), connections);
        await Task.Run(() =>
        {
            cluster.UntilBusy(worker);
            lock (connections) connections.ForEach(connection => connection.Dispose());
            worker.Exits(0).Says("Lost touch");
        });
        Assert.DoesNotContain("is lost", head.Exits(0).Errors);
        lab.AssertEqualsUnbroken("series");
    }

    [SkippableFact]
    public void A_head_on_every_interface_takes_workers_of_IPv4_and_IPv6()
    {
        using var network = new TestNetwork();
        using var lab = new Lab(TestCluster.ManyShortRuns);
        var cluster = new TestCluster(lab) { Address = "[::]:7400", Common = ["--insecure"] };
        lab.Run("--listen", "0.0.0.0:7400").Exits(2).Says("--tls");

        lab.Hold();
        lab.StartUnder(network.OnHead, cluster.HeadArguments());
        Lv[] workers =
        [
            lab.StartUnder(network.OnWorker, cluster.WorkerArguments("--join", $"{TestNetwork.HeadHost}:7400", "--listen", "0.0.0.0:7401")),
            lab.StartUnder(network.OnHead, cluster.WorkerArguments("--join", "::1:7400")),
        ];
        lab.Until(status => status.Workers.Count(worker => worker.DoneRuns + worker.Leases > 0) == workers.Length);
    }

    /// <summary>Ends, with an exception, when the listener is disposed.</summary>
    private static async Task ForwardAsync(TcpListener listener, IPEndPoint target, List<TcpClient> connections)
    {
        while (true)
        {
            var near = await listener.AcceptTcpClientAsync();
            lock (connections) connections.Add(near);
            _ = RelayAsync(near, target);
        }
    }

    private static async Task RelayAsync(TcpClient near, IPEndPoint target)
    {
        using var far = new TcpClient();
        using (near)
        {
            await far.ConnectAsync(target);
            await Task.WhenAny(near.GetStream().CopyToAsync(far.GetStream()), far.GetStream().CopyToAsync(near.GetStream()));
        }
    }
}
