using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace LVCluster.Cluster;

/// <summary>JSON for a closed list of types.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>JSON never holds it. The bytes of a chunk follow, as they are.</summary>
    private const byte EndOfJson = 0;

    /// <summary>Journals hold the last, and any two versions must be able to say that they differ. Other types go by their names.</summary>
    private static readonly Dictionary<Type, string> LastingManifests =
        new() { [typeof(Hello)] = "hello-1", [typeof(Refusal)] = "refusal-1", [typeof(PartsChanged)] = "parts-changed-1" };

    private static readonly Dictionary<string, Type> Types = typeof(WireJson).GetCustomAttributesData()
        .Where(listed => listed.AttributeType == typeof(JsonSerializableAttribute))
        .Select(listed => (Type)listed.ConstructorArguments[0].Value!).ToDictionary(ManifestOf);

    public override int Identifier => 7601;

    public override string Manifest(object o) => ManifestOf(o.GetType());

    public override byte[] ToBinary(object obj)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(obj, obj.GetType(), WireJson.Default);
        return obj is CarriesBytes carrier ? [.. json, EndOfJson, .. carrier.Data] : json;
    }

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            var end = Array.IndexOf(bytes, EndOfJson);
            var json = end < 0 ? bytes : bytes.AsSpan(0, end);
            if (Types.TryGetValue(manifest, out var type) && JsonSerializer.Deserialize(json, type, WireJson.Default) is { } message)
            {
                if (message is CarriesBytes carrier && end >= 0) carrier.Data = bytes[(end + 1)..];
                return message;
            }
        }
        catch (JsonException malformed)
        {
            throw new SerializationException($"A {manifest} message is malformed.", malformed);
        }
        throw new SerializationException($"\"{manifest}\" is not a message of this version.");
    }

    private static string ManifestOf(Type type) => LastingManifests.GetValueOrDefault(type, type.Name);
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
