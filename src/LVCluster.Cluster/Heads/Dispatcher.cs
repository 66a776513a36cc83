using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Everything outside a <see cref="Dispatcher"/>: the actors of a head, or a simulation.</summary>
internal interface IHeadSurroundings
{
    void Send(Guid worker, IWireMessage message);

    /// <summary>A request of <see cref="CheckpointDisk"/>, or a worker's <see cref="Fetch"/>.</summary>
    void AskCheckpointDisk(object request);

    /// <summary>A worker is no longer one of the crew.</summary>
    void Part(Guid worker, bool isLost);

    void Notify(string notice);
}

/// <summary>
/// The head's side of the protocol in Messages.cs, with no actor, disk or clock of its own: it answers workers, gathers their
/// results, and says when those should be stored.
/// </summary>
internal sealed class Dispatcher
{
    /// <summary>Runs gathered before a part is written, however little time has passed.</summary>
    private const int LargestSheaf = 25_000;

    private const int MostDefinitionsAtOnce = 32, MostWarnings = 100;

    private readonly RunSettings settings;
    private readonly ClusterSettings rules;
    private readonly IHeadSurroundings outside;
    private readonly Rebalancing rebalancing;
    private readonly Granting granting;
    private readonly Standstill standstill;
    private readonly ResultIntake results;
    private readonly HashSet<string> warnings = [];
    private IReadOnlyList<ulong> spentOnceWritten = [];
    private TimeSpan writingSince;
    private long committedThrough, nudgedForVersion;

    /// <param name="address">Where workers can join; null if none can.</param>
    public Dispatcher(RunSettings settings, Ledger ledger, ClusterSettings rules, string? address, IHeadSurroundings outside)
    {
        (this.settings, this.rules, this.outside) = (settings, rules, outside);
        Harvest = new Harvest(ledger);
        Schedule = new Schedule(Harvest, new CheckpointIndex(id => outside.AskCheckpointDisk(new CheckpointDisk.Delete(id))), rules, outside.Notify);
        rebalancing = new Rebalancing(Schedule, rules);
        granting = new Granting(Schedule, rebalancing, new StandIns(Schedule, rebalancing, rules, expectsWorkers: address is not null, outside.Notify), rules);
        standstill = new Standstill(Schedule, rules, address, outside.Notify);
        results = new ResultIntake(rules, () => Harvest.Open.Bytes + (Writing?.Bytes ?? 0), outside.Send);
        Checkpoints = new CheckpointIntake(rules, outside.Send, outside.AskCheckpointDisk, upload => Schedule.NoteCheckpoint(upload.Subject));
    }

    public Harvest Harvest { get; }

    public Schedule Schedule { get; }

    public CheckpointIntake Checkpoints { get; }

    /// <summary>The results that the disk has been given and has not yet confirmed.</summary>
    public Sheaf? Writing { get; private set; }

    public long CommittedRuns { get; private set; }

    public TimeSpan? StoppingSince { get; private set; }

    public string? Waiting => IsWorking && StoppingSince is null ? standstill.Reason : null;

    /// <summary>False while the ledger is being read elsewhere. Workers then keep their results, for the next round or the next head.</summary>
    private bool IsWorking => !results.Gate.IsShut;

    public void Work(Extent extent, Resumption resumption, TimeSpan now)
    {
        Schedule.Plan(extent, resumption, now);
        results.Gate.IsShut = false;
        results.Gate.Admit();
        Nudge(Schedule.Crew.Values);
    }

    public void BeginStopping(TimeSpan now)
    {
        StoppingSince ??= now;
        // A second copy's checkpoint would only take time from the others'.
        foreach (var copy in Schedule.Crew.Values.SelectMany(worker => rebalancing.SpareCopies(worker, now)).ToList()) Schedule.Revoke(copy);
        Nudge(Schedule.Crew.Values);
    }

    /// <summary>Whether no more results are to be waited for.</summary>
    public bool IsOver(TimeSpan now) => Schedule.IsExhausted || (StoppingSince is { } since && (Schedule.LeaseCount == 0 || now - since > rules.StopGrace));

    /// <summary>Takes no more results, and says what a stop has had to leave unsaved.</summary>
    public void EndWork(TimeSpan now)
    {
        results.Gate.IsShut = true;
        var leases = Schedule.Leases.ToList();
        if (Unsaved.Describe(leases.Select(lease => (lease.Holding, Schedule.Checkpoints.RunsDone(lease.Work.Shard.Id)))) is { } loss)
            outside.Notify($"Warning: the {Quantities.Time(rules.StopGrace.TotalSeconds)} for stopping have passed. {loss} {Unsaved.Remedy}");
        foreach (var lease in leases) Schedule.Release(lease, now);
    }

    /// <param name="message">From one of the crew.</param>
    public void Hear(IFromWorker message, TimeSpan now)
    {
        var worker = Schedule.Crew[message.Worker];
        worker.LastHeard = now;
        switch (message)
        {
            case Report report:
                Answer(worker, report, now);
                break;
            case Upload { Kind: UploadKind.Result } chunk:
                results.Take(chunk, payload => Gather(worker, chunk.Subject.Shard, payload, now), now);
                break;
            case Upload chunk:
                Checkpoints.Take(chunk, now);
                break;
            case Definition definition when IsWorking:
                Schedule.Adopt(worker, ShardCodec.DecodeShard(definition.Shard, settings), definition.Runs, now);
                break;
            case Fetch fetch:
                outside.AskCheckpointDisk(fetch);
                break;
        }
    }

