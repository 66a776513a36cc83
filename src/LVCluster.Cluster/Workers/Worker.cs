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

/// <summary>Calls on the heads until one welcomes it, and then carries the messages of a <see cref="HeadConnection"/>.</summary>
internal sealed class Worker : ReceiveActor, IWithTimers
{
    private readonly Workshop workshop;
    private readonly IReadOnlyList<ActorPath> heads;
    private readonly ClusterSettings rules;
    private readonly TaskCompletionSource<Farewell> farewell;
    private readonly Action<Address>? onWelcome;
    private readonly AwakeClock clock;
    private IActorRef? head;
    private HeadConnection? connection;
    private TimeSpan patience;

    public Worker(Workshop workshop, IReadOnlyList<ActorPath> heads, ClusterSettings rules, TaskCompletionSource<Farewell> farewell, Action<Address>? onWelcome)
    {
        (this.workshop, this.heads, this.rules, this.farewell, this.onWelcome) = (workshop, heads, rules, farewell, onWelcome);
        clock = new AwakeClock(rules.Heartbeat);
        patience = rules.LeaseTimeout < rules.GiveUpAfter ? rules.LeaseTimeout : rules.GiveUpAfter;

        On<Tick>(_ => OnTick());
        On<Delivery>(_ => { });
        On<Welcome>(Join);
        On<Refusal>(refusal => End(Parting.Refused, refusal.Reason));
        On<Leave>(_ =>
        {
            if (connection is null) End(Parting.Left);
            else connection.Leave(clock.Now);
        });
        On<IFromHead>(message =>
        {
            if (Sender.Equals(head)) connection!.Hear(message, clock.Now);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>A head's own threads share its fate, and wait for it however long it takes.</summary>
    private bool IsLocal => heads[0].Address.HasLocalScope;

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

    protected override void PostStop() => End(head is null ? Parting.Unanswered : Parting.HeadLost);

    private void On<T>(Action<T> handle) => Receive<T>(message =>
    {
        if (farewell.Task.IsCompleted) return;
        try
        {
            handle(message);
            if (farewell.Task.IsCompleted) return;
            connection?.Proceed(clock.Now);
            if (connection?.Ending is { } ending) End(ending);
        }
        catch (Exception failure)
        {
            farewell.TrySetException(failure);
        }
    });

    private void OnTick()
    {
        connection?.Tick();
        var silence = clock.Now - (connection?.LastHeard ?? TimeSpan.Zero);
        if (head is not null && silence <= rules.RetryAfter) return;

        // Calling on every head as soon as its own is quiet finds a restarted one or a standby well before the lease ends.
        foreach (var path in heads) Context.ActorSelection(path).Tell(workshop.Hello);

        // A head that starts along with its workers is up in a second or two, so ask more often at first.
        if (head is null && clock.Now < 5 * rules.Heartbeat) Timers.StartSingleTimer("sooner", new Tick(), rules.Heartbeat / 4);

        if (IsLocal) return;
        if (workshop.SeesSweepDone) End(Parting.SweepDone);
        else if (silence > patience) End(head is null ? Parting.Unanswered : Parting.HeadLost);
    }

    private void Join(Welcome welcome)
    {
        if (head is not null)
        {
            if (!Sender.Equals(head)) End(Parting.HeadLost);
            return;
        }
        var (self, sender) = (Self, Sender);
        (head, patience) = (sender, welcome.LeaseTimeout);
        workshop.Serve(welcome, rules.SharedFolder, IsLocal);
        connection = new HeadConnection(workshop, rules, message => sender.Tell(message, self), clock.Now);
        onWelcome?.Invoke(head.Path.Address);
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
