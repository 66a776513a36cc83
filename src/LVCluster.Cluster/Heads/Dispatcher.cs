using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Everything outside a <see cref="Dispatcher"/>: the actors of a head, or a simulation.</summary>
internal interface IHeadEnvironment
{
    void Send(Guid worker, IWireMessage message);

    /// <summary>A request of <see cref="CheckpointDisk"/>, or a worker's <see cref="Fetch"/>.</summary>
    void AskCheckpointDisk(object request);

    /// <summary>A worker has left or is lost.</summary>
    void Disconnect(Guid worker, bool isLost);

    void Notify(string notice);
}

/// <summary>
/// The head's side of the protocol in Messages.cs, with no actor, disk or clock of its own: it answers workers, gathers their
/// results, and says when those should be stored.
/// </summary>
internal sealed class Dispatcher
{
    /// <summary>Runs gathered before a part is written, however little time has passed.</summary>
    private const int MostPendingRuns = 25_000;

    /// <summary>Results wait for the disk up to the head's age over this, so that a long sweep writes few parts.</summary>
    private const int AgePerWait = 5;

    private const int MostDefinitionsAtOnce = 32, MostWarnings = 100;

    private readonly RunSettings settings;
    private readonly byte[][] settingsChunks;
    private readonly ClusterSettings config;
    private readonly IHeadEnvironment environment;
    private readonly Rebalancing rebalancing;
    private readonly Granting granting;
    private readonly WaitingNotices waitingNotices;
    private readonly ResultIntake resultIntake;
    private readonly HashSet<string> warnings = [];
    private IReadOnlyList<ulong> spentOnceWritten = [];
    private TimeSpan writingSince;
    private StopPatience? stopping;
    private long committedThrough, promptedForVersion, workersSaving;

    /// <param name="address">Where workers can join; null if none can.</param>
    public Dispatcher(RunSettings settings, Ledger ledger, ClusterSettings config, string? address, IHeadEnvironment environment)
    {
        (this.settings, this.config, this.environment) = (settings, config, environment);
        settingsChunks = [.. ShardCodec.Encode(settings).Chunk(Payload.ChunkBytes)];
        Received = new ReceivedResults(ledger);
        var index = new CheckpointIndex(delete: id => environment.AskCheckpointDisk(new CheckpointDisk.Delete(id)));
        Assignments = new Assignments(Received, index, config, environment.Notify);
        rebalancing = new Rebalancing(Assignments, config);
        var oversize = new OversizeCheckpoints(Assignments, rebalancing, config, expectsWorkers: address is not null, environment.Notify);
        granting = new Granting(Assignments, rebalancing, oversize, config);
        waitingNotices = new WaitingNotices(Assignments, config, address, environment.Notify);
        resultIntake = new ResultIntake(config, () => Received.Pending.Bytes + (Writing?.Bytes ?? 0), environment.Send);
        Checkpoints = new CheckpointIntake(
            config, environment.Send, environment.AskCheckpointDisk, onStored: upload => Assignments.NoteCheckpoint(upload.Subject));
    }

    public ReceivedResults Received { get; }

    public Assignments Assignments { get; }

    public CheckpointIntake Checkpoints { get; }

    /// <summary>The results that the disk has been given and has not yet confirmed.</summary>
    public PendingResults? Writing { get; private set; }

    public long CommittedRuns { get; private set; }

    public bool IsStopping => stopping is not null;

    public string? Waiting => IsWorking && !IsStopping ? waitingNotices.Reason : null;

    /// <summary>False while the ledger is being read elsewhere. Workers then keep their results, for the next round or the next head.</summary>
    private bool IsWorking => !resultIntake.Gate.IsShut;

    public void Work(Extent extent, Resumption resumption, TimeSpan now)
    {
        Assignments.Plan(extent, resumption, now);
        resultIntake.Gate.IsShut = false;
        resultIntake.Gate.Admit();
        RequestHeartbeats(Assignments.Workers.Values);
    }

    /// <summary>Takes on a worker that the head has admitted.</summary>
    public void Join(Hello hello, bool isLocal, Welcome welcome, TimeSpan now)
    {
        Assignments.Join(hello, isLocal, now);
        environment.Send(hello.Worker, welcome with { SettingsChunks = settingsChunks.Length });
        SendSettings(hello.Worker, 0);
    }

