using System.Diagnostics;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>A result or checkpoint on its way to the head.</summary>
/// <param name="IsLast">Whether the job has ended with it.</param>
internal sealed record Parcel(Job Job, Payload? Payload, bool IsResult, double RunsDone, bool IsLast);

/// <summary>One shard on one engine thread. Only <see cref="Run"/> is called on that thread.</summary>
internal sealed class Job(Shard shard, bool awaitsCheckpoint)
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);

    private volatile bool isPausing, isDropped, hasUnsentCheckpoint;
    private double runsDone;

    public Shard Shard { get; } = shard;

    /// <summary>Whether it has yet to get its checkpoint from the head, and so has no thread.</summary>
    public bool AwaitsCheckpoint { get; set; } = awaitsCheckpoint;

    public Payload? ResumeFrom { get; set; }

    public bool IsDropped => isDropped;

    public Holding Holding => new(Shard.Id, Volatile.Read(ref runsDone));

    /// <summary>Ends it with a checkpoint.</summary>
    public void Pause() => isPausing = true;

    /// <summary>Ends it with nothing.</summary>
    public void Drop() => isDropped = true;

    public void CheckpointSent() => hasUnsentCheckpoint = false;

    /// <summary>Always ends by delivering a last parcel.</summary>
    public void Run(TimeSpan checkpointEvery, Action<Parcel> deliver, Action<string> notify)
    {
        var (resumed, earlierSeconds) = Resume(notify);
        using var execution = resumed;
        var watch = Stopwatch.StartNew();
        double Seconds() => earlierSeconds + watch.Elapsed.TotalSeconds;

        Volatile.Write(ref runsDone, execution.RunsDone);
        var (nextGlance, nextCheckpoint) = (Glance, checkpointEvery);
        while (!execution.IsFinished && !isPausing && !isDropped)
        {
            execution.Advance();
            var now = watch.Elapsed;
            if (now < nextGlance || execution.IsFinished) continue;
            nextGlance = now + Glance;
            Volatile.Write(ref runsDone, execution.RunsDone);

            // While the last one is still on its way, another would only fill the memory.
            if (now < nextCheckpoint || hasUnsentCheckpoint || TrySave(execution, Seconds(), notify) is not { } checkpoint) continue;
            hasUnsentCheckpoint = true;
            deliver(new Parcel(this, checkpoint, IsResult: false, execution.RunsDone, IsLast: false));
            nextCheckpoint = watch.Elapsed + checkpointEvery;
        }

        Volatile.Write(ref runsDone, execution.RunsDone);
        var last = execution.IsFinished ? new ShardResult(Shard, execution.Outcomes, Seconds()).Encode()
            : isDropped || execution.RunsDone == 0 ? null
            : TrySave(execution, Seconds(), notify);
        var parcel = new Parcel(this, last, execution.IsFinished, execution.RunsDone, IsLast: true);
        execution.Dispose();
        deliver(parcel);
    }

    private (ShardExecution, double Seconds) Resume(Action<string> notify)
    {
        var (execution, checkpoint) = (new ShardExecution(Shard, notify), ResumeFrom);
        ResumeFrom = null;
        try
        {
            return (execution, checkpoint is null ? 0 : Checkpoint.Restore(checkpoint, Shard, execution));
        }
        catch (Exception unusable)
        {
            execution.Dispose();
            notify($"The checkpoint of shard s{Shard.Id:x16} cannot be used, so the shard starts again. {unusable.Message}");
            return (new ShardExecution(Shard, notify), 0);
        }
    }

    private Payload? TrySave(ShardExecution execution, double seconds, Action<string> notify)
    {
        try
        {
            return Checkpoint.Save(Shard, execution, seconds);
        }
        catch (Exception failure)
        {
            // It stays "unsent", so a model that cannot save is not asked again and again.
            hasUnsentCheckpoint = true;
            notify($"Shard s{Shard.Id:x16} cannot be checkpointed, and goes on without. {failure.Message}");
            return null;
        }
    }
}
