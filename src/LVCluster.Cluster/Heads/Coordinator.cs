using Akka.Actor;
using Akka.Persistence;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// Leads a sweep from its journal to its end: recover, reconcile, gather results, commit them, refine, close.
/// Its dealings with workers are in Coordinator.Workers.cs.
/// </summary>
internal sealed partial class Coordinator : ReceivePersistentActor, IWithTimers
{
    /// <summary>Runs gathered before a part is written, however little time has passed.</summary>
    private const int LargestSheaf = 25_000;

    private readonly HeadOptions options;
    private readonly ClusterSettings rules;
    private readonly TaskCompletionSource<SweepStatus> outcome;
    private readonly IActorRef storekeeper;
    private readonly HashSet<Part> journalled = [];
    private readonly AwakeClock clock;
    private readonly RateMeter rate = new();
    private readonly Intake intake;

    // Both exist from the end of the phase Opening.
    private Harvest harvest = null!;
    private Schedule schedule = null!;

    private Phase phase;
    private Tally tally;
    private Sheaf? writing;
    private TimeSpan? stopAskedAt;
    private TimeSpan phaseBegan;
    private long committedThrough, committedRuns, committedAtTally, checkpointBytes;
    private bool isShowing, isComplete;

    public Coordinator(HeadOptions options, Journal journal, string folderId, TaskCompletionSource<SweepStatus> outcome)
    {
        (this.options, rules, this.outcome) = (options, options.Settings, outcome);
        PersistenceId = $"sweep-{folderId}";
        clock = new AwakeClock(rules.Heartbeat);
        intake = new Intake(rules.HeadBufferBytes);
        storekeeper = Context.ActorOf(Props.Create(() => new Storekeeper(options, journal)).WithDispatcher("storekeeper-dispatcher"), "storekeeper");

        Recover<PartsChanged>(change => change.ApplyTo(journalled));
        Recover<RecoveryCompleted>(_ => storekeeper.Tell(new Storekeeper.Open(journalled.ToHashSet())));

        On<Storekeeper.Opened>(Begin);
        On<Storekeeper.Written>(written => Record(written.Change, Commit));
        On<Storekeeper.Kept>(kept => MakeRoom(() => checkpointBytes -= kept.Bytes));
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

    /// <summary>Checkpoint, store what is finished, and end.</summary>
    public sealed record StopSweep;

    private sealed record Tick;

    protected override void PostStop()
    {
        outcome.TrySetException(new JournalLostException("the coordinator stopped"));
        base.PostStop();
    }

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => Abort(new JournalLostException(reason.GetBaseException().Message));

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Abort(new JournalLostException(cause.GetBaseException().Message));

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => OnPersistFailure(cause, @event, sequenceNr);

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
        harvest = new Harvest(opened.Found.Ledger);
        schedule = new Schedule(harvest, rules, options.Notify, expectsWorkers: options.Listen is not null);
        schedule.Plan(opened.Extent, opened.Resumable);
        tally = opened.Tally;
        if (opened.Resumable.Count > 0) options.Notify($"Resuming {Quantities.Count(opened.Resumable.Count, "shard")} from checkpoints.");
        Enter(Phase.Working);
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
        if (phase != Phase.Working || writing is not null) return;

        var now = clock.Now;
        var isExhausted = schedule.IsExhausted;
        var isOver = isExhausted || (stopAskedAt is { } asked && (!schedule.HasLeases || now - asked > rules.StopGrace));
        if (harvest.Open.Shards.Count > 0)
        {
            if (isOver || IsRipe(harvest.Open, now)) storekeeper.Tell(writing = harvest.Take());
        }
        else if (isExhausted && options.Refine is not null)
        {
            Enter(Phase.Refining);
            storekeeper.Tell(new Storekeeper.Refine());
        }
        else if (isOver) Close(isExhausted);
    }

    private bool IsRipe(Sheaf sheaf, TimeSpan now)
    {
        var wait = Math.Min(Math.Max((sheaf.OpenedAt / 5).Ticks, rules.CommitAfterMin.Ticks), rules.CommitAfterMax.Ticks);
        return intake.IsCrowded || sheaf.Bytes >= rules.HeadBufferBytes / 2 || sheaf.Runs.Count >= LargestSheaf || (now - sheaf.OpenedAt).Ticks >= wait;
    }

    private void Commit() => MakeRoom(() =>
    {
        committedThrough = writing!.Receipt;
        committedRuns += writing.Runs.Count;
        storekeeper.Tell(new Storekeeper.Discard(writing.Shards));
        writing = null;
    });

    private void Extend(Extent extent)
    {
        var before = tally.Total;
        (tally, committedAtTally) = (harvest.Ledger.Count(extent), committedRuns);
        if (tally.Total == before)
        {
            Close(complete: true);
            return;
        }
        options.Notify($"Refining with {Quantities.Count(tally.Total - before, "more run")}.");
        schedule.Plan(extent, []);
        Enter(Phase.Working);
    }

    private void Close(bool complete)
    {
        isComplete = complete;
        Enter(Phase.Closing);
        storekeeper.Tell(new Storekeeper.Close(harvest.Ledger));
    }

    private void BeginStopping()
    {
        stopAskedAt ??= clock.Now;
        Nudge(contacts.Keys);
    }

    private void Enter(Phase next)
    {
        (phase, phaseBegan) = (next, clock.Now);
        if (next is Phase.Working or Phase.Parting) Nudge(contacts.Keys);
    }

    private void Abort(Exception cause)
    {
        phase = Phase.Ended;
        outcome.TrySetException(cause);
    }

    private void OnTick()
    {
        ExpireLeases();
        var status = Status();
        options.Show(status);
        if (isShowing || phase >= Phase.Closing) return;
        isShowing = true;
        storekeeper.Tell(status);
    }

    private SweepStatus Status()
    {
        var now = clock.Now;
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
            Workers = [.. schedule.Crew.Values.Select(worker => worker.Status(now))],
            Leases = [.. schedule.Leases.Select(lease => lease.Status(now))],
            Failures = harvest.Failures,
        };
    }
}
