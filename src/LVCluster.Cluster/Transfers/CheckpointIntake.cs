using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>What the head asks of <see cref="CheckpointKeeper"/>, and its answers.</summary>
internal static class CheckpointDisk
{
    /// <summary>The next chunks of an upload. After the last, the checkpoint is in the folder.</summary>
    public sealed record Append(Arrival Arrival, IReadOnlyList<byte[]> Chunks, bool IsLast);

    public sealed record Appended(Arrival Arrival, int Chunks);

    public sealed record Abandon(Arrival Arrival);

    /// <summary>Look for a checkpoint that a worker says it has written.</summary>
    public sealed record Find(Upload Claim);

    public sealed record Found(Upload Claim, bool Exists);

    public sealed record Delete(CheckpointId Checkpoint);
}

/// <summary>
/// Passes checkpoints to the disk as they come. A chunk is acknowledged once it is written, so the head holds a few
/// windows of chunks at most, whatever the checkpoints' size and number.
/// </summary>
internal sealed class CheckpointIntake(ClusterSettings rules, Action<Guid, IWireMessage> send, Action<object> askDisk, Action<Upload> onStored)
{
    private const int Streams = 8;

    /// <summary>Written and answered together, since waking the threads costs more than a chunk does.</summary>
    private const int ChunksAtOnce = Upload.Window / 2;

    public UploadGate Gate { get; } = new(Streams, () => 0, 2 * rules.RetryAfter, send, arrival => askDisk(new CheckpointDisk.Abandon(arrival)));

    public void Take(Upload chunk, TimeSpan now)
    {
        if (chunk.Kind == UploadKind.CheckpointInFolder)
        {
            askDisk(new CheckpointDisk.Find(chunk));
            return;
        }
        var arrival = Gate.Enter(chunk, cost: 1, now);
        if (!arrival.Expects(chunk))
        {
            send(chunk.Worker, arrival.Reply);
            return;
        }
        arrival.Add(chunk.Data);
        var isLast = arrival.Received == arrival.Chunks;
        if (isLast || arrival.Received % ChunksAtOnce == 0) askDisk(new CheckpointDisk.Append(arrival, arrival.TakeChunks(), isLast));
    }

    public void Hear(CheckpointDisk.Appended appended)
    {
        var arrival = appended.Arrival;
        var isWhole = (arrival.Acknowledged += appended.Chunks) == arrival.Chunks;
        if (isWhole) onStored(arrival.Request);
        if (!Gate.IsCurrent(arrival)) return;
        if (isWhole) Gate.Complete(arrival);
        send(arrival.Request.Worker, arrival.Reply);
        Gate.Admit();
    }

    public void Hear(CheckpointDisk.Found found)
    {
        if (found.Exists) onStored(found.Claim);
        send(found.Claim.Worker, new UploadReply(found.Claim.Channel, found.Claim.Parcel, found.Exists ? UploadState.Complete : UploadState.NotInFolder));
    }
}