    /// <summary>Called once a heartbeat.</summary>
    public void Tick(TimeSpan now)
    {
        foreach (var worker in Schedule.Overdue(now)) Dismiss(worker, isLost: true, now);
        results.Gate.DropSilent(now);
        Checkpoints.Gate.DropSilent(now);
        if (!IsWorking || StoppingSince is not null) return;

        Schedule.EndOvertaken();
        rebalancing.DivideLeased(now);
        standstill.Watch(diskIsBehind: results.Gate.IsCrowded && Writing is not null && now - writingSince > rules.RetryAfter, now);
        NudgeIdle();
    }

    /// <summary>The results that should be stored now, if any. <see cref="Commit"/> must follow.</summary>
    public Sheaf? TakeDue(TimeSpan now)
    {
        if (Writing is not null || Harvest.Open.Results == 0 || !(IsRipe(Harvest.Open, now) || IsOver(now))) return null;
        (spentOnceWritten, writingSince) = (Schedule.TakeSpentCheckpoints(), now);
        return Writing = Harvest.Take();
    }

    public void Commit()
    {
        committedThrough = Writing!.Receipt;
        CommittedRuns += Writing.Runs.Count;
        foreach (var shard in spentOnceWritten) Schedule.Checkpoints.DeleteAll(shard);
        Writing = null;
        results.Gate.Admit();
    }

    private bool IsRipe(Sheaf sheaf, TimeSpan now)
    {
        // A head that is stopping may be killed at any moment.
        var longest = StoppingSince is null ? rules.CommitAfterMax : rules.Heartbeat;
        var wait = Math.Min(Math.Max((sheaf.OpenedAt / 5).Ticks, rules.CommitAfterMin.Ticks), longest.Ticks);
        return results.Gate.IsCrowded || sheaf.Bytes >= rules.HeadBufferBytes / 2 || sheaf.Runs.Count >= LargestSheaf || (now - sheaf.OpenedAt).Ticks >= wait;
    }

    private void Answer(CrewMember worker, Report report, TimeSpan now)
    {
        foreach (var warning in report.Warnings) Warn(worker, warning);
        foreach (var (checkpoint, reason) in report.Unusable.Where(unusable => Schedule.Checkpoints.Delete(unusable.Checkpoint)))
            outside.Notify(CheckpointIndex.FallbackNotice(checkpoint, reason, hasEarlier: Schedule.Checkpoints.Furthest(checkpoint.Shard) is not null));
        if (report.IsLeaving)
        {
            SeeOff(worker, report, now);
            return;
        }

        var unknown = IsWorking ? Schedule.Hear(worker, report.Holdings, now) : [];
        var grants = IsWorking && StoppingSince is null ? granting.For(worker, report, now) : [];
        var cuts = worker.Leases.Values.Select(lease => lease.Work).Where(work => work.Needed < work.Shard.RunCount)
            .Select(work => new Cut(work.Shard.Id, work.Needed))
            .Concat(worker.Dropping.Select(shard => new Cut(shard, 0)));
        outside.Send(report.Worker, new Orders(
            report.Sequence, StoppingSince is not null, grants, [.. cuts], [.. unknown.Take(MostDefinitionsAtOnce)], committedThrough));
    }

    private void Warn(CrewMember worker, string warning)
    {
        if (warnings.Count > MostWarnings || !warnings.Add(warning)) return;
        outside.Notify(worker.IsLocal ? warning : $"{warning} (worker {worker.Hello.Name})");
        if (warnings.Count > MostWarnings) outside.Notify("Further warnings of engines are shown only in the workers' own logs.");
    }

    private void SeeOff(CrewMember worker, Report report, TimeSpan now)
    {
        var loss = Unsaved.Describe(report.Holdings.Where(holding => worker.Leases.ContainsKey(holding.Shard))
            .Select(holding => (holding, Schedule.Checkpoints.RunsDone(holding.Shard))));
        if (IsWorking && !worker.IsLocal) outside.Notify($"Worker {worker.Hello.Name} left.{(loss is null ? "" : $" {loss}")}");
        Dismiss(worker, isLost: false, now);
        NudgeIdle();
    }

    private void Dismiss(CrewMember worker, bool isLost, TimeSpan now)
    {
        Schedule.Remove(worker, isLost, now);
        results.Gate.Forget(worker.Hello.Worker);
        Checkpoints.Gate.Forget(worker.Hello.Worker);
        outside.Part(worker.Hello.Worker, isLost);
    }

    /// <param name="leased">The shard that the worker was given, of which the result may be only the first runs.</param>
    private long Gather(CrewMember worker, ulong leased, Payload payload, TimeSpan now)
    {
        var (result, failedBefore) = (ShardResult.Decode(payload, settings), Harvest.FailedRuns);
        var (receipt, runs) = Harvest.Enter(result, worker.Hello.Name, payload.Length, now);
        worker.DoneRuns += runs;
        Schedule.Complete(leased, now);
        rebalancing.NoteResult(result);
        if (failedBefore == 0 && Harvest.FailedRuns > 0) outside.Notify($"A run failed, and the rest go on. {Harvest.Failures[0].Error}");
        return receipt;
    }

    /// <summary>Tells idle workers at once of shards that have come back, and busy ones of shards that they should drop.</summary>
    private void NudgeIdle()
    {
        if (nudgedForVersion == Schedule.Queue.Version) return;
        nudgedForVersion = Schedule.Queue.Version;
        Nudge(Schedule.Crew.Values.Where(worker => worker.IdleThreads > 0 || worker.Dropping.Count > 0));
    }

    private void Nudge(IEnumerable<CrewMember> workers)
    {
        foreach (var worker in workers) outside.Send(worker.Hello.Worker, new Nudge());
    }
}
