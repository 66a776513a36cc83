namespace LVCluster.Cluster;

/// <summary>Fetches a sweep's settings from the head that has just welcomed a worker, a few chunks at a time.</summary>
internal sealed class SettingsDownload(Guid worker, int total, ClusterSettings config, Action<IWireMessage> send, TimeSpan start)
{
    private readonly List<byte[]> chunks = [];
    private TimeSpan retryAt = start + config.RetryAfter;
    private int requested = Fetch.Chunks;

    /// <summary>Null until they are all here.</summary>
    public byte[]? Whole => chunks.Count < total ? null : [.. chunks.SelectMany(chunk => chunk)];

    public void Hear(SettingsChunk chunk, TimeSpan now)
    {
        if (chunk.Index != chunks.Count) return;
        chunks.Add(chunk.Data);
        retryAt = now + config.RetryAfter;
    }

    /// <summary>Sends whatever is due.</summary>
    public void Drive(TimeSpan now)
    {
        if (chunks.Count < requested && now < retryAt) return;
        send(new FetchSettings(worker, chunks.Count));
        (requested, retryAt) = (chunks.Count + Fetch.Chunks, now + config.RetryAfter);
    }
}
