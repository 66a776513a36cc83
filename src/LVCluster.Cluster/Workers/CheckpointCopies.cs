using System.Collections.Concurrent;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// The copies in memory of checkpoints that go through the head. Only a few more exist than are being sent, and their chunks are
/// used again, since fresh memory for every thread of a large node would cost more time than the sending.
/// </summary>
internal sealed class CheckpointCopies
{
    private const int MostCopies = 6;

    private readonly HashSet<Payload> copies = [];
    private readonly ConcurrentStack<byte[]> spareChunks = new();
    private int filling;

    /// <returns>Null while there are too many.</returns>
    public Payload? TryMake(Action<Stream> write)
    {
        lock (copies)
        {
            if (copies.Count + filling >= MostCopies) return null;
            filling++;
        }
        Payload? copy = null;
        try
        {
            return copy = Payload.Of(write, () => spareChunks.TryPop(out var chunk) ? chunk : null);
        }
        finally
        {
            lock (copies)
            {
                filling--;
                if (copy is not null) copies.Add(copy);
            }
        }
    }

    /// <param name="hasArrived">Otherwise its chunks may still be waiting to be sent, and must stay as they are.</param>
    public void Release(Payload copy, bool hasArrived)
    {
        if (hasArrived) spareChunks.PushRange([.. copy.Chunks.Where(chunk => chunk.Length == Payload.ChunkBytes)]);
        lock (copies) copies.Remove(copy);
    }
}
