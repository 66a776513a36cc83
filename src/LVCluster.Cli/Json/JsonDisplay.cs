using System.Text.Json.Nodes;
using LVCluster.Cluster;

namespace LVCluster.Cli;

/// <summary>For a program that draws its own bar: a line of JSON for each notice and each status.</summary>
internal sealed class JsonDisplay : ProgressDisplay
{
    public static void WriteLine(string notice) => Write("notice", notice);

    public override void Notify(string notice) => WriteLine(notice);

    public override void Show(SweepStatus status) => Write("status", JsonOutput.NodeOf(status));

    public override void Dispose()
    {
    }

    private static void Write(string kind, JsonNode content) => Console.Error.WriteLine(new JsonObject { [kind] = content }.ToJsonString());
}
