namespace LVCluster.Cluster;

/// <summary>Sends one parcel at a time to a head, a window of chunks ahead of its answers, and again whatever goes unanswered.</summary>
internal sealed class Uploader(Guid worker, int channel, ClusterSettings rules, Action<IWireMessage> send)
{
    // A head may remember a number from this worker's last connection.
    private long number = Random.Shared.NextInt64(1L << 50);
    private int acknowledged, sent;
    private bool isAdmitted;
    private TimeSpan retryAt;

    public Parcel? Parcel { get; private set; }

    private IReadOnlyList<byte[]> Chunks => Parcel?.Payload?.Chunks ?? [];

    /// <summary>Gives up the parcel under way, if there is one.</summary>
    public void Begin(Parcel? parcel, TimeSpan now)
    {
        (Parcel, number, acknowledged, sent, isAdmitted, retryAt) = (parcel, number + 1, 0, 0, false, now + rules.RetryAfter);
        // Most results are one chunk, which need not ask first.
        if (parcel is not null) Send(0, Chunks is [var only] ? only : []);
    }

    /// <summary>Sends whatever is due.</summary>
    public void Drive(TimeSpan now)
    {
        if (Parcel is null) return;
        if (now >= retryAt)
        {
            (sent, retryAt) = (acknowledged, now + rules.RetryAfter);
            if (!isAdmitted) Send(0, []);
        }
        for (; isAdmitted && sent < Math.Min(Chunks.Count, acknowledged + Upload.Window); sent++) Send(sent, Chunks[sent]);
    }

    /// <returns>The parcel, if this answer ends its upload.</returns>
    public Parcel? Hear(UploadReply reply, TimeSpan now)
    {
        if (reply.Parcel != number || Parcel is not { } parcel) return null;
        if (reply.State is UploadState.Complete or UploadState.NotInFolder)
        {
            Parcel = null;
            return parcel;
        }

        var wasAdmitted = isAdmitted;
        isAdmitted = reply.State == UploadState.Admitted;
        if (isAdmitted && wasAdmitted && reply.Next == acknowledged) return null;
        // Less than before means that the head has dropped the upload, and begins it anew.
        sent = wasAdmitted && reply.Next > acknowledged ? Math.Max(sent, reply.Next) : Math.Max(0, reply.Next);
        (acknowledged, retryAt) = (Math.Max(0, reply.Next), now + (isAdmitted ? rules.RetryAfter : rules.Heartbeat));
        return null;
    }

    private void Send(int index, byte[] data) =>
        send(new Upload(worker, channel, number, Parcel!.Kind, Parcel.Subject, Parcel.Payload?.Length ?? 0, index) { Data = data });
}
