namespace LVCluster.Cluster;

/// <summary>A worker's side of the protocol in Messages.cs, for one head that has welcomed it. It has no actor or clock of its own.</summary>
internal sealed class HeadConnection
{
    /// <summary>Parcels under way at once, so that one which is large, lost or being synced holds up no other.</summary>
    private const int ResultChannels = 8, CheckpointChannels = 4;

    /// <summary>Of warnings and of unusable checkpoints, so that a report fits its frame.</summary>
    private const int MostRemarks = 2;

    private readonly Workshop workshop;
    private readonly ClusterSettings rules;
    private readonly Action<IWireMessage> send;
    private readonly Uploader[] uploaders;
    private readonly Downloader downloader;
    private Report? unanswered;
    private TimeSpan reportedAt;
    private TimeSpan? leavingSince;
    private long sequence;
    private bool hasNews = true;

    public HeadConnection(Workshop workshop, ClusterSettings rules, Action<IWireMessage> send, TimeSpan now)
    {
        (this.workshop, this.rules, this.send, LastHeard) = (workshop, rules, send, now);
        uploaders = [.. Enumerable.Range(0, ResultChannels + CheckpointChannels).Select(channel => new Uploader(workshop.Hello.Worker, channel, rules, send))];
        downloader = new Downloader(workshop, rules, send);
    }

    public TimeSpan LastHeard { get; private set; }

    /// <summary>Null while it lasts.</summary>
    public Parting? Ending { get; private set; }

    /// <summary>Called once a heartbeat.</summary>
    public void Tick() => hasNews = true;

    /// <summary>Hand everything back, checkpointed, and end.</summary>
    public void Leave(TimeSpan now) => leavingSince ??= now;

    public void Hear(IFromHead message, TimeSpan now)
    {
        LastHeard = now;
        switch (message)
        {
            case Orders orders when orders.Sequence == unanswered?.Sequence:
                Obey(orders, unanswered);
                break;
            case UploadReply reply when uploaders.ElementAtOrDefault(reply.Channel)?.Hear(reply, now) is { } parcel:
                var wanted = workshop.Wanted;
                workshop.Sent(parcel, reply);
                hasNews |= workshop.Wanted > wanted || workshop.IsEmpty || parcel.Job.IsPausing;
                break;
            case Fetched chunk:
                downloader.Hear(chunk, now);
                break;
            case Nudge:
                hasNews = true;
                break;
            case Stranger:
                Ending = Parting.HeadLost;
                break;
            case SweepDone:
                SayGoodbye(Parting.SweepDone, []);
                break;
        }
    }

    /// <summary>Does whatever is due. Called after every event.</summary>
    public void Proceed(TimeSpan now)
    {
        if (Ending is not null) return;
        hasNews |= workshop.Collect();
        if (leavingSince is { } since)
        {
            workshop.PauseAll();
            if (workshop.IsEmpty || now - since > rules.StopGrace)
            {
                SayGoodbye(Parting.Left, workshop.Leave(Unsaved.Remedy));
                return;
            }
        }

        for (var channel = 0; channel < uploaders.Length; channel++) Feed(uploaders[channel], channel < ResultChannels ? workshop.Results : workshop.Checkpoints, now);
        downloader.Drive(now);

        // One report at a time, so that none is made before the orders for the last have been carried out.
        if (!hasNews || (unanswered is not null && now - reportedAt < rules.RetryAfter)) return;
        (hasNews, reportedAt) = (false, now);
        send(unanswered = NewReport(workshop.Holdings) with { Wanted = leavingSince is null ? workshop.Wanted : 0 });
    }

    private void Feed(Uploader uploader, IReadOnlyList<Parcel> waiting, TimeSpan now)
    {
        if (uploader.Parcel is { } current && waiting.Contains(current)) uploader.Drive(now);
        else if (uploader.Parcel is not null || waiting.Count > 0) uploader.Begin(waiting.FirstOrDefault(parcel => !uploaders.Any(other => other.Parcel == parcel)), now);
    }

    private void Obey(Orders orders, Report answered)
    {
        unanswered = null;
        workshop.Warnings.RemoveRange(0, answered.Warnings.Count);
        workshop.Unusable.RemoveRange(0, answered.Unusable.Count);
        workshop.Committed(orders.CommittedThrough);
        foreach (var grant in orders.Grants) workshop.Take(grant);
        foreach (var (shard, runs) in orders.Cuts) workshop.Cut(shard, runs);
        foreach (var definition in orders.Unknown.Select(workshop.Define).OfType<Definition>()) send(definition);
        if (orders.IsPausing) workshop.PauseAll();
        hasNews |= (orders.Grants.Count > 0 && workshop.Wanted > 0) || workshop.Warnings.Count + workshop.Unusable.Count > 0;
    }

    private Report NewReport(IReadOnlyList<Holding> holdings) => new(workshop.Hello.Worker, ++sequence, holdings, 0, workshop.FreeBytes)
    {
        Warnings = [.. workshop.Warnings.Take(MostRemarks)],
        Unusable = [.. workshop.Unusable.Take(MostRemarks)],
    };

    private void SayGoodbye(Parting parting, IReadOnlyList<Holding> unsaved)
    {
        send(NewReport(unsaved) with { IsLeaving = true });
        Ending = parting;
    }
}
