using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>One shard on a worker. The worker's actor sets its limits, and an engine thread reads them and notes its progress.</summary>
internal sealed class Job(Shard shard, CheckpointId? checkpoint)
{
    public Shard Shard { get; } = shard;

    /// <summary>The checkpoint to go on from.</summary>
    public CheckpointId? Checkpoint { get; } = checkpoint;

    /// <summary>Whether it must get that checkpoint from the head, and has no thread meanwhile.</summary>
    public bool AwaitsCheckpoint { get; set; }

    public Payload? Fetched { get; set; }

    /// <summary>How far the last checkpoint that is in the result folder had come.</summary>
    public double SavedRuns { get; set; } = checkpoint?.RunsDone() ?? 0;

    /// <summary>It ends once this many runs are finished.</summary>
    public volatile int Limit = shard.RunCount;

    public bool IsDropped => Limit == 0;

    /// <summary>It is to end with a checkpoint.</summary>
    public volatile bool IsPausing;

    /// <summary>While one is on its way, another would only fill the memory.</summary>
    public volatile bool HasUnsentCheckpoint;

    public volatile ShardProgress Progress = new(shard.Id, checkpoint?.RunsDone() ?? 0);
}

/// <summary>A result or checkpoint on its way to the head.</summary>
/// <param name="Payload">Null for a checkpoint that is in the result folder already.</param>
internal sealed record JobOutput(Job Job, UploadKind Kind, CheckpointId Subject, Payload? Payload);

/// <summary>What an engine thread tells its <see cref="WorkerState"/>.</summary>
internal abstract record JobEvent(Job Job)
{
    public sealed record Checkpointed(Job Job, JobOutput Output) : JobEvent(Job);

    /// <param name="Output">Its result or last checkpoint, if it has one.</param>
    public sealed record Ended(Job Job, JobOutput? Output) : JobEvent(Job);

    public sealed record NeedsCheckpoint(Job Job) : JobEvent(Job);

    public sealed record CannotResume(Job Job, string Reason) : JobEvent(Job);

    public sealed record Warning(Job Job, string Text) : JobEvent(Job);
}