    public void BeginStopping(TimeSpan now)
    {
        stopping ??= new StopPatience(config.StopGrace, now);
        // A second copy's checkpoint would only take time from the others'.
        var spareCopies = Assignments.Workers.Values.SelectMany(worker => rebalancing.SpareCopies(worker, now)).ToList();
        spareCopies.ForEach(Assignments.Revoke);
        RequestHeartbeats(Assignments.Workers.Values);
    }

    /// <summary>Whether no more results are to be waited for.</summary>
    public bool IsOver(TimeSpan now)
    {
        if (Assignments.IsExhausted) return true;
        return stopping is not null && (Assignments.LeaseCount == 0 || stopping.HasRunOut(workersSaving + Checkpoints.StoredChunks, now));
    }

    /// <summary>Takes no more results, and says what a stop has had to leave unsaved.</summary>
    public void EndWork(TimeSpan now)
    {
        resultIntake.Gate.IsShut = true;
        var leases = Assignments.Leases.ToList();
        if (UnsavedOf(leases.Select(lease => lease.Progress)) is { } loss)
        {
            var grace = Quantities.Time(config.StopGrace.TotalSeconds);
            environment.Notify($"Warning: saving has stood still for {grace}. {loss} {UnsavedWork.Remedy}");
        }
        foreach (var lease in leases) Assignments.Release(lease, now);
    }

    /// <param name="message">From a connected worker.</param>
    public void Hear(IFromWorker message, TimeSpan now)
    {
        var worker = Assignments.Workers[message.Worker];
        worker.LastHeard = now;
        switch (message)
        {
            case Heartbeat heartbeat:
                Answer(worker, heartbeat, now);
                break;
            case Upload { Kind: UploadKind.Result } chunk:
                resultIntake.Take(chunk, payload => EnterResult(worker, chunk.Subject.Shard, payload, now), now);
                break;
            case Upload chunk:
                Checkpoints.Take(chunk, now);
                break;
            case Definition definition when IsWorking:
                Assignments.Adopt(worker, ShardCodec.DecodeShard(definition.Shard, settings), definition.Runs, now);
                break;
            case FetchSettings fetch:
                SendSettings(fetch.Worker, fetch.Index);
                break;
            case Fetch fetch:
                environment.AskCheckpointDisk(fetch);
                break;
        }
    }

    /// <summary>Called once a heartbeat.</summary>
    public void Tick(TimeSpan now)
    {
        foreach (var worker in Assignments.Overdue(now)) RemoveWorker(worker, isLost: true, now);
        resultIntake.Gate.DropSilent(now);
        Checkpoints.Gate.DropSilent(now);
        if (!IsWorking || IsStopping) return;

        Assignments.EndOvertaken();
        rebalancing.DivideLeased(now);
        var diskIsBehind = resultIntake.Gate.IsCrowded && Writing is not null && now - writingSince > config.RetryAfter;
        waitingNotices.Watch(diskIsBehind, now);
        PromptIdleWorkers();
    }

    /// <summary>The results that should be stored now, if any. <see cref="Commit"/> must follow.</summary>
    public PendingResults? TakeDue(TimeSpan now)
    {
        if (Writing is not null || Received.Pending.Results == 0 || !(IsDue(Received.Pending, now) || IsOver(now))) return null;
        (spentOnceWritten, writingSince) = (Assignments.TakeSpentCheckpoints(), now);
        return Writing = Received.Take();
    }

    public void Commit()
    {
        committedThrough = Writing!.Receipt;
        CommittedRuns += Writing.Runs.Count;
        foreach (var shard in spentOnceWritten) Assignments.Checkpoints.DeleteAll(shard);
        Writing = null;
        resultIntake.Gate.Admit();
    }

    private bool IsDue(PendingResults pending, TimeSpan now)
    {
        var isLarge = pending.Bytes >= config.HeadBufferBytes / 2 || pending.Runs.Count >= MostPendingRuns;
        if (isLarge || resultIntake.Gate.IsCrowded) return true;

        // A head that is stopping may be killed at any moment.
        var longestWait = IsStopping ? config.Heartbeat : config.CommitAfterMax;
        var waited = now - pending.OpenedAt;
        return waited >= longestWait || (waited >= config.CommitAfterMin && waited >= pending.OpenedAt / AgePerWait);
    }

