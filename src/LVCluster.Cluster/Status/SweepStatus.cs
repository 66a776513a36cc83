using System.Text.Json;
using System.Text.Json.Serialization;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

internal enum SweepState { Running, Stopped, Done, Failed }

/// <param name="SilentSeconds">Since its last heartbeat.</param>
internal sealed record WorkerStatus(
    string Name, int Threads, long MemoryBytes, int Leases, long DoneRuns, double RunsPerSecond, double SilentSeconds);

internal sealed record LeaseStatus(string Shard, string Worker, int Runs, double Progress, double Seconds);

internal sealed record RunFailure(string RunId, string Parameters, int Replica, string Error);

/// <summary>What `status --json` prints. A running head keeps it in `.state/status.json`.</summary>
/// <param name="DoneRuns">Stored and safe.</param>
internal sealed record SweepStatus(SweepState State, string Model, long TotalRuns, long DoneRuns, long FailedRuns)
{
    private const string FileName = ".state/status.json";

    /// <summary>Stored runs that are no part of the current sweep.</summary>
    public long OtherRuns { get; init; }

    /// <summary>Runs that this head, or the last, has stored since it started.</summary>
    public long NewRuns { get; init; }

    /// <summary>From 0 to 1, counting runs under way and those about to be stored.</summary>
    public double Progress { get; init; }

    /// <summary>Null unless the sweep adds runs in search of a threshold. <see cref="Progress"/> is then a guess.</summary>
    public SearchStatus? Search { get; init; }

    public double RunsPerSecond { get; init; }

    public double? SecondsLeft { get; init; }

    public string? Head { get; init; }

    /// <summary>Where workers can join.</summary>
    public string? Listen { get; init; }

    public DateTime UpdatedAt { get; init; }

    public int LostWorkers { get; init; }

    /// <summary>Why nothing is under way although work is left; otherwise null.</summary>
    public string? Waiting { get; init; }

    public IReadOnlyList<WorkerStatus> Workers { get; init; } = [];

    public IReadOnlyList<LeaseStatus> Leases { get; init; } = [];

    /// <summary>The first hundred.</summary>
    public IReadOnlyList<RunFailure> Failures { get; init; } = [];

    /// <returns>Null if no head has left a readable one.</returns>
    public static SweepStatus? Read(ResultFolder folder)
    {
        try
        {
            using var file = new FileStream(folder[FileName], FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return JsonSerializer.Deserialize(file, StatusJson.Default.SweepStatus);
        }
        catch (Exception unreadable) when (unreadable is IOException or JsonException)
        {
            return null;
        }
    }

    public void Write(ResultFolder folder) => folder.WriteText(FileName, ToJson(), sync: false);

    public string ToJson() => JsonSerializer.Serialize(this, StatusJson.Default.SweepStatus);
}

internal sealed class StateConverter() : JsonStringEnumConverter<SweepState>(JsonNamingPolicy.SnakeCaseLower);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true, Converters = [typeof(StateConverter)])]
[JsonSerializable(typeof(SweepStatus))]
internal sealed partial class StatusJson : JsonSerializerContext;
