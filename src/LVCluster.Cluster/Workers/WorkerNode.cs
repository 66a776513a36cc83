using System.Diagnostics;
using System.Net;
using Akka.Actor;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A worker process. A node that has been downed can never rejoin a cluster, so each head gets a new actor system,
/// while the workshop carries on.
/// </summary>
/// <param name="Heads">Every address at which the active head may be.</param>
/// <param name="Listen">Null for a free port on the interface that faces the head.</param>
internal sealed record WorkerNode(IReadOnlyList<NodeAddress> Heads, NodeAddress? Listen, Security Security, ClusterSettings Settings, Allocation Allocation)
{
    public async Task<Farewell> RunAsync(ModelCatalog models, Action<string> notify, CancellationToken stop)
    {
        foreach (var head in Heads) Security.Demand(head, "--join");
        if (Listen is not null) Security.Demand(Listen, "--listen");
        var listen = Listen is null ? null : Listen.Resolve() ?? throw new BadInputException($"--listen: the name {Listen.Host} is unknown. Use a name or address of this machine.");

        var (where, giveUpAfter) = (string.Join(" or ", Heads), Quantities.Time(Settings.GiveUpAfter.TotalSeconds));
        notify($"Worker {Node.ProcessName} has {Quantities.Count(Allocation.Threads, "thread")} and {Quantities.Bytes(Allocation.MemoryBytes)}. Looking for a head at {where} for up to {giveUpAfter}.");
        using var workshop = new Workshop(Allocation, models, notify);
        for (var alone = Stopwatch.StartNew(); !stop.IsCancellationRequested;)
        {
            var left = Settings.GiveUpAfter - alone.Elapsed;
            if (left <= TimeSpan.Zero)
            {
                return new Farewell(Parting.Unanswered, $"No head answered at {where} for {giveUpAfter}, so this worker gives up. Check that `lvcluster run --listen` runs at that very address, "
                    + "and that both sides use --tls with the same certificates, or neither does. --give-up-after sets the time.");
            }

            var farewell = await ServeOneHeadAsync(workshop, listen, Settings with { GiveUpAfter = left }, notify, stop).ConfigureAwait(false);
            if (farewell.Parting is not (Parting.Unanswered or Parting.HeadLost)) return farewell;
            if (farewell.Parting != Parting.HeadLost) continue;
            notify($"Lost touch with the head. Looking for one for up to {giveUpAfter}.");
            alone.Restart();
        }
        return new Farewell(Parting.Left);
    }

    private async Task<Farewell> ServeOneHeadAsync(Workshop workshop, IPEndPoint? listen, ClusterSettings settings, Action<string> notify, CancellationToken stop)
    {
        var heads = Heads.Select(head => head.Resolve()).OfType<IPEndPoint>().ToList();
        var own = listen ?? heads.OrderBy(head => IPAddress.IsLoopback(head.Address)).Select(NodeAddress.Facing).FirstOrDefault(address => address is not null);
        if (heads.Count == 0 || own is null)
        {
            await Task.Delay(settings.Heartbeat, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return new Farewell(Parting.Unanswered);
        }

        var system = Node.Start(settings, Security, own, "worker");
        try
        {
            var (worker, farewell) = system.AddWorker(workshop, [.. heads.Select(head => Node.CoordinatorAt(head, Security))], settings, head =>
            {
                Akka.Cluster.Cluster.Get(system).Join(head);
                notify($"Joined the head at {head.Host}:{head.Port}.");
            });
            using var leaving = stop.Register(() => worker.Tell(new Worker.Leave()));
            return await farewell.ConfigureAwait(false);
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }
}
