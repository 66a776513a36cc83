using System.Diagnostics;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Carries out one job on an engine thread: restore, run, checkpoint now and then, and end with a result or a checkpoint.</summary>
internal sealed class JobExecution : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private readonly Job job;
    private readonly Func<SharedFolder> folder;
    private readonly CheckpointCopies copies;
    private readonly WriteMeter meter;
    private readonly Action<JobEvent> tell;
    private readonly ShardExecution execution;
    private readonly Stopwatch watch = new();
    private double earlierSeconds;
    private CheckpointId lastSaved;
    private bool cannotSave;

    /// <param name="folder">That of the present head.</param>
    public JobExecution(Job job, Func<SharedFolder> folder, CheckpointCopies copies, WriteMeter meter, Action<JobEvent> tell)
    {
        (this.job, this.folder, this.copies, this.meter, this.tell) = (job, folder, copies, meter, tell);
        execution = new ShardExecution(job.Shard, Warn);
        lastSaved = job.Checkpoint ?? CheckpointId.At(job.Shard.Id, 0);
    }

    private double Seconds => earlierSeconds + watch.Elapsed.TotalSeconds;

    private bool IsFinished => execution.Outcomes.Count >= job.Limit;

    /// <returns>The last event of the job, to be told once its engine is freed.</returns>
    public JobEvent Run(TimeSpan checkpointEvery)
    {
        if (job.IsPausing || job.IsDropped) return new JobEvent.Ended(job, null);
        if (job.Checkpoint is { } checkpoint && Restore(checkpoint) is { } obstacle) return obstacle;

        watch.Start();
        // Shards that began together would otherwise all reach the disk together.
        var (nextPoll, nextCheckpoint) = (PollInterval, checkpointEvery * (1 - Random.Shared.NextDouble() / 2));
        while (!IsFinished && !job.IsPausing)
        {
            execution.Advance();
            var now = watch.Elapsed;
            if (now < nextPoll || IsFinished) continue;
            nextPoll = now + PollInterval;
            NoteProgress();
            if (now < nextCheckpoint || job.HasUnsentCheckpoint) continue;
            if (Save(UploadKind.Checkpoint) is not { } output) continue;
            job.HasUnsentCheckpoint = true;
            tell(new JobEvent.Checkpointed(job, output));
            nextCheckpoint = watch.Elapsed + checkpointEvery;
        }

        NoteProgress();
        if (job.IsDropped) return new JobEvent.Ended(job, null);
        return new JobEvent.Ended(job, IsFinished ? Result() : Save(UploadKind.LastCheckpoint));
    }

    public void Dispose() => execution.Dispose();

    private void NoteProgress() => job.Progress = new ShardProgress(job.Shard.Id, execution.RunsDone, (float)Seconds);

    private void Warn(string text) => tell(new JobEvent.Warning(job, text));

    private JobOutput Result()
    {
        var result = new ShardResult(job.Shard.Slice(0, execution.Outcomes.Count), execution.Outcomes, Seconds);
        return new JobOutput(job, UploadKind.Result, CheckpointId.At(job.Shard.Id, execution.Outcomes.Count), result.Encode());
    }

    /// <returns>Null once it is restored.</returns>
    private JobEvent? Restore(CheckpointId checkpoint)
    {
        var (fetched, files) = (job.Fetched, folder().Checkpoints);
        job.Fetched = null;
        if (fetched is null && files is null) return new JobEvent.NeedsCheckpoint(job);
        double Read(BinaryReader reader) => Checkpoint.Restore(reader, job.Shard, execution);
        try
        {
            earlierSeconds = fetched is not null ? fetched.Read(Read) : files!.Read(checkpoint, Read);
            return null;
        }
        catch (Exception) when (fetched is null)
        {
            // The fault may be in this machine's view of the folder. The head's copy decides, and its failure is reported.
            return new JobEvent.NeedsCheckpoint(job);
        }
        catch (Exception unusable)
        {
            return new JobEvent.CannotResume(job, fetched!.IsWhole ? $"cannot be used ({ShardExecution.Describe(unusable)})" : "is damaged");
        }
    }

    /// <returns>Null if there is nothing new to save, the model cannot save, or a later turn will do.</returns>
    private JobOutput? Save(UploadKind kind)
    {
        var id = CheckpointId.At(job.Shard.Id, execution.RunsDone);
        if (cannotSave || id == lastSaved) return null;
        var write = meter.Counting(stream => Checkpoint.Write(stream, job.Shard, execution, Seconds));
        try
        {
            Payload? copy = null;
            if (!folder().TryWrite(id, write, Warn))
            {
                for (; (copy = copies.TryMake(write)) is null; Thread.Sleep(PollInterval))
                    if (kind != UploadKind.LastCheckpoint || job.IsDropped) return null;
            }
            lastSaved = id;
            return new JobOutput(job, copy is null ? UploadKind.CheckpointInFolder : kind, id, copy);
        }
        catch (Exception failure)
        {
            cannotSave = true;
            Warn($"Warning: a shard cannot be checkpointed, and goes on without. {ShardExecution.Describe(failure)}");
            return null;
        }
    }
}
