// A worker asks and its head answers; any message may be lost. Each report states everything that the worker holds,
// so the next exchange mends whatever the last one dropped.
namespace LVCluster.Cluster;

/// <summary>What may cross the network or enter the journal. Each type is listed in <see cref="WireSerializer"/>.</summary>
internal interface IWireMessage;

/// <summary>From a worker that a head has welcomed.</summary>
internal interface IFromWorker : IWireMessage
{
    Guid Worker { get; }
}

/// <param name="Models">For each model's name, its <see cref="Sweeps.ModelBuild.Describe"/>.</param>
internal sealed record Hello(int Protocol, Guid Worker, string Name, int Threads, long MemoryBytes, IReadOnlyDictionary<string, string> Models) : IWireMessage
{
    public const int CurrentProtocol = 1;
}

/// <param name="Sweep">The same for the same sweep in the same folder, so that a worker knows what it may keep.</param>
internal sealed record Welcome(string Sweep, byte[] Settings, TimeSpan CheckpointEvery, TimeSpan LeaseTimeout) : IWireMessage;

internal sealed record Refusal(string Reason) : IWireMessage;

/// <summary>The head does not know this worker: its leases expired, or the head is new.</summary>
internal sealed record Stranger : IWireMessage;

/// <summary>Report now: there is news.</summary>
internal sealed record Nudge : IWireMessage;

internal sealed record Holding(ulong Shard, double RunsDone);

/// <param name="Wanted">How many more shards the worker would take.</param>
internal sealed record Report(Guid Worker, long Sequence, IReadOnlyList<Holding> Holdings, int Wanted, long FreeBytes, bool IsLeaving = false) : IFromWorker;

internal enum Directive
{
    Work,

    /// <summary>Checkpoint everything and hand it back: the head is stopping.</summary>
    Pause,

    /// <summary>The sweep is done.</summary>
    Finish,
}

internal sealed record Grant(byte[] Shard, bool HasCheckpoint);

/// <param name="Drop">Shards that another worker has finished.</param>
/// <param name="CommittedThrough">Results with receipts up to this one are on disk and in the journal.</param>
internal sealed record Orders(long Sequence, Directive Directive, IReadOnlyList<Grant> Grants, IReadOnlyList<ulong> Drop, long CommittedThrough) : IWireMessage;

/// <summary>One chunk of a result or checkpoint.</summary>
/// <param name="Checkpoint">How far the checkpointed shard has come; null for a result.</param>
internal sealed record Upload(Guid Worker, long Parcel, Holding? Checkpoint, int Index, int Chunks, byte[] Data) : IFromWorker;

/// <param name="Next">The chunk to send next; the number of chunks once all have arrived.</param>
/// <param name="IsBusy">The disk is behind: wait for a nudge or the next heartbeat.</param>
internal sealed record UploadReply(long Parcel, int Next, long Receipt = 0, bool IsBusy = false) : IWireMessage;

/// <param name="Name">Null asks for the start of the furthest whole checkpoint.</param>
internal sealed record Fetch(Guid Worker, ulong Shard, string? Name, int Index) : IFromWorker;

/// <param name="Name">Null if the shard has no whole checkpoint.</param>
internal sealed record Fetched(ulong Shard, string? Name, int Index, int Chunks, byte[] Data) : IWireMessage;
