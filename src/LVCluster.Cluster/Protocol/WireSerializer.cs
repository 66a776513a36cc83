using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace LVCluster.Cluster;

/// <summary>JSON for a closed list of types. Journals hold these manifests, so a changed type gets a new one.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public static readonly IReadOnlyDictionary<string, Type> Types = new Dictionary<string, Type>
    {
        ["hello-1"] = typeof(Hello),
        ["welcome-1"] = typeof(Welcome),
        ["refusal-1"] = typeof(Refusal),
        ["stranger-1"] = typeof(Stranger),
        ["nudge-1"] = typeof(Nudge),
        ["report-1"] = typeof(Report),
        ["orders-1"] = typeof(Orders),
        ["upload-1"] = typeof(Upload),
        ["upload-reply-1"] = typeof(UploadReply),
        ["fetch-1"] = typeof(Fetch),
        ["fetched-1"] = typeof(Fetched),
        ["parts-changed-1"] = typeof(PartsChanged),
    };

    public override int Identifier => 7601;

    public override string Manifest(object o) => Types.First(entry => entry.Value == o.GetType()).Key;

    public override byte[] ToBinary(object obj) => JsonSerializer.SerializeToUtf8Bytes(obj, obj.GetType(), WireJson.Default);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            if (Types.TryGetValue(manifest, out var type) && JsonSerializer.Deserialize(bytes, type, WireJson.Default) is { } message) return message;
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
[JsonSerializable(typeof(Refusal))]
[JsonSerializable(typeof(Stranger))]
[JsonSerializable(typeof(Nudge))]
[JsonSerializable(typeof(Report))]
[JsonSerializable(typeof(Orders))]
[JsonSerializable(typeof(Upload))]
[JsonSerializable(typeof(UploadReply))]
[JsonSerializable(typeof(Fetch))]
[JsonSerializable(typeof(Fetched))]
[JsonSerializable(typeof(PartsChanged))]
internal sealed partial class WireJson : JsonSerializerContext;
