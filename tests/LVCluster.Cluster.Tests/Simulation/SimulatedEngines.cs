using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

/// <summary>Engine threads that take a shard's time without computing, and otherwise do as <see cref="JobExecution"/> does.</summary>
internal sealed class SimulatedEngines(Simulator world, SimulatedWorker worker) : IEngines
{
    private static readonly RunOutcome Small = new(new RunResult([0], [])), Large = new(new RunResult(new double[80_000], []));

    private readonly List<Running> running = [];

    public bool SeesFolder => worker.Machine.SeesFolder;

    public bool SeesSweepDone => false;

    public long WrittenBytes => 0;

    public int BusyThreads => running.Count;

    /// <summary>Seconds of the machine for one second of the model's estimate.</summary>
    private double Slowness => world.Scenario.Model.EstimateError / worker.Machine.Speed;

    private double Interval => world.Scenario.Config.CheckpointEvery.TotalSeconds;

    public void Serve(Welcome welcome, RunSettings settings, string sharedFolder, Action<string> notify)
    {
    }

    public Payload TakeBack(CheckpointId id) => null;

    public void Release(Payload checkpoint, bool hasArrived)
    {
    }

    public void Dispose() => running.Clear();

    public void Start(Job job, Action<JobEvent> tell)
    {
        var canRead = job.Checkpoint is { } id && worker.Machine.SeesFolder && world.Folder.Checkpoints.ContainsKey(id);
        if (job.Checkpoint is not null && job.Fetched is null && !canRead)
        {
            tell(new JobEvent.NeedsCheckpoint(job));
            return;
        }
        var shard = job.Shard;
        var savedSeconds = Slowness * shard.SecondsUpTo(job.Checkpoint?.RunsDone() ?? 0);
        running.Add(new Running(job, tell)
        {
            Origin = worker.Awake - savedSeconds,
            SecondsOffset = job.Checkpoint is { } resumed ? world.Folder.Contents[resumed].Seconds - savedSeconds : 0,
            NextCheckpoint = worker.Awake + Interval * (1 - world.Random.NextDouble() / 2),
            KillsAt = world.Scenario.Poison.Count == 0 ? double.PositiveInfinity : FatalPosition(shard),
        });
        Simulator.Require(running.Count <= worker.Machine.Threads, "a worker has more jobs than threads");
        var bytes = running.Sum(other => other.Job.Shard.Bytes);
        Simulator.Require(bytes <= worker.Machine.MemoryBytes, "a worker has more than its memory holds");
    }

    /// <summary>Brings every job up to the present.</summary>
    /// <returns>The seconds until the next one ends.</returns>
    public double Advance()
    {
        var next = double.PositiveInfinity;
        for (var i = running.Count - 1; i >= 0; i--)
        {
            var (run, job) = (running[i], running[i].Job);
            var (elapsed, last) = (worker.Awake - run.Origin, Math.Min(job.Limit, run.KillsAt));
            var left = Slowness * job.Shard.SecondsUpTo(last) - elapsed;
            if (left <= 0 && run.KillsAt < job.Limit)
            {
                world.Poisoned(worker, job.Shard);
                return next;
            }

            var position = left <= 0 ? Math.Max(job.Limit, job.Progress.RunsDone) : job.Shard.PositionAfter(elapsed / Slowness);
            job.Progress = new ShardProgress(job.Shard.Id, position, (float)(elapsed + run.SecondsOffset));
            if (left <= 0 || job.IsPausing)
            {
                running.RemoveAt(i);
                run.Tell(new JobEvent.Ended(job, LastOutput(job, isFinished: left <= 0)));
                continue;
            }
            next = Math.Min(next, left);
            if (worker.Awake < run.NextCheckpoint || job.HasUnsentCheckpoint) continue;
            (job.HasUnsentCheckpoint, run.NextCheckpoint) = (true, worker.Awake + Interval);
            run.Tell(new JobEvent.Checkpointed(job, Save(job, UploadKind.Checkpoint)));
        }
        return next;
    }

    private double FatalPosition(Shard shard) => shard.Runs.Select((run, index) =>
    {
        var (start, end) = shard.EngineAt(index);
        return world.Scenario.Poison.TryGetValue(run.Id, out var share) ? start + share * (end - start) : double.PositiveInfinity;
    }).Min();

    private JobOutput LastOutput(Job job, bool isFinished)
    {
        if (job.IsDropped) return null;
        return isFinished ? Result(job) : Save(job, UploadKind.LastCheckpoint);
    }

    private JobOutput Result(Job job)
    {
        var finished = job.Shard.Slice(0, Math.Max(job.Limit, job.Shard.EngineAt(job.Progress.RunsDone).Start));
        var first = world.Random.Next(world.Scenario.LargeResultEvery) == 0 ? Large : Small;
        if (first == Large) world.LargeResults++;
        var result = new ShardResult(finished, [first, .. Enumerable.Repeat(Small, finished.RunCount - 1)], job.Progress.Seconds);
        return new JobOutput(job, UploadKind.Result, CheckpointId.At(job.Shard.Id, finished.RunCount), result.Encode());
    }

    private JobOutput Save(Job job, UploadKind kind)
    {
        var id = CheckpointId.At(job.Shard.Id, job.Progress.RunsDone);
        world.Folder.Contents[id] = (job.Shard, job.Progress.Seconds);
        if (!worker.Machine.SeesFolder) return new JobOutput(job, kind, id, world.CheckpointPayload);
        world.Folder.Checkpoints[id] = world.Folder.Contents[id];
        return new JobOutput(job, UploadKind.CheckpointInFolder, id, null);
    }

    private sealed record Running(Job Job, Action<JobEvent> Tell)
    {
        /// <summary>When it would have begun, had it run from its start on this machine.</summary>
        public double Origin { get; init; }

        /// <summary>How much longer it took up to its checkpoint than it would have here.</summary>
        public double SecondsOffset { get; init; }

        public double KillsAt { get; init; }

        public double NextCheckpoint { get; set; }
    }
}
