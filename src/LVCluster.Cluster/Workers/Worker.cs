using Akka.Actor;

namespace LVCluster.Cluster;

internal enum EndReason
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
internal sealed record WorkerOutcome(EndReason Reason, string Detail = "");

/// <summary>Calls on a head until it is welcomed, and then carries the messages of a <see cref="HeadConnection"/>.</summary>
internal sealed class Worker : ReceiveActor, IWithTimers
{
    private readonly WorkerState state;
    private readonly ActorPath coordinator;
    private readonly ClusterSettings config;
    private readonly TaskCompletionSource<WorkerOutcome> outcome;
    private readonly Action<Address>? onWelcome;
    private readonly AwakeClock clock;
    private IActorRef? head;
    private HeadConnection? connection;
    private TimeSpan patience;

    public Worker(
        WorkerState state, ActorPath coordinator, ClusterSettings config,
        TaskCompletionSource<WorkerOutcome> outcome, Action<Address>? onWelcome)
    {
        (this.state, this.coordinator, this.config, this.outcome, this.onWelcome) = (state, coordinator, config, outcome, onWelcome);
        clock = new AwakeClock(config.Heartbeat);
        patience = config.LeaseTimeout < config.GiveUpAfter ? config.LeaseTimeout : config.GiveUpAfter;

        On<Tick>(_ => OnTick());
        On<Delivery>(_ => { });
        On<Welcome>(Join);
        On<Refusal>(refusal => End(EndReason.Refused, refusal.Reason));
        On<Leave>(_ =>
        {
            if (connection is null) End(EndReason.Left);
            else connection.Leave(clock.Now);
        });
        On<IFromHead>(message =>
        {
            if (Sender.Equals(head)) connection!.Hear(message, clock.Now);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>A head's own threads share its fate, and wait for it however long it takes.</summary>
    private bool IsLocal => coordinator.Address.HasLocalScope;

    /// <summary>Hand everything back, checkpointed, and end.</summary>
    public sealed record Leave;

    private sealed record Tick;

    private sealed record Delivery;

    protected override void PreStart()
    {
        var self = Self;
        state.OnDelivery = () => self.Tell(new Delivery());
        self.Tell(new Tick());
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), config.Heartbeat);
    }

    protected override void PostStop() => End(head is null ? EndReason.Unanswered : EndReason.HeadLost);

    private void On<T>(Action<T> handle) => Receive<T>(message =>
    {
        if (outcome.Task.IsCompleted) return;
        try
        {
            handle(message);
            if (outcome.Task.IsCompleted) return;
            connection?.Proceed(clock.Now);
            if (connection?.Ending is { } ending) End(ending);
        }
        catch (Exception failure)
        {
            outcome.TrySetException(failure);
        }
    });

    private void OnTick()
    {
        connection?.Tick();
        var silence = clock.Now - (connection?.LastHeard ?? TimeSpan.Zero);
        if (head is not null && silence <= config.RetryAfter) return;

        Context.ActorSelection(coordinator).Tell(state.Hello);
        if (IsLocal) return;
        if (state.SeesSweepDone) End(EndReason.SweepDone);
        else if (silence > patience) End(head is null ? EndReason.Unanswered : EndReason.HeadLost);
    }

    private void Join(Welcome welcome)
    {
        if (head is not null) return;
        var (self, sender) = (Self, Sender);
        (head, patience) = (sender, welcome.LeaseTimeout);
        connection = new HeadConnection(state, welcome, IsLocal, config, message => sender.Tell(message, self), clock.Now);
        onWelcome?.Invoke(head.Path.Address);
    }

    private void End(EndReason reason, string detail = "") => outcome.TrySetResult(new WorkerOutcome(reason, detail));
}

internal static class WorkerHosting
{
    /// <param name="onWelcome">Told the address of the head that answered.</param>
    public static (IActorRef Actor, Task<WorkerOutcome> Outcome) AddWorker(
        this ActorSystem system, WorkerState state, ActorPath coordinator, ClusterSettings config, Action<Address>? onWelcome = null)
    {
        var outcome = new TaskCompletionSource<WorkerOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
        return (system.ActorOf(Props.Create(() => new Worker(state, coordinator, config, outcome, onWelcome))), outcome.Task);
    }
}
