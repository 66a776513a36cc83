using System.Diagnostics;
using System.Net;
using Akka.Actor;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A worker process. A node that has been downed can never rejoin a cluster, so each connection gets a new actor system,
/// while the engines carry on.
/// </summary>
/// <param name="Heads">Every address at which the active head may be.</param>
/// <param name="Listen">Null for a free port on the interface that faces the head.</param>
internal sealed record WorkerNode(
    IReadOnlyList<NodeAddress> Heads, NodeAddress? Listen, Security Security, ClusterSettings Settings, Allocation Allocation)
{
    private static readonly TimeSpan LongestWatch = TimeSpan.FromSeconds(30);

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
        var (finder, hasHadHead) = (new HeadFinder(Security, Settings, notify), false);
        for (var alone = Stopwatch.StartNew(); !stop.IsCancellationRequested;)
        {
            var left = Settings.GiveUpAfter - alone.Elapsed;
            if (left <= TimeSpan.Zero) return new WorkerOutcome(EndReason.Unanswered, ReasonToGiveUp(hasHadHead, finder.LastObjection));

            // Names are looked up again after each wait, since a container's can change.
            var (heads, patience) = (Heads.SelectMany(head => head.ResolveAll()).Where(Security.Allows).ToList(), left < LongestWatch ? left : LongestWatch);
            var found = heads.Count == 0 ? null : await finder.FindAsync(heads, patience, () => state.SeesSweepDone, stop).ConfigureAwait(false);
            var outcome = found is null
                ? new WorkerOutcome(state.SeesSweepDone ? EndReason.SweepDone : EndReason.Unanswered)
                : await ServeOneHeadAsync(state, found, listen, Settings with { GiveUpAfter = left }, notify, stop).ConfigureAwait(false);
            finder.IsWary = found is not null && outcome.Reason == EndReason.Unanswered;
            if (outcome.Reason == EndReason.Unanswered)
            {
                await Task.Delay(finder.Pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                continue;
            }
            if (outcome.Reason != EndReason.HeadLost) return outcome;
            notify($"Lost touch with the head. Looking for one for up to {Patience}.");
            (hasHadHead, finder.LastObjection) = (true, null);
            alone.Restart();
        }
        return new WorkerOutcome(EndReason.Left);
    }

    private string ReasonToGiveUp(bool hasHadHead, string? objection) => objection is not null
        ? $"No head took this worker for {Patience}, so it gives up. {objection}"
        : hasHadHead
        ? $"The head at {Where} has gone, and none came for {Patience}, so this worker gives up. Its sweep may be done or stopped: "
            + "see `lvcluster status`. --give-up-after sets the time."
        : $"No head answered at {Where} for {Patience}, so this worker gives up. "
            + "Check that `lvcluster run --listen` can be reached there, and that it is the same lvcluster. --give-up-after sets the time.";

    private async Task<WorkerOutcome> ServeOneHeadAsync(
        WorkerState state, FoundHead head, IPEndPoint? listen, ClusterSettings settings, Action<string> notify, CancellationToken stop)
    {
        if ((listen ?? NodeAddress.Facing(head.Endpoint)) is not { } own) return new WorkerOutcome(EndReason.Unanswered);
        var dialer = new HeadDialer(head.Endpoint, settings);
        var system = Node.Start(settings, head.Security, own, "worker", knownAs: Node.UniqueName(Advertise ?? NodeAddress.Of(own)), dialer: dialer);
        try
        {
            var (worker, outcome) = system.AddWorker(state, Node.CoordinatorPath(head.Security), settings, address =>
            {
                Akka.Cluster.Cluster.Get(system).Join(address);
                notify($"Joined the head at {head.Endpoint}.");
            });
            using var leaving = stop.Register(() => worker.Tell(new Worker.Leave()));
            // Behind all that the head has said, the last of which may be that the sweep is done.
            if (await Task.WhenAny(outcome, dialer.Spent).ConfigureAwait(false) != outcome) worker.Tell(PoisonPill.Instance);
            return await outcome.ConfigureAwait(false);
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }
}
