using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace LVCluster.Cluster;

/// <summary>
/// JSON for a closed list of types. Journals hold these manifests and other versions send them, so a renamed type keeps its
/// manifest, and a changed type gets a new one.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>JSON never holds it. The bytes of a chunk follow, as they are.</summary>
    private const byte EndOfJson = 0;

    public static readonly IReadOnlyDictionary<string, Type> Types = new Dictionary<string, Type>
    {
        ["hello-1"] = typeof(Hello),
        ["welcome-3"] = typeof(Welcome),
        ["fetch-settings-3"] = typeof(FetchSettings),
        ["settings-chunk-3"] = typeof(SettingsChunk),
        ["refusal-1"] = typeof(Refusal),
        ["stranger-1"] = typeof(UnknownWorker),
        ["nudge-1"] = typeof(HeartbeatRequest),
        ["sweep-done-1"] = typeof(SweepDone),
        ["definition-1"] = typeof(Definition),
        ["report-3"] = typeof(Heartbeat),
        ["orders-3"] = typeof(HeartbeatReply),
        ["upload-3"] = typeof(Upload),
        ["upload-reply-3"] = typeof(UploadReply),
        ["fetch-2"] = typeof(Fetch),
        ["fetched-2"] = typeof(Fetched),
        ["parts-changed-1"] = typeof(PartsChanged),
    };

    public override int Identifier => 7601;

    public override string Manifest(object o) => Types.First(entry => entry.Value == o.GetType()).Key;

    public override byte[] ToBinary(object obj)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(obj, obj.GetType(), WireJson.Default);
        return obj is ICarriesBytes carrier ? [.. json, EndOfJson, .. carrier.Data] : json;
    }

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            var end = Array.IndexOf(bytes, EndOfJson);
            var json = end < 0 ? bytes : bytes.AsSpan(0, end);
            if (Types.TryGetValue(manifest, out var type) && JsonSerializer.Deserialize(json, type, WireJson.Default) is { } message)
            {
                if (message is ICarriesBytes carrier && end >= 0) carrier.Data = bytes[(end + 1)..];
                return message;
            }
        }
        catch (JsonException malformed)
        {
            throw new SerializationException($"A {manifest} message is malformed.", malformed);
        }
        throw new SerializationException($"\"{manifest}\" is not a message of this version.");
    }
}

[JsonSourceGenerationOptions(RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Hello))]
[JsonSerializable(typeof(Welcome))]
[JsonSerializable(typeof(FetchSettings))]
[JsonSerializable(typeof(SettingsChunk))]
[JsonSerializable(typeof(Refusal))]
[JsonSerializable(typeof(UnknownWorker))]
[JsonSerializable(typeof(HeartbeatRequest))]
[JsonSerializable(typeof(SweepDone))]
[JsonSerializable(typeof(Definition))]
[JsonSerializable(typeof(Heartbeat))]
[JsonSerializable(typeof(HeartbeatReply))]
[JsonSerializable(typeof(Upload))]
[JsonSerializable(typeof(UploadReply))]
[JsonSerializable(typeof(Fetch))]
[JsonSerializable(typeof(Fetched))]
[JsonSerializable(typeof(PartsChanged))]
internal sealed partial class WireJson : JsonSerializerContext;
