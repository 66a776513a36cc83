// A worker asks and its head answers; any message may be lost. Each heartbeat states everything that the worker holds,
// so the next exchange mends whatever the last one dropped.
using System.Text.Json.Serialization;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>What may cross the network or enter the journal. Each type is listed in <see cref="WireSerializer"/>.</summary>
internal interface IWireMessage;

/// <summary>From a worker that a head has welcomed.</summary>
internal interface IFromWorker : IWireMessage
{
    Guid Worker { get; }
}

/// <summary>From the head that has welcomed a worker.</summary>
internal interface IFromHead : IWireMessage;

/// <summary>It and <see cref="Refusal"/> never change, so that any two versions can say that they differ.</summary>
/// <param name="Models">The worker's <see cref="WorkerAbilities"/>: the build of each model, by name.</param>
internal sealed record Hello(
    int Protocol, Guid Worker, string Name, int Threads, long MemoryBytes, IReadOnlyDictionary<string, string> Models) : IWireMessage
{
    public const int CurrentProtocol = 3;
}

/// <param name="Sweep">The same for the same sweep in the same folder, so that a worker knows what it may keep.</param>
/// <param name="SettingsChunks">The length of the run settings, which have no bound, and come as <see cref="SettingsChunk"/>s.</param>
/// <param name="Folder">The result folder's path on the head.</param>
/// <param name="Token">See <see cref="Results.WorkerMarks"/>.</param>
internal sealed record Welcome(
    string Sweep, int SettingsChunks, TimeSpan CheckpointEvery, TimeSpan LeaseTimeout, string Folder, Guid Token) : IWireMessage;

/// <summary>Asks for <see cref="Fetch.Chunks"/> chunks of the settings, from one on. The first so many come unasked.</summary>
internal sealed record FetchSettings(Guid Worker, int Index) : IFromWorker;

internal sealed record SettingsChunk(int Index) : CarriesBytes, IFromHead;

internal sealed record Refusal(string Reason) : IWireMessage;

/// <summary>The head does not know this worker: its leases expired, or the head is new.</summary>
internal sealed record UnknownWorker : IFromHead;

/// <summary>Send a heartbeat now: the head has something to answer.</summary>
internal sealed record HeartbeatRequest : IFromHead;

/// <summary>Sent unasked too, so that it waits in the socket of a worker that has stalled.</summary>
internal sealed record SweepDone : IFromHead;

/// <summary>How far a worker has come with one shard. The JSON names are short because a frame must hold 1,536 of these.</summary>
/// <param name="Seconds">What it took to come this far, here and before its checkpoint; zero while unknown.</param>
internal sealed record ShardProgress(
    [property: JsonPropertyName("s")] ulong Shard,
    [property: JsonPropertyName("r")] double RunsDone,
    [property: JsonPropertyName("t")] float Seconds = 0);

internal sealed record UnusableCheckpoint(CheckpointId Checkpoint, string Reason);

/// <summary>All that a worker holds, sent once a second and on any change.</summary>
/// <param name="Wanted">How many more shards the worker would take.</param>
/// <param name="IsLeaving">Its last heartbeat, in which the holdings are what it could not hand back.</param>
internal sealed record Heartbeat(
    Guid Worker, long Sequence, IReadOnlyList<ShardProgress> Holdings, int Wanted, long FreeBytes, bool IsLeaving = false) : IFromWorker
{
    /// <summary>For the head's log. They are repeated until a heartbeat is answered, as are <see cref="Unusable"/>.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<UnusableCheckpoint> Unusable { get; init; } = [];

    /// <summary>Changes whenever the worker has come further with saving checkpoints and results.</summary>
    public long Saving { get; init; }
}

/// <summary>A shard for the worker to run, and the checkpoint to go on from.</summary>
internal sealed record Grant(byte[] Shard, CheckpointId? Checkpoint);

/// <summary>Stop once this many of the shard's runs are finished, and send those. At zero, drop the shard.</summary>
internal sealed record Cut([property: JsonPropertyName("s")] ulong Shard, [property: JsonPropertyName("r")] int Runs);

/// <param name="IsPausing">Checkpoint everything and hand it back: the head is stopping.</param>
/// <param name="Unknown">Shards from an earlier head, of which this one wants a <see cref="Definition"/>.</param>
/// <param name="CommittedThrough">Results with receipts up to this one are on disk and in the journal.</param>
internal sealed record HeartbeatReply(
    long Sequence, bool IsPausing, IReadOnlyList<Grant> Grants, IReadOnlyList<Cut> Cuts, IReadOnlyList<ulong> Unknown,
    long CommittedThrough) : IFromHead
{
    /// <summary>Changes whenever the head has come further with taking them in, from any worker.</summary>
    public long Saving { get; init; }
}

/// <param name="Runs">Where the earlier head had cut it.</param>
internal sealed record Definition(Guid Worker, byte[] Shard, int Runs) : IFromWorker;

/// <summary>A message that is mostly bytes, which travel beside its JSON.</summary>
internal abstract record CarriesBytes
{
    [JsonIgnore]
    public byte[] Data { get; set; } = [];
}

internal enum UploadKind
{
    Result,
    Checkpoint,

    /// <summary>Of a shard that its worker is handing back, so it goes before others.</summary>
    LastCheckpoint,

    /// <summary>The worker has written it into the result folder, and only says so.</summary>
    CheckpointInFolder,
}

/// <summary>One chunk of a result or checkpoint, or with no data a request to begin.</summary>
/// <param name="Channel">A worker has one upload at a time on each.</param>
/// <param name="Number">Tells the upload from earlier ones on its channel.</param>
/// <param name="Subject">The shard, and for a checkpoint its progress.</param>
/// <param name="Bytes">Of the whole upload.</param>
internal sealed record Upload(Guid Worker, int Channel, long Number, UploadKind Kind, CheckpointId Subject, long Bytes, int Index) : CarriesBytes, IFromWorker
{
    /// <summary>The chunks that may be sent and not yet acknowledged.</summary>
    public const int Window = 16;
}

internal enum UploadState
{
    /// <summary>The head has no room yet. The upload keeps its place in the queue while it asks again at each heartbeat.</summary>
    Waiting,
    Admitted,
    Complete,

    /// <summary>The head cannot see what the worker wrote into the folder.</summary>
    NotInFolder,
}

/// <param name="Next">The first chunk that the head lacks.</param>
internal sealed record UploadReply(int Channel, long Number, UploadState State, int Next = 0, long Receipt = 0) : IFromHead;

/// <summary>Asks for the chunks of a checkpoint from one on.</summary>
internal sealed record Fetch(Guid Worker, CheckpointId Checkpoint, int Index) : IFromWorker
{
    public const int Chunks = 8;
}

/// <param name="Chunks">Zero if the checkpoint is gone.</param>
internal sealed record Fetched(CheckpointId Checkpoint, int Index, int Chunks) : CarriesBytes, IFromHead;