    private void Answer(ConnectedWorker worker, Heartbeat heartbeat, TimeSpan now)
    {
        if (heartbeat.Saving != worker.Saving) (worker.Saving, workersSaving) = (heartbeat.Saving, workersSaving + 1);
        foreach (var warning in heartbeat.Warnings) Warn(worker, warning);
        foreach (var (checkpoint, reason) in heartbeat.Unusable)
        {
            if (!Assignments.Checkpoints.Delete(checkpoint)) continue;
            var hasEarlier = Assignments.Checkpoints.Furthest(checkpoint.Shard) is not null;
            environment.Notify(CheckpointIndex.FallbackNotice(checkpoint, reason, hasEarlier));
        }
        if (heartbeat.IsLeaving)
        {
            AcceptDeparture(worker, heartbeat, now);
            return;
        }

        var unknown = IsWorking ? Assignments.Hear(worker, heartbeat.Holdings, now) : [];
        var grants = IsWorking && !IsStopping ? granting.For(worker, heartbeat, now) : [];
        var shortened = worker.Leases.Values.Select(lease => lease.Work).Where(work => work.Needed < work.Shard.RunCount);
        List<Cut> cuts =
        [
            .. shortened.Select(work => new Cut(work.Shard.Id, work.Needed)),
            .. worker.Dropping.Select(shard => new Cut(shard, Runs: 0)),
        ];
        var reply = new HeartbeatReply(heartbeat.Sequence, IsStopping, grants, cuts, [.. unknown.Take(MostDefinitionsAtOnce)], committedThrough);
        environment.Send(heartbeat.Worker, reply with { Saving = Checkpoints.StoredChunks + CommittedRuns });
    }

    private void SendSettings(Guid worker, int first)
    {
        foreach (var (index, chunk) in settingsChunks.Index().Skip(first).Take(Fetch.Chunks)) environment.Send(worker, new SettingsChunk(index) { Data = chunk });
    }

    private void Warn(ConnectedWorker worker, string warning)
    {
        if (warnings.Count > MostWarnings || !warnings.Add(warning)) return;
        environment.Notify(worker.IsLocal ? warning : $"{warning} (worker {worker.Hello.Name})");
        if (warnings.Count > MostWarnings) environment.Notify("Further warnings of engines are shown only in the workers' own logs.");
    }

    private void AcceptDeparture(ConnectedWorker worker, Heartbeat heartbeat, TimeSpan now)
    {
        var loss = UnsavedOf(heartbeat.Holdings.Where(progress => worker.Leases.ContainsKey(progress.Shard)));
        if (IsWorking && !worker.IsLocal) environment.Notify($"Worker {worker.Hello.Name} left.{(loss is null ? "" : $" {loss}")}");
        RemoveWorker(worker, isLost: false, now);
        PromptIdleWorkers();
    }

    private string? UnsavedOf(IEnumerable<ShardProgress> shards) =>
        UnsavedWork.Describe(shards.Select(reached => (reached, Saved: Assignments.Checkpoints.RunsDone(reached.Shard))));

    private void RemoveWorker(ConnectedWorker worker, bool isLost, TimeSpan now)
    {
        Assignments.Remove(worker, isLost, now);
        resultIntake.Gate.Forget(worker.Hello.Worker);
        Checkpoints.Gate.Forget(worker.Hello.Worker);
        environment.Disconnect(worker.Hello.Worker, isLost);
    }

    /// <param name="leased">The shard that the worker was given, of which the result may be only the first runs.</param>
    private long EnterResult(ConnectedWorker worker, ulong leased, Payload payload, TimeSpan now)
    {
        var (result, failedBefore) = (ShardResult.Decode(payload, settings), Received.FailedRuns);
        var (receipt, runs) = Received.Enter(result, worker.Hello.Name, payload.Length, now);
        worker.DoneRuns += runs;
        Assignments.Complete(leased, now);
        rebalancing.NoteResult(result);
        if (failedBefore == 0 && Received.FailedRuns > 0) environment.Notify($"A run failed, and the rest go on. {Received.Failures[0].Error}");
        return receipt;
    }

    /// <summary>Tells idle workers at once of shards that have come back, and busy ones of shards that they should drop.</summary>
    private void PromptIdleWorkers()
    {
        if (promptedForVersion == Assignments.Queue.Version) return;
        promptedForVersion = Assignments.Queue.Version;
        RequestHeartbeats(Assignments.Workers.Values.Where(worker => worker.IdleThreads > 0 || worker.Dropping.Count > 0));
    }

    private void RequestHeartbeats(IEnumerable<ConnectedWorker> workers)
    {
        foreach (var worker in workers) environment.Send(worker.Hello.Worker, new HeartbeatRequest());
    }
}
