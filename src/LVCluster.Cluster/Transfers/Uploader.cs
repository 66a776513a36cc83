namespace LVCluster.Cluster;

/// <summary>Sends one output at a time to a head, a window of chunks ahead of its answers, and again whatever is not answered.</summary>
internal sealed class Uploader(Guid worker, int channel, ClusterSettings config, Action<IWireMessage> send)
{
    // A head may remember a number from this worker's last connection.
    private long number = Random.Shared.NextInt64(1L << 50);
    private int acknowledged, sent;
    private bool isAdmitted;
    private TimeSpan retryAt;

    public JobOutput? Output { get; private set; }

    /// <summary>Grows with every chunk and upload that the head confirms.</summary>
    public long Confirmed { get; private set; }

    private IReadOnlyList<byte[]> Chunks => Output?.Payload?.Chunks ?? [];

    /// <summary>Gives up the output under way, if there is one.</summary>
    public void Begin(JobOutput? output, TimeSpan now)
    {
        Output = output;
        number++;
        (acknowledged, sent, isAdmitted) = (0, 0, false);
        retryAt = now + config.RetryAfter;
        // Most results are one chunk, which need not ask first.
        if (output is not null) Send(0, Chunks is [var only] ? only : []);
    }

    /// <summary>Sends whatever is due.</summary>
    public void Drive(TimeSpan now)
    {
        if (Output is null) return;
        if (now >= retryAt)
        {
            (sent, retryAt) = (acknowledged, now + config.RetryAfter);
            if (!isAdmitted) Send(0, []);
        }
        for (; isAdmitted && sent < Math.Min(Chunks.Count, acknowledged + Upload.Window); sent++) Send(sent, Chunks[sent]);
    }

    /// <returns>The output, if this answer ends its upload.</returns>
    public JobOutput? Hear(UploadReply reply, TimeSpan now)
    {
        if (reply.Number != number || Output is not { } output) return null;
        if (reply.State is UploadState.Complete or UploadState.NotInFolder)
        {
            (Output, Confirmed) = (null, Confirmed + 1);
            return output;
        }

        var wasAdmitted = isAdmitted;
        isAdmitted = reply.State == UploadState.Admitted;
        if (isAdmitted && wasAdmitted && reply.Next == acknowledged) return null;
        // Less than before means that the head has dropped the upload, and begins it anew.
        var hasAdvanced = wasAdmitted && reply.Next > acknowledged;
        if (hasAdvanced) Confirmed++;
        acknowledged = Math.Max(0, reply.Next);
        sent = hasAdvanced ? Math.Max(sent, acknowledged) : acknowledged;
        retryAt = now + (isAdmitted ? config.RetryAfter : config.Heartbeat);
        return null;
    }

    private void Send(int index, byte[] data) =>
        send(new Upload(worker, channel, number, Output!.Kind, Output.Subject, Output.Payload?.Length ?? 0, index) { Data = data });
}
