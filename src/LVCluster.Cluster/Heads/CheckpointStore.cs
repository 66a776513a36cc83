using System.Collections.Concurrent;
using Akka.Actor;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// The actor that carries out the requests of <see cref="CheckpointDisk"/> and serves <see cref="Fetch"/>. It is apart from
/// <see cref="ResultStore"/> so that checkpoints and results never wait for each other. Each upload has a thread, so that
/// one file's sync holds up no other.
/// </summary>
internal sealed class CheckpointStore : ReceiveActor
{
    private readonly CheckpointFiles files;
    private readonly IActorRef coordinator = Context.Parent;
    private readonly Dictionary<IncomingUpload, BlockingCollection<CheckpointDisk.Append>> uploads = [];

    public CheckpointStore(CheckpointFiles files)
    {
        this.files = files;
        On<CheckpointDisk.Append>(Append);
        On<CheckpointDisk.Abandon>(abandon => EndUpload(abandon.Incoming));
        On<CheckpointDisk.Find>(find => coordinator.Tell(new CheckpointDisk.Found(find.Claim, files.HasArrived(find.Claim.Subject))));
        On<CheckpointDisk.Delete>(delete => files.Delete(delete.Checkpoint));
        On<Fetch>(Serve);
    }

    protected override void PostStop()
    {
        foreach (var incoming in uploads.Keys.ToList()) EndUpload(incoming);
    }

    private void On<T>(Action<T> work) => Receive<T>(message => Attempt(() => work(message)));

    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (OperationCanceledException)
        {
            // An abandoned upload, of which nothing remains. Its worker sends it again, or the shard goes on from an earlier one.
        }
        catch (Exception failure)
        {
            coordinator.Tell(new Coordinator.Failed(failure));
        }
    }

    private void Append(CheckpointDisk.Append append)
    {
        var incoming = append.Incoming;
        if (!uploads.TryGetValue(incoming, out var chunks))
        {
            uploads[incoming] = chunks = [];
            new Thread(() => Attempt(() => Store(incoming, chunks))) { IsBackground = true, Name = "checkpoint upload" }.Start();
        }
        chunks.Add(append);
        if (append.IsLast) EndUpload(incoming);
    }

    private void EndUpload(IncomingUpload incoming)
    {
        if (uploads.Remove(incoming, out var chunks)) chunks.CompleteAdding();
    }

    /// <summary>The last chunks are acknowledged only once the file has its name.</summary>
    private void Store(IncomingUpload incoming, BlockingCollection<CheckpointDisk.Append> chunks)
    {
        var lastChunks = 0;
        files.Write(incoming.Request.Subject, stream =>
        {
            foreach (var append in chunks.GetConsumingEnumerable())
            {
                foreach (var chunk in append.Chunks) stream.Write(chunk);
                if (append.IsLast) lastChunks = append.Chunks.Count;
                else coordinator.Tell(new CheckpointDisk.Appended(incoming, append.Chunks.Count));
            }
            if (lastChunks == 0) throw new OperationCanceledException();
        });
        coordinator.Tell(new CheckpointDisk.Appended(incoming, lastChunks));
    }

    /// <summary>The sender is the worker.</summary>
    private void Serve(Fetch fetch)
    {
        try
        {
            using var file = files.Open(fetch.Checkpoint);
            var (length, first) = (file.Length, Math.Max(0, fetch.Index));
            var chunks = Payload.ChunksIn(length);
            if (first >= chunks) Sender.Tell(new Fetched(fetch.Checkpoint, 0, Chunks: 0), coordinator);
            file.Position = (long)first * Payload.ChunkBytes;
            for (var index = first; index < Math.Min(chunks, first + Fetch.Chunks); index++)
            {
                var data = new byte[Math.Min(Payload.ChunkBytes, length - file.Position)];
                file.ReadExactly(data);
                Sender.Tell(new Fetched(fetch.Checkpoint, index, chunks) { Data = data }, coordinator);
            }
        }
        catch (IOException failure) when (failure is EndOfStreamException || files.IsGone(fetch.Checkpoint, failure))
        {
            Sender.Tell(new Fetched(fetch.Checkpoint, 0, Chunks: 0), coordinator);
        }
    }
}
