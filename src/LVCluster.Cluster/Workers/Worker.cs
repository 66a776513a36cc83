using Akka.Actor;

namespace LVCluster.Cluster;

internal enum Parting
{
    /// <summary>No head answered.</summary>
    Unanswered,

    /// <summary>The head fell silent, or no longer knows this worker.</summary>
    HeadLost,
    Refused,
    SweepDone,

    /// <summary>Asked to stop, it handed back what it could.</summary>
    Left,
}

/// <summary>How a worker's time with one head ended.</summary>
internal sealed record Farewell(Parting Parting, string Detail = "");

/// <summary>Pulls shards from one head for a workshop and streams progress, checkpoints and results back.</summary>
internal sealed class Worker : ReceiveActor, IWithTimers
{
    private readonly Workshop workshop;
    private readonly IReadOnlyList<ActorPath> heads;
    private readonly ClusterSettings rules;
    private readonly TaskCompletionSource<Farewell> farewell;
    private readonly Action<Address>? onWelcome;
    private readonly AwakeClock clock;
    private readonly Courier courier;
    private IActorRef? head;
    private TimeSpan patience, lastHeard;
    private TimeSpan? reportedAt, leavingSince;
    private long sequence;
    private bool hasNews;

    public Worker(Workshop workshop, IReadOnlyList<ActorPath> heads, ClusterSettings rules, TaskCompletionSource<Farewell> farewell, Action<Address>? onWelcome)
    {
        (this.workshop, this.heads, this.rules, this.farewell, this.onWelcome) = (workshop, heads, rules, farewell, onWelcome);
        clock = new AwakeClock(rules.Heartbeat);
        courier = new Courier(workshop, message => head.Tell(message), RetryAfter);
        patience = rules.LeaseTimeout < rules.GiveUpAfter ? rules.LeaseTimeout : rules.GiveUpAfter;

        On<Tick>(_ => OnTick());
        On<Delivery>(_ => hasNews = true);
        On<Leave>(_ => leavingSince ??= clock.Now);
        On<Welcome>(Join);
        On<Refusal>(refusal => End(Parting.Refused, refusal.Reason));
        FromHead<Stranger>(_ => End(Parting.HeadLost));
        FromHead<Orders>(Obey);
        FromHead<Fetched>(courier.Hear);
        FromHead<UploadReply>(reply =>
        {
            var wanted = workshop.Wanted;
            courier.Hear(reply);
            hasNews |= workshop.Wanted > wanted || workshop.IsEmpty;
        });
        FromHead<Nudge>(_ =>
        {
            courier.Wake();
            hasNews = true;
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeSpan RetryAfter => 3 * rules.Heartbeat;

    /// <summary>Hand everything back, checkpointed, and end.</summary>
    public sealed record Leave;

    private sealed record Tick;

    private sealed record Delivery;

    protected override void PreStart()
    {
        var self = Self;
        workshop.OnDelivery = () => self.Tell(new Delivery());
        self.Tell(new Tick());
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), rules.Heartbeat);
    }

    protected override void PostStop() => farewell.TrySetResult(new Farewell(head is null ? Parting.Unanswered : Parting.HeadLost));

    private void On<T>(Action<T> handle) => Receive<T>(message =>
    {
        if (farewell.Task.IsCompleted) return;
        try
        {
            workshop.Collect();
            handle(message);
            if (!farewell.Task.IsCompleted) Proceed();
        }
        catch (Exception failure)
        {
            farewell.TrySetException(failure);
        }
    });

    private void FromHead<T>(Action<T> handle) => On<T>(message =>
    {
        if (!Sender.Equals(head)) return;
        lastHeard = clock.Now;
        handle(message);
    });

    private void OnTick()
    {
        hasNews = true;
        courier.Wake();
        // Calling on every head as soon as its own is quiet finds a restarted one or a standby well before the lease ends.
        if (head is null || clock.Now - lastHeard > RetryAfter)
            foreach (var path in heads) Context.ActorSelection(path).Tell(workshop.Hello);

        // A head that starts along with its workers is up in a second or two, so ask more often at first.
        if (head is null && clock.Now < 5 * rules.Heartbeat) Timers.StartSingleTimer("sooner", new Tick(), rules.Heartbeat / 4);

        // A head's own threads share its fate, and wait for it however long it takes.
        if (heads[0].Address.HasGlobalScope && clock.Now - lastHeard > patience) End(head is null ? Parting.Unanswered : Parting.HeadLost);
    }

    private void Join(Welcome welcome)
    {
        if (head is not null)
        {
            if (!Sender.Equals(head)) End(Parting.HeadLost);
            return;
        }
        (head, patience, lastHeard, hasNews) = (Sender, welcome.LeaseTimeout, clock.Now, true);
        workshop.Serve(welcome);
        onWelcome?.Invoke(head.Path.Address);
    }

    private void Obey(Orders orders)
    {
        if (orders.Sequence != sequence) return;
        reportedAt = null;
        workshop.Committed(orders.CommittedThrough);
        foreach (var shard in orders.Drop) workshop.Drop(shard);
        foreach (var grant in orders.Grants) workshop.Take(grant);
        hasNews |= orders.Grants.Count > 0 && workshop.Wanted > 0;
        if (orders.Directive == Directive.Pause) workshop.PauseAll();
        if (orders.Directive == Directive.Finish) SayGoodbye(Parting.SweepDone);
    }

    private void Proceed()
    {
        var now = clock.Now;
        if (leavingSince is { } since)
        {
            workshop.PauseAll();
            if (head is null || workshop.IsEmpty || now - since > rules.StopGrace)
            {
                SayGoodbye(Parting.Left);
                return;
            }
        }
        if (head is null) return;

        courier.Drive(now);
        // One report at a time, so that none is made before the orders for the last have been carried out.
        if (!hasNews || now - reportedAt < RetryAfter) return;
        (hasNews, reportedAt) = (false, now);
        head.Tell(new Report(workshop.Hello.Worker, ++sequence, workshop.Holdings, leavingSince is null ? workshop.Wanted : 0, workshop.FreeBytes));
    }

    private void SayGoodbye(Parting parting)
    {
        head?.Tell(new Report(workshop.Hello.Worker, ++sequence, [], 0, 0, IsLeaving: true));
        End(parting);
    }

    private void End(Parting parting, string detail = "") => farewell.TrySetResult(new Farewell(parting, detail));
}

internal static class WorkerHosting
{
    /// <param name="onWelcome">Told the address of the head that answered.</param>
    public static (IActorRef Actor, Task<Farewell> Farewell) AddWorker(
        this ActorSystem system, Workshop workshop, IReadOnlyList<ActorPath> heads, ClusterSettings rules, Action<Address>? onWelcome = null)
    {
        var farewell = new TaskCompletionSource<Farewell>(TaskCreationOptions.RunContinuationsAsynchronously);
        return (system.ActorOf(Props.Create(() => new Worker(workshop, heads, rules, farewell, onWelcome))), farewell.Task);
    }
}
