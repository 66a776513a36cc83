using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

/// <summary>What outlives a head.</summary>
internal sealed class SimulatedFolder
{
    public HashSet<RunId> Runs { get; } = [];

    public Dictionary<CheckpointId, (Shard Shard, double Seconds)> Checkpoints { get; } = [];

    /// <summary>The same, for each checkpoint that has ever been made, since simulated chunks carry nothing.</summary>
    public Dictionary<CheckpointId, (Shard Shard, double Seconds)> Contents { get; } = [];
}

/// <summary>The real <see cref="Dispatcher"/>, with simulated disks and network in the place of the coordinator's actors.</summary>
internal sealed class SimulatedHead : IHeadEnvironment
{
    private const double ChunkSeconds = 0.0002, DerivedFileSeconds = 0.1;
    private const int MostCheckpointsAtOnce = 16;

    private readonly Simulator world;
    private readonly Dictionary<Guid, (SimulatedWorker Worker, int Connection)> contacts = [];
    private readonly Dictionary<IncomingUpload, Pipe> uploads = [];
    private readonly Pipe checkpointDisk;
    private readonly Ledger ledger = new([new RunSet()]);
    private readonly TimeSpan startedAt;
    private readonly long storedBefore;
    private readonly ResultFolder files;
    private readonly string signature = $"{Guid.NewGuid()}";
    private double frozenUntil;
    private bool hasFailed;

    public SimulatedHead(Simulator world)
    {
        (this.world, startedAt, checkpointDisk) = (world, world.Time.Now, new Pipe(world.Time));
        files = world.Disk?.TakeOver();
        foreach (var run in world.Folder.Runs) ledger.Add(run);
        storedBefore = world.Folder.Runs.Count;

        var (sweep, saved) = (world.Scenario.Sweep, world.Folder.Checkpoints);
        var resumption = Resumption.Of([.. saved.Select(entry => (entry.Key, entry.Value.Shard))], ledger, Extent.Of(sweep));
        foreach (var spent in resumption.Spent) saved.Remove(spent);
        Dispatcher = new Dispatcher(sweep.Settings, ledger, world.Scenario.Config, "head:7400", this);
        Dispatcher.Work(Extent.Of(sweep), resumption, Now);
        Tick();
    }

    public Dispatcher Dispatcher { get; }

    public bool IsAlive { get; set; } = true;

    public bool IsAtWork => IsAlive && world.Time.Seconds >= frozenUntil;

    private TimeSpan Now => world.Time.Now - startedAt;

    public void Stop() => Step(() => Dispatcher.BeginStopping(Now));

    public void Receive(SimulatedWorker from, int connection, IWireMessage message) => Step(() =>
    {
        if (message is Hello hello)
        {
            contacts[hello.Worker] = (from, connection);
            Dispatcher.Join(hello, from.IsLocal, world.Welcome, Now);
        }
        else if (message is IFromWorker sent && contacts.GetValueOrDefault(sent.Worker) == (from, connection)) Dispatcher.Hear(sent, Now);
        else if (message is not Heartbeat { IsLeaving: true }) from.Deliver(this, connection, new UnknownWorker());
    });

    public void Send(Guid worker, IWireMessage message)
    {
        if (contacts.TryGetValue(worker, out var contact)) contact.Worker.Deliver(this, contact.Connection, message);
    }

    public void Disconnect(Guid worker, bool isLost) => contacts.Remove(worker);

    public void Notify(string notice) => world.HeadSays(notice);

    public void AskCheckpointDisk(object request)
    {
        var (folder, scenario) = (world.Folder, world.Scenario);
        switch (request)
        {
            case CheckpointDisk.Append(var incoming, var chunks, var isLast):
                if (!uploads.TryGetValue(incoming, out var thread)) uploads[incoming] = thread = new Pipe(world.Time);
                if (isLast) uploads.Remove(incoming);
                var subject = incoming.Request.Subject;
                void Confirm() => Step(() =>
                {
                    if (isLast) folder.Checkpoints[subject] = folder.Contents[subject];
                    Dispatcher.Checkpoints.Hear(new CheckpointDisk.Appended(incoming, chunks.Count));
                });
                if (isLast) thread.Serve(scenario.SyncSeconds, () => Change(Writing($"checkpoints/{subject}"), Confirm));
                else thread.Serve(ChunkSeconds, Confirm);
                Simulator.Require(uploads.Count <= MostCheckpointsAtOnce, "the head takes too many checkpoints at once");
                break;
            case CheckpointDisk.Abandon(var incoming):
                uploads.Remove(incoming);
                break;
            case CheckpointDisk.Find(var claim):
                OnDisk(() => Dispatcher.Checkpoints.Hear(new CheckpointDisk.Found(claim, folder.Checkpoints.ContainsKey(claim.Subject))));
                break;
            case CheckpointDisk.Delete(var checkpoint):
                void Forget() => Step(() => folder.Checkpoints.Remove(checkpoint));
                checkpointDisk.Serve(ChunkSeconds, () => Change(disk => disk.Delete($"checkpoints/{checkpoint}"), Forget));
                break;
            case Fetch fetch:
                OnDisk(() => Serve(fetch));
                break;
        }
    }

