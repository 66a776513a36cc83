namespace LVCluster.Cluster;

/// <summary>A worker's side of the protocol in Messages.cs, for one head that has welcomed it. It has no actor or clock.</summary>
internal sealed class HeadConnection
{
    /// <summary>Uploads under way at once, so that one which is large, lost or being synced holds up no other.</summary>
    private const int ResultChannels = 8, CheckpointChannels = 4;

    /// <summary>Of warnings and of unusable checkpoints, so that a heartbeat fits its frame.</summary>
    private const int MostRemarks = 2;

    private readonly WorkerState state;
    private readonly Welcome welcome;
    private readonly bool isLocal;
    private readonly ClusterSettings config;
    private readonly Action<IWireMessage> send;
    private readonly Uploader[] uploaders;
    private readonly Downloader downloader;
    private SettingsDownload? settings;
    private Heartbeat? unanswered;
    private TimeSpan sentAt;
    private StopPatience? leaving;
    private long sequence, headsSaving;
    private bool isHeartbeatDue = true;

    /// <param name="isLocal">Whether the head is this very process.</param>
    public HeadConnection(WorkerState state, Welcome welcome, bool isLocal, ClusterSettings config, Action<IWireMessage> send, TimeSpan now)
    {
        (this.state, this.welcome, this.isLocal, this.config, this.send, LastHeard) = (state, welcome, isLocal, config, send, now);
        settings = new SettingsDownload(state.Hello.Worker, welcome.SettingsChunks, config, send, now);
        var channels = Enumerable.Range(0, ResultChannels + CheckpointChannels);
        uploaders = [.. channels.Select(channel => new Uploader(state.Hello.Worker, channel, config, send))];
        downloader = new Downloader(state, config, send);
    }

    public TimeSpan LastHeard { get; private set; }

    /// <summary>Null while it lasts.</summary>
    public EndReason? Ending { get; private set; }

    private long Saving => state.WrittenBytes + uploaders.Sum(uploader => uploader.Confirmed);

    /// <summary>Called once a heartbeat.</summary>
    public void Tick() => isHeartbeatDue = true;

    /// <summary>Hand everything back, checkpointed, and end.</summary>
    public void Leave(TimeSpan now) => leaving ??= new StopPatience(config.StopGrace, now);

    public void Hear(IFromHead message, TimeSpan now)
    {
        LastHeard = now;
        switch (message)
        {
            case HeartbeatReply reply when reply.Sequence == unanswered?.Sequence:
                Apply(reply, unanswered);
                break;
            case UploadReply reply when uploaders.ElementAtOrDefault(reply.Channel)?.Hear(reply, now) is { } output:
                var wanted = state.Wanted;
                state.Sent(output, reply);
                isHeartbeatDue |= state.Wanted > wanted || state.IsEmpty || output.Job.IsPausing;
                break;
            case SettingsChunk chunk:
                settings?.Hear(chunk, now);
                break;
            case Fetched chunk:
                downloader.Hear(chunk, now);
                break;
            case HeartbeatRequest:
                isHeartbeatDue = true;
                break;
            case UnknownWorker:
                Ending = EndReason.HeadLost;
                break;
            case SweepDone:
                SendLastHeartbeat(EndReason.SweepDone, []);
                break;
        }
    }

    /// <summary>Does whatever is due. Called after every event.</summary>
    public void Proceed(TimeSpan now)
    {
        if (Ending is not null || !HasSettings(now)) return;
        isHeartbeatDue |= state.Collect();
        if (leaving is not null)
        {
            state.PauseAll();
            // What waits for its turn moves up whenever the head takes in another's.
            if (state.IsEmpty || leaving.HasRunOut(Saving + (state.Outbox.IsEmpty ? 0 : headsSaving), now))
            {
                SendLastHeartbeat(EndReason.Left, state.Leave(UnsavedWork.Remedy));
                return;
            }
        }

        foreach (var (channel, uploader) in uploaders.Index())
            KeepBusy(uploader, channel < ResultChannels ? state.Outbox.Results : state.Outbox.Checkpoints, now);
        downloader.Drive(now);

        // One heartbeat at a time, so that none is made before the reply to the last has been carried out.
        if (!isHeartbeatDue || (unanswered is not null && now - sentAt < config.RetryAfter)) return;
        (isHeartbeatDue, sentAt) = (false, now);
        unanswered = NewHeartbeat(state.Holdings, wanted: leaving is null ? state.Wanted : 0);
        send(unanswered);
    }

    private bool HasSettings(TimeSpan now)
    {
        if (settings is null) return true;
        if (settings.Whole is { } whole)
        {
            state.Serve(welcome, whole, config.SharedFolder, isLocal);
            settings = null;
            return true;
        }
        // A worker with shards of the last head has the settings soon, and then hands them to this one.
        if (leaving is not null && (state.IsEmpty || leaving.HasRunOut(0, now))) SendLastHeartbeat(EndReason.Left, []);
        else settings.Drive(now);
        return false;
    }

    private void KeepBusy(Uploader uploader, IReadOnlyList<JobOutput> waiting, TimeSpan now)
    {
        if (uploader.Output is { } current && waiting.Contains(current)) uploader.Drive(now);
        else if (uploader.Output is not null || waiting.Count > 0) uploader.Begin(waiting.FirstOrDefault(HasNoUploader), now);
    }

    private bool HasNoUploader(JobOutput output) => !uploaders.Any(uploader => uploader.Output == output);

    private void Apply(HeartbeatReply reply, Heartbeat answered)
    {
        (unanswered, headsSaving) = (null, reply.Saving);
        state.Warnings.RemoveRange(0, answered.Warnings.Count);
        state.Unusable.RemoveRange(0, answered.Unusable.Count);
        state.Outbox.ForgetCommitted(reply.CommittedThrough);
        foreach (var grant in reply.Grants) state.Take(grant);
        foreach (var (shard, runs) in reply.Cuts) state.Cut(shard, runs);
        foreach (var definition in reply.Unknown.Select(state.Define).OfType<Definition>()) send(definition);
        if (reply.IsPausing) state.PauseAll();
        isHeartbeatDue |= (reply.Grants.Count > 0 && state.Wanted > 0) || state.Warnings.Count + state.Unusable.Count > 0;
    }

    private Heartbeat NewHeartbeat(IReadOnlyList<ShardProgress> holdings, int wanted) =>
        new(state.Hello.Worker, ++sequence, holdings, wanted, state.FreeBytes)
        {
            Warnings = [.. state.Warnings.Take(MostRemarks)],
            Unusable = [.. state.Unusable.Take(MostRemarks)],
            Saving = Saving,
        };

    private void SendLastHeartbeat(EndReason reason, IReadOnlyList<ShardProgress> unsaved)
    {
        send(NewHeartbeat(unsaved, wanted: 0) with { IsLeaving = true });
        Ending = reason;
    }
}
