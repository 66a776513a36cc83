using Akka.Actor;
using Akka.Persistence;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// Leads a sweep from its journal to its end: recover, reconcile, gather results, commit them, refine, close.
/// It leaves the workers to a <see cref="Dispatcher"/>, whose messages it carries in Coordinator.Workers.cs.
/// </summary>
internal sealed partial class Coordinator : ReceivePersistentActor, IWithTimers, IDisposable
{
    private readonly HeadOptions options;
    private readonly ClusterSettings rules;
    private readonly TaskCompletionSource<SweepStatus> outcome;
    private readonly Welcome terms;
    private readonly IActorRef storekeeper, checkpointKeeper, checkpointDeleter;
    private readonly HashSet<Part> journalled = [];
    private readonly AwakeClock clock;
    private readonly RateMeter rate = new();
    private readonly CancellationTokenSource stopping = new();

    // It exists from the end of the phase Opening.
    private Dispatcher dispatcher = null!;

    private Phase phase;
    private Tally tally;
    private TimeSpan phaseBegan;
    private long committedAtTally;
    private bool isShowing, isComplete;

    public Coordinator(HeadOptions options, Journal journal, string folderId, TaskCompletionSource<SweepStatus> outcome)
    {
        (this.options, rules, this.outcome) = (options, options.Settings, outcome);
        PersistenceId = $"sweep-{folderId}";
        clock = new AwakeClock(rules.Heartbeat);
        var sweepId = $"{PersistenceId}-{StableHash.Of(SweepWriter.Resolved(options.Sweep)):x16}";
        terms = new Welcome(sweepId, ShardCodec.Encode(options.Sweep.Settings), rules.CheckpointEvery, rules.LeaseTimeout, options.Folder.Root, Guid.NewGuid());

        var (files, stop) = (new CheckpointFiles(options.Folder, options.Sweep.Settings), stopping.Token);
        storekeeper = OnOwnThread(Props.Create(() => new Storekeeper(options, journal, terms, stop)), "storekeeper");
        checkpointKeeper = OnOwnThread(Props.Create(() => new CheckpointKeeper(files)), "checkpoint-keeper");
        checkpointDeleter = OnOwnThread(Props.Create(() => new CheckpointKeeper(files)), "checkpoint-deleter");

        Recover<PartsChanged>(change => change.ApplyTo(journalled));
        Recover<RecoveryCompleted>(_ => storekeeper.Tell(new Storekeeper.Open(journalled.ToHashSet())));

        On<Storekeeper.Opened>(Begin);
        On<Storekeeper.Written>(written => Record(written.Change, dispatcher.Commit));
        On<Storekeeper.Shown>(_ => isShowing = false);
        On<Storekeeper.Refined>(refined => Extend(refined.Extent));
        On<Storekeeper.Closed>(closed => Record(closed.Change, () => Enter(Phase.Parting)));
        On<Storekeeper.Failed>(failed => Abort(failed.Cause));
        On<StopSweep>(_ => BeginStopping());
        On<Tick>(_ => OnTick());
        ServeWorkers();
    }

    private enum Phase { Opening, Working, Refining, Closing, Parting, Ended }

    public override string PersistenceId { get; }

    public ITimerScheduler Timers { get; set; } = null!;

    private bool IsDone => phase == Phase.Parting && isComplete;

    /// <summary>Checkpoint, store what is finished, and end.</summary>
    public sealed record StopSweep;

    private sealed record Tick;

    public void Dispose() => stopping.Dispose();

    protected override void PostStop()
    {
        outcome.TrySetException(new JournalLostException("the coordinator stopped"));
        base.PostStop();
    }

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => Abort(new JournalLostException(reason.GetBaseException().Message));

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Abort(new JournalLostException(cause.GetBaseException().Message));

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => OnPersistFailure(cause, @event, sequenceNr);

    private static IActorRef OnOwnThread(Props props, string name) => Context.ActorOf(props.WithDispatcher("storekeeper-dispatcher"), name);

    private void On<T>(Action<T> handle) => Command<T>(message => Step(() => handle(message)));

    /// <summary>A restart would lose the leases silently, so any surprise ends the head, which can be run again.</summary>
    private void Step(Action act)
    {
        if (phase == Phase.Ended) return;
        try
        {
            act();
            Proceed();
        }
        catch (Exception failure)
        {
            Abort(failure);
        }
    }

    private void Record(PartsChanged change, Action then)
    {
        if (change.IsEmpty()) then();
        else PersistAsync(change, stored => Step(() =>
        {
            stored.ApplyTo(journalled);
            then();
        }));
    }

