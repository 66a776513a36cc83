using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Carries a workshop's parcels to one head and checkpoints back, a chunk at a time, sending again what goes unanswered.</summary>
internal sealed class Courier(Workshop workshop, Action<IWireMessage> send, TimeSpan retryAfter)
{
    private readonly List<byte[]> fetchedChunks = [];
    private TimeSpan uploadDue, fetchDue;
    private long parcelNumber = Random.Shared.NextInt64(1L << 50);
    private int nextChunk;
    private bool headIsBusy;
    private Job? fetching;
    private string? fetchingName;

    /// <summary>Sends whatever is due.</summary>
    public void Drive(TimeSpan now)
    {
        if (workshop.NextParcel is { Payload: { } payload } parcel && now >= uploadDue)
        {
            var checkpoint = parcel.IsResult ? null : new Holding(parcel.Job.Shard.Id, parcel.RunsDone);
            send(new Upload(workshop.Hello.Worker, parcelNumber, checkpoint, nextChunk, payload.Chunks.Count, payload.Chunks[nextChunk]));
            uploadDue = now + retryAfter;
        }

        if (workshop.NextAwaitingCheckpoint != fetching)
        {
            (fetching, fetchingName, fetchDue) = (workshop.NextAwaitingCheckpoint, null, now);
            fetchedChunks.Clear();
        }
        if (fetching is not null && now >= fetchDue)
        {
            send(new Fetch(workshop.Hello.Worker, fetching.Shard.Id, fetchingName, fetchedChunks.Count));
            fetchDue = now + retryAfter;
        }
    }

    /// <summary>The head may have room again.</summary>
    public void Wake()
    {
        if (headIsBusy) uploadDue = TimeSpan.Zero;
        headIsBusy = false;
    }

    public void Hear(UploadReply reply)
    {
        // An answer to a chunk that was sent twice must not start a second chain of chunks.
        if (reply.Parcel != parcelNumber || workshop.NextParcel is not { Payload: { } payload } || (reply.Next == nextChunk && !reply.IsBusy)) return;
        (nextChunk, headIsBusy) = (Math.Max(0, reply.Next), reply.IsBusy);
        if (!headIsBusy) uploadDue = TimeSpan.Zero;
        if (nextChunk < payload.Chunks.Count) return;
        workshop.Sent(reply.Receipt);
        (parcelNumber, nextChunk) = (parcelNumber + 1, 0);
    }

    public void Hear(Fetched chunk)
    {
        if (fetching is not { AwaitsCheckpoint: true } job || job != workshop.NextAwaitingCheckpoint || chunk.Shard != job.Shard.Id) return;
        if (chunk.Name != fetchingName && chunk.Index == 0)
        {
            fetchingName = chunk.Name;
            fetchedChunks.Clear();
        }
        if (chunk.Name != fetchingName || chunk.Index != fetchedChunks.Count) return;

        fetchedChunks.Add(chunk.Data);
        fetchDue = TimeSpan.Zero;
        if (fetchedChunks.Count >= chunk.Chunks) workshop.Start(job, chunk.Name is null ? null : new Payload([.. fetchedChunks]));
    }
}