    private void OnDisk(Action work) => checkpointDisk.Serve(ChunkSeconds, () => Step(work));

    private void Serve(Fetch fetch)
    {
        var chunks = world.Folder.Checkpoints.ContainsKey(fetch.Checkpoint) ? world.CheckpointPayload.Chunks : [];
        if (chunks.Count == 0) Send(fetch.Worker, new Fetched(fetch.Checkpoint, 0, 0));
        for (var index = fetch.Index; index < Math.Min(chunks.Count, fetch.Index + Fetch.Chunks); index++)
            Send(fetch.Worker, new Fetched(fetch.Checkpoint, index, chunks.Count) { Data = chunks[index] });
    }

    private void Tick() => Step(() =>
    {
        Dispatcher.Tick(Now);
        world.Time.After(world.Scenario.Config.Heartbeat.TotalSeconds, Tick);
    });

    /// <summary>As the coordinator does after each message.</summary>
    private void Step(Action act) => OnceAwake(() =>
    {
        if (!IsAlive) return;
        act();
        if (Dispatcher.TakeDue(Now) is { } pending) Store(pending);

        var awaitingDisk = (Dispatcher.Writing?.Runs.Count ?? 0) + Dispatcher.Received.Pending.Runs.Count;
        var counted = storedBefore + Dispatcher.CommittedRuns + awaitingDisk;
        Simulator.Require(counted == ledger.Tables[0].Count, "a run is counted twice, or not at all");
        if (Dispatcher.Writing is not null || !Dispatcher.IsOver(Now)) return;
        var isExhausted = Dispatcher.Assignments.IsExhausted;
        Dispatcher.EndWork(Now);
        IsAlive = false;
        if (isExhausted && files is not null) Analyse(0);
        else world.HeadEnded(this, isExhausted);
    });

    /// <summary>The part gets its name, and the journal confirms it one sync later. A head may die in between.</summary>
    private void Store(PendingResults pending) => world.Time.After(world.Scenario.SyncSeconds, () => Change(Writing($"runs/{Guid.NewGuid()}"), () => Step(() =>
    {
        foreach (var run in pending.Runs) Simulator.Require(world.Folder.Runs.Add(run.Id), "a run is stored twice");
        world.Time.After(world.Scenario.SyncSeconds, () => Step(Dispatcher.Commit));
    })));

    /// <summary>What the analysis does to the folder, a file at a time, and last the removal of all that it has not made.</summary>
    private void Analyse(int done)
    {
        Action<ResultFolder>[] steps =
        [
            Writing("points.parquet"), Writing("thresholds.parquet"), disk => DerivedFiles.ListFigures(disk, [$"figures/{signature}"]),
            Writing($"figures/{signature}"), Writing(DerivedFiles.Report), disk => DerivedFiles.Remove(disk, world.Scenario.Model, disk.Written),
            disk => DerivedFiles.NoteComplete(disk, signature),
        ];
        if (done == steps.Length) world.HeadEnded(this, isExhausted: true);
        else world.Time.After(DerivedFileSeconds, () => Change(steps[done], () => Analyse(done + 1)));
    }

    private Action<ResultFolder> Writing(string path) => disk => disk.WriteText(path, signature, sync: false);

    private void Change(Action<ResultFolder> change, Action then) => OnceAwake(() =>
    {
        if (hasFailed) return;
        if (world.Disk?.IsTimeToFreeze() == true)
        {
            frozenUntil = world.ReplaceHead();
            Change(change, then);
        }
        else if (world.Disk?.Try(files, change) ?? true) then();
        else (hasFailed, IsAlive) = (true, false);
    });

    private void OnceAwake(Action act)
    {
        if (world.Time.Seconds >= frozenUntil) act();
        else world.Time.At(TimeSpan.FromSeconds(frozenUntil) + TimeSpan.FromTicks(1), act);
    }
}
