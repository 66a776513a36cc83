using System.Text.Json;
using System.Text.Json.Nodes;
using LVCluster.Cluster;

namespace LVCluster.Cli;

/// <summary>Writes what `--json` prints, in the style of <see cref="SweepStatus"/>.</summary>
internal static class JsonOutput
{
    private static readonly JsonSerializerOptions Options = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, WriteIndented = true };

    public static void Print(object value) => Console.WriteLine(JsonSerializer.Serialize(value, Options));

    public static JsonObject NodeOf(SweepStatus status) => JsonSerializer.SerializeToNode(status, StatusJson.Default.SweepStatus)!.AsObject();
}