    private void Begin(Storekeeper.Opened opened) => Record(new PartsChanged(opened.Found.Adopted, opened.Found.Lost), () =>
    {
        dispatcher = new Dispatcher(options.Sweep.Settings, opened.Found.Ledger, rules, options.Listen?.ToString(), this);
        dispatcher.Work(opened.Extent, opened.Resumption, clock.Now);
        tally = opened.Tally;
        if (opened.Resumption.Shards is { Count: > 0 } resumed) options.Notify($"Resuming {Quantities.Count(resumed.Count, "shard")} from checkpoints.");
        Enter(Phase.Working);
        if (stopping.IsCancellationRequested) BeginStopping();
        GreetEarlyWorkers();
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, rules.Heartbeat);
    });

    /// <summary>Takes whatever step the state now calls for.</summary>
    private void Proceed()
    {
        if (phase == Phase.Parting && WorkersHaveParted())
        {
            var status = Status();
            status.Write(options.Folder);
            options.Show(status);
            Enter(Phase.Ended);
            outcome.TrySetResult(status);
        }
        if (phase != Phase.Working) return;

        var now = clock.Now;
        if (dispatcher.TakeDue(now) is { } sheaf) storekeeper.Tell(sheaf);
        if (dispatcher.Writing is not null || !dispatcher.IsOver(now)) return;

        var isExhausted = dispatcher.Schedule.IsExhausted;
        dispatcher.EndWork(now);
        if (isExhausted && options.Refine is not null)
        {
            Enter(Phase.Refining);
            storekeeper.Tell(new Storekeeper.Refine());
        }
        else Close(isExhausted);
    }

    /// <param name="extent">Null if a stop cut its planning short.</param>
    private void Extend(Extent? extent)
    {
        var before = tally.Total;
        if (extent is not null) (tally, committedAtTally) = (dispatcher.Harvest.Ledger.Count(extent), dispatcher.CommittedRuns);
        if (extent is null || tally.Total == before)
        {
            Close(complete: extent is not null);
            return;
        }
        options.Notify($"Refining with {Quantities.Count(tally.Total - before, "more run")}.");
        dispatcher.Work(extent, Resumption.None, clock.Now);
        Enter(Phase.Working);
    }

    private void Close(bool complete)
    {
        isComplete = complete;
        Enter(Phase.Closing);
        storekeeper.Tell(new Storekeeper.Close(dispatcher.Harvest.Ledger, complete));
    }

    private void BeginStopping()
    {
        stopping.Cancel();
        if (phase != Phase.Opening) dispatcher.BeginStopping(clock.Now);
    }

    private void Enter(Phase next)
    {
        (phase, phaseBegan) = (next, clock.Now);
        if (IsDone) AnnounceDone();
    }

    private void Abort(Exception cause)
    {
        phase = Phase.Ended;
        outcome.TrySetException(cause);
    }

    private void OnTick()
    {
        dispatcher.Tick(clock.Now);
        DownLongLost();
        var status = Status();
        options.Show(status);
        if (isShowing || phase >= Phase.Closing) return;
        isShowing = true;
        storekeeper.Tell(status);
    }

    private SweepStatus Status()
    {
        var (now, harvest, schedule, committedRuns) = (clock.Now, dispatcher.Harvest, dispatcher.Schedule, dispatcher.CommittedRuns);
        var done = tally.Done + committedRuns - committedAtTally;
        var progress = Math.Min(tally.Total, done + harvest.Entered - committedRuns + harvest.FailedRuns + schedule.RunsUnderWay);
        rate.Observe(now, progress);
        var state = phase < Phase.Parting ? SweepState.Running : !isComplete ? SweepState.Stopped : harvest.FailedRuns > 0 ? SweepState.Failed : SweepState.Done;
        return new SweepStatus(state, options.Sweep.Model.Name, tally.Total, done, harvest.FailedRuns)
        {
            OtherRuns = tally.Outside,
            NewRuns = committedRuns,
            Progress = progress / tally.Total,
            RunsPerSecond = rate.PerSecond,
            SecondsLeft = rate.PerSecond > 0 ? (tally.Total - progress) / rate.PerSecond : null,
            Head = Node.ProcessName,
            Listen = options.Listen?.ToString(),
            UpdatedAt = DateTime.UtcNow,
            LostWorkers = schedule.LostWorkers,
            Waiting = dispatcher.Waiting,
            Workers = [.. schedule.Crew.Values.Select(worker => worker.Status(now))],
            Leases = [.. schedule.Leases.Select(lease => lease.Status(now))],
            Failures = harvest.Failures,
        };
    }
}
