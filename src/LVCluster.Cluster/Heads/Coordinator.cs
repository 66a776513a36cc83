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
    private readonly ClusterSettings config;
    private readonly TaskCompletionSource<SweepStatus> outcome;
    private readonly Welcome welcome;
    private readonly IActorRef resultStore, checkpointStore, checkpointDeleter;
    private readonly IActorRef? refiner;
    private readonly HashSet<Part> journalled = [];
    private readonly AwakeClock clock;
    private readonly RateMeter rate = new();
    private readonly CancellationTokenSource stopping = new();

    // These are set during the phase Opening.
    private Reconciliation found = null!;
    private Dispatcher dispatcher = null!;

    private Phase phase;
    private RunCounts counts;
    private SearchStatus? search;
    private double furthest;
    private TimeSpan phaseBegan;
    private long committedWhenCounted;
    private bool isWritingStatus, isComplete;

    public Coordinator(HeadOptions options, Journal journal, string folderId, TaskCompletionSource<SweepStatus> outcome)
    {
        (this.options, config, this.outcome) = (options, options.Settings, outcome);
        PersistenceId = $"sweep-{folderId}";
        clock = new AwakeClock(config.Heartbeat);
        var sweepId = $"{PersistenceId}-{StableHash.Of(SweepWriter.Resolved(options.Sweep)):x16}";
        welcome = new Welcome(sweepId, SettingsChunks: 0, config.CheckpointEvery, config.LeaseTimeout, options.Folder.Root, Token: Guid.NewGuid());

        var (files, stop) = (new CheckpointFiles(options.Folder, options.Sweep.Settings), stopping.Token);
        resultStore = OnOwnThread(Props.Create(() => new ResultStore(options, journal, welcome, stop)), "result-store");
        checkpointStore = OnOwnThread(Props.Create(() => new CheckpointStore(files)), "checkpoint-store");
        checkpointDeleter = OnOwnThread(Props.Create(() => new CheckpointStore(files)), "checkpoint-deleter");
        if (options.Refinement is { } planner) refiner = OnOwnThread(Props.Create(() => new Refiner(planner, stop)), "refiner");

        Recover<PartsChanged>(change => change.ApplyTo(journalled));
        Recover<RecoveryCompleted>(_ => resultStore.Tell(new ResultStore.Open(journalled.ToHashSet())));

        On<ResultStore.Opened>(opened => PlanFirstRound(opened.Found));
        On<ResultStore.Surveyed>(Begin);
        On<ResultStore.Fetched>(fetched => Record(new PartsChanged([.. fetched.Parts.Select(entry => entry.Part)], Removed: []), () => Extend(fetched)));
        On<ResultStore.Written>(written => Record(written.Change, dispatcher.Commit));
        On<ResultStore.StatusWritten>(_ => isWritingStatus = false);
        On<ResultStore.Closed>(closed => Record(closed.Change, () => Enter(Phase.AwaitingWorkers)));
        On<Refiner.Planned>(planned => OnPlanned(planned.Extent));
        On<Failed>(failed => Abort(failed.Cause));
        On<StopSweep>(_ => BeginStopping());
        On<Tick>(_ => OnTick());
        ServeWorkers();
    }

    private enum Phase { Opening, Working, Refining, Closing, AwaitingWorkers, Ended }

    public override string PersistenceId { get; }

    public ITimerScheduler Timers { get; set; } = null!;

    private bool IsDone => phase == Phase.AwaitingWorkers && isComplete;

    /// <summary>Checkpoint, store what is finished, and end.</summary>
    public sealed record StopSweep;

    public sealed record Failed(Exception Cause);

    private sealed record Tick;

    public void Dispose() => stopping.Dispose();

    protected override void PostStop()
    {
        outcome.TrySetException(new JournalLostException("the coordinator stopped"));
        base.PostStop();
    }

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => LoseJournal(reason);

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => LoseJournal(cause);

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => LoseJournal(cause);

    private void LoseJournal(Exception cause) => Abort(new JournalLostException(cause));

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

    private void PlanFirstRound(Reconciliation reconciled)
    {
        found = reconciled;
        if (refiner is null) OnPlanned(Extent.Of(options.Sweep));
        else refiner.Tell(new Refiner.Plan());
    }

    /// <param name="extent">Null if a stop cut its planning short.</param>
    private void OnPlanned(Extent? extent)
    {
        if (extent is not null) resultStore.Tell(phase == Phase.Opening ? new ResultStore.Survey(found, journalled.ToHashSet(), extent) : new ResultStore.Fetch(extent));
        else if (phase == Phase.Opening) Abort(new OperationCanceledException(stopping.Token));
        else Close(complete: false);
    }

    private void Begin(ResultStore.Surveyed survey) => Record(new PartsChanged(survey.Found.Adopted, survey.Found.Lost), () =>
    {
        dispatcher = new Dispatcher(options.Sweep.Settings, survey.Found.Ledger, config, options.Listen?.ToString(), this);
        dispatcher.Work(survey.Extent, survey.Resumption, clock.Now);
        (counts, search) = (survey.Counts, survey.Extent.Search);
        if (survey.Resumption.Shards is { Count: > 0 } resumed)
            options.Inform($"Resuming {Quantities.Count(resumed.Count, "shard")} from checkpoints.");
        Enter(Phase.Working);
        if (stopping.IsCancellationRequested) BeginStopping();
        AnswerEarlyHellos();
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, config.Heartbeat);
    });

    /// <summary>Takes whatever step the state now calls for.</summary>
    private void Proceed()
    {
        if (phase == Phase.AwaitingWorkers && WorkersHaveLeft())
        {
            var status = Status();
            status.Write(options.Folder);
            options.Show(status);
            Enter(Phase.Ended);
            outcome.TrySetResult(status);
        }
        if (phase != Phase.Working) return;

        var now = clock.Now;
        if (dispatcher.TakeDue(now) is { } pending) resultStore.Tell(pending);
        if (dispatcher.Writing is not null || !dispatcher.IsOver(now)) return;

        var isExhausted = dispatcher.Assignments.IsExhausted;
        dispatcher.EndWork(now);
        if (isExhausted && refiner is not null)
        {
            Enter(Phase.Refining);
            refiner.Tell(new Refiner.Plan());
        }
        else Close(isExhausted);
    }

    private void Extend(ResultStore.Fetched fetched)
    {
        var (extent, ledger, before) = (fetched.Extent, dispatcher.Received.Ledger, counts.Total);
        foreach (var (directory, table) in Part.DirectoriesOf(options.Sweep.Settings).Zip(ledger.Tables))
            foreach (var run in fetched.Parts.Where(entry => entry.Part.Directory() == directory).SelectMany(entry => entry.Runs)) table.Add(run);
        foreach (var errand in fetched.Parts.Where(entry => ErrandTables.Names.Contains(entry.Part.Directory())).SelectMany(entry => entry.Runs)) ledger.Add(errand);
        (counts, committedWhenCounted, search) = (ledger.Count(extent) with { Outside = fetched.EarlierRuns }, dispatcher.CommittedRuns, extent.Search);
        if (counts.Total == before)
        {
            Close(complete: true);
            return;
        }
        // The many short rounds of a search for the infinite lattice show in its status.
        if (options.Sweep.Threshold?.Extrapolation is null) options.Inform($"Refining with {Quantities.Count(counts.Total - before, "more run")}.");
        dispatcher.Work(extent, Resumption.None, clock.Now);
        Enter(Phase.Working);
    }

    private void Close(bool complete)
    {
        isComplete = complete;
        Enter(Phase.Closing);
        resultStore.Tell(new ResultStore.Close(dispatcher.Received.Ledger, complete));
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
        if (isWritingStatus || phase >= Phase.Closing) return;
        isWritingStatus = true;
        resultStore.Tell(status);
    }

    private SweepState State()
    {
        if (phase < Phase.AwaitingWorkers) return SweepState.Running;
        if (!isComplete) return SweepState.Stopped;
        return dispatcher.Received.FailedRuns > 0 ? SweepState.Failed : SweepState.Done;
    }

    private SweepStatus Status()
    {
        var (now, received, assignments) = (clock.Now, dispatcher.Received, dispatcher.Assignments);
        var done = counts.Done + dispatcher.CommittedRuns - committedWhenCounted;
        var awaitingDisk = received.Entered - dispatcher.CommittedRuns;
        var progress = Math.Min(counts.Total, done + awaitingDisk + received.FailedRuns + assignments.RunsUnderWay);
        rate.Observe(now, progress);
        furthest = search is null || IsDone ? progress / counts.Total : Math.Max(furthest, search.Share * progress / counts.Total);
        return new SweepStatus(State(), options.Sweep.Model.Name, counts.Total, done, received.FailedRuns)
        {
            OtherRuns = counts.Outside,
            NewRuns = dispatcher.CommittedRuns,
            Progress = furthest,
            Search = search,
            RunsPerSecond = rate.PerSecond,
            SecondsLeft = rate.PerSecond > 0 && search is null ? (counts.Total - progress) / rate.PerSecond : null,
            Head = Node.ProcessName,
            Listen = options.Listen?.ToString(),
            UpdatedAt = DateTime.UtcNow,
            LostWorkers = assignments.LostWorkers,
            Waiting = dispatcher.Waiting,
            Workers = [.. assignments.Workers.Values.Select(worker => worker.Status(now))],
            Leases = [.. assignments.Leases.Select(lease => lease.Status(now))],
            Failures = received.Failures,
        };
    }
}
