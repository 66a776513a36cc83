using System.Diagnostics;
using System.Net;
using Akka.Actor;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A worker process. A node that has been downed can never rejoin a cluster, so each head gets a new actor system,
/// while the engines carry on.
/// </summary>
/// <param name="Heads">Every address at which the active head may be.</param>
/// <param name="Listen">Null for a free port on the interface that faces the head.</param>
internal sealed record WorkerNode(
    IReadOnlyList<NodeAddress> Heads, NodeAddress? Listen, Security Security, ClusterSettings Settings, Allocation Allocation)
{
    /// <summary>The address by which Akka's log calls this node, if not the one that it binds.</summary>
    public NodeAddress? Advertise { get; init; }

    private string Where => string.Join(" or ", Heads);

    private string Patience => Quantities.Time(Settings.GiveUpAfter.TotalSeconds);

    public async Task<WorkerOutcome> RunAsync(ModelCatalog models, Action<string> notify, CancellationToken stop)
    {
        foreach (var head in Heads) Security.Require(head, "--join");
        if (Listen is not null) Security.Require(Listen, "--listen");
        var listen = Listen?.Binding(Security);

        var (threads, memory) = (Quantities.Count(Allocation.Threads, "thread"), Quantities.Bytes(Allocation.MemoryBytes));
        notify($"Worker {Node.ProcessName} has {threads} and {memory}. Looking for a head at {Where} for up to {Patience}.");
        using var state = new WorkerState(Allocation, models, notify);
        var outcome = await ServeHeadsAsync(state, listen, notify, stop).ConfigureAwait(false);
        if (outcome.Reason != EndReason.SweepDone) state.SaveWithoutHead(Settings.StopGrace);
        return outcome;
    }

    private async Task<WorkerOutcome> ServeHeadsAsync(WorkerState state, IPEndPoint? listen, Action<string> notify, CancellationToken stop)
    {
        var (dialer, finder, hasHadHead) = (new HeadDialer(Settings), new HeadFinder(Security, Settings, notify), false);
        for (var alone = Stopwatch.StartNew(); !stop.IsCancellationRequested;)
        {
            var left = Settings.GiveUpAfter - alone.Elapsed;
            if (left <= TimeSpan.Zero) return new WorkerOutcome(EndReason.Unanswered, finder.LastObjection is { } why
                ? $"No head took this worker for {Patience}, so it gives up. {why}"
                : ReasonToGiveUp(hasHadHead));

            var settings = Settings with { GiveUpAfter = left };
            var outcome = await ServeOneHeadAsync(state, dialer, finder, listen, settings, notify, stop).ConfigureAwait(false);
            if (outcome.Reason == EndReason.Unanswered) continue;
            if (outcome.Reason != EndReason.HeadLost) return outcome;
            notify($"Lost touch with the head. Looking for one for up to {Patience}.");
            (hasHadHead, finder.LastObjection) = (true, null);
            alone.Restart();
        }
        return new WorkerOutcome(EndReason.Left);
    }

    private string ReasonToGiveUp(bool hasHadHead) => hasHadHead
        ? $"The head at {Where} has gone, and none came for {Patience}, so this worker gives up. Its sweep may be done or stopped: "
            + "see `lvcluster status`. --give-up-after sets the time."
        : $"No head answered at {Where} for {Patience}, so this worker gives up. "
            + "Check that `lvcluster run --listen` can be reached there, and that it is the same lvcluster. --give-up-after sets the time.";

    private async Task<WorkerOutcome> ServeOneHeadAsync(
        WorkerState state, HeadDialer dialer, HeadFinder finder, IPEndPoint? listen, ClusterSettings settings, Action<string> notify, CancellationToken stop)
    {
        var heads = Heads.SelectMany(head => head.ResolveAll()).Where(Security.Allows).ToList();
        var facing = heads.OrderBy(NodeAddress.IsLoopback).Select(NodeAddress.Facing).FirstOrDefault(address => address is not null);
        var security = facing is null ? null : await finder.SecurityForAsync(heads, settings.GiveUpAfter, stop).ConfigureAwait(false);
        if (security is null)
        {
            if (state.SeesSweepDone) return new WorkerOutcome(EndReason.SweepDone);
            await Task.Delay(settings.Heartbeat / 4, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return new WorkerOutcome(EndReason.Unanswered);
        }

        dialer.Endpoints = heads;
        var own = listen ?? facing!;
        var system = Node.Start(settings, security, own, "worker", knownAs: Node.UniqueName(Advertise ?? NodeAddress.Of(own)), dialer: dialer);
        using var unwelcomed = new CancellationTokenSource();
        var explaining = finder.ExplainAsync(heads, security, unwelcomed.Token);
        try
        {
            var (worker, outcome) = system.AddWorker(state, [Node.CoordinatorPath(security)], settings, head =>
            {
                unwelcomed.Cancel();
                Akka.Cluster.Cluster.Get(system).Join(head);
                notify($"Joined the head at {dialer.Connected}.");
            });
            using var leaving = stop.Register(() => worker.Tell(new Worker.Leave()));
            return await outcome.ConfigureAwait(false);
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
            await unwelcomed.CancelAsync().ConfigureAwait(false);
            await explaining.ConfigureAwait(false);
        }
    }
}
