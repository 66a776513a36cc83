using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Puts uploads together from their chunks, one at a time for each worker, and admits no more than the head should hold.</summary>
internal sealed class Intake(long limitBytes)
{
    private readonly Dictionary<Guid, Arrival> arrivals = [];
    private readonly HashSet<Guid> turnedAway = [];
    private long reservedBytes;

    /// <summary>Whether a worker waits for room.</summary>
    public bool IsCrowded => turnedAway.Count > 0;

    /// <param name="heldBytes">What waits for the disk. An upload larger than the limit is admitted when nothing else is held.</param>
    /// <returns>The answer, and the payload if this chunk was its last.</returns>
    public (UploadReply Reply, Payload? Payload) Take(Upload chunk, long heldBytes)
    {
        if (!arrivals.TryGetValue(chunk.Worker, out var arrival) || arrival.Parcel != chunk.Parcel)
        {
            Forget(chunk.Worker);
            if (chunk.Index != 0) return (new UploadReply(chunk.Parcel, 0), null);
            var bytes = (long)chunk.Chunks * chunk.Data.Length;
            if (heldBytes + reservedBytes > 0 && heldBytes + reservedBytes + bytes > limitBytes)
            {
                turnedAway.Add(chunk.Worker);
                return (new UploadReply(chunk.Parcel, 0, IsBusy: true), null);
            }
            arrivals[chunk.Worker] = arrival = new Arrival(chunk.Parcel, bytes, []);
            reservedBytes += bytes;
        }

        if (chunk.Index == arrival.Chunks.Count) arrival.Chunks.Add(chunk.Data);
        var reply = new UploadReply(chunk.Parcel, arrival.Chunks.Count);
        if (arrival.Chunks.Count < chunk.Chunks) return (reply, null);
        Forget(chunk.Worker);
        return (reply, new Payload(arrival.Chunks));
    }

    public void Forget(Guid worker)
    {
        turnedAway.Remove(worker);
        if (arrivals.Remove(worker, out var arrival)) reservedBytes -= arrival.Bytes;
    }

    /// <summary>The workers to nudge now that there is room.</summary>
    public IReadOnlyList<Guid> TakeWaiting()
    {
        var waiting = turnedAway.ToList();
        turnedAway.Clear();
        return waiting;
    }

    private sealed record Arrival(long Parcel, long Bytes, List<byte[]> Chunks);
}
