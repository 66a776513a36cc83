using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>What the head asks of <see cref="CheckpointStore"/>, and its answers.</summary>
internal static class CheckpointDisk
{
    /// <summary>The next chunks of an upload. After the last, the checkpoint is in the folder.</summary>
    public sealed record Append(IncomingUpload Incoming, IReadOnlyList<byte[]> Chunks, bool IsLast);

    public sealed record Appended(IncomingUpload Incoming, int Chunks);

    public sealed record Abandon(IncomingUpload Incoming);

    /// <summary>Look for a checkpoint that a worker says it has written.</summary>
    public sealed record Find(Upload Claim);

    public sealed record Found(Upload Claim, bool Exists);

    public sealed record Delete(CheckpointId Checkpoint);
}

/// <summary>
/// Passes checkpoints to the disk as they come. A chunk is acknowledged once it is written, so the head holds a few
/// windows of chunks at most, whatever the checkpoints' size and number.
/// </summary>
internal sealed class CheckpointIntake(
    ClusterSettings config, Action<Guid, IWireMessage> send, Action<object> askDisk, Action<Upload> onStored)
{
    private const int Streams = 8;

    /// <summary>Written and answered together, since waking the threads costs more than a chunk does.</summary>
    private const int ChunksAtOnce = Upload.Window / 2;

    /// <summary>Looks, a heartbeat apart, for a checkpoint that a worker has written, before it is asked to send it instead.</summary>
    private const int Looks = 4;

    private readonly Dictionary<(Guid Worker, int Channel), (long Number, int Count)> misses = [];

    public UploadGate Gate { get; } =
        new(Streams, heldElsewhere: () => 0, config.UploadPatience, send, incoming => askDisk(new CheckpointDisk.Abandon(incoming)));

    public long StoredChunks { get; private set; }

    public void Take(Upload chunk, TimeSpan now)
    {
        if (chunk.Kind == UploadKind.CheckpointInFolder)
        {
            askDisk(new CheckpointDisk.Find(chunk));
            return;
        }
        var incoming = Gate.Enter(chunk, cost: 1, now);
        if (!incoming.Expects(chunk))
        {
            send(chunk.Worker, incoming.Reply);
            return;
        }
        incoming.Add(chunk.Data);
        var isLast = incoming.Received == incoming.Chunks;
        if (isLast || incoming.Received % ChunksAtOnce == 0) askDisk(new CheckpointDisk.Append(incoming, incoming.TakeChunks(), isLast));
    }

    public void Hear(CheckpointDisk.Appended appended)
    {
        var incoming = appended.Incoming;
        incoming.Acknowledged += appended.Chunks;
        StoredChunks += appended.Chunks;
        var isWhole = incoming.Acknowledged == incoming.Chunks;
        if (isWhole) onStored(incoming.Request);
        if (!Gate.IsCurrent(incoming)) return;
        if (isWhole) Gate.Complete(incoming);
        send(incoming.Request.Worker, incoming.Reply);
        Gate.Admit();
    }

    public void Hear(CheckpointDisk.Found found)
    {
        var claim = found.Claim;
        var count = misses.Remove((claim.Worker, claim.Channel), out var earlier) && earlier.Number == claim.Number ? earlier.Count + 1 : 1;
        var state = found.Exists ? UploadState.Complete : count < Looks ? UploadState.Waiting : UploadState.NotInFolder;
        if (found.Exists) onStored(claim);
        if (state == UploadState.Waiting) misses[(claim.Worker, claim.Channel)] = (claim.Number, count);
        send(claim.Worker, new UploadReply(claim.Channel, claim.Number, state));
    }
}
