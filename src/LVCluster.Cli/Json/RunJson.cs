using System.Text.Json.Nodes;
using LVCluster.Cluster;
using LVCluster.Results;
using LVCluster.Runner;
using LVCluster.Sweeps;

namespace LVCluster.Cli;

internal static class RunJson
{
    /// <summary>What `status --json` would print, with the folder and the findings.</summary>
    public static void Print(Sweep sweep, ResultFolder folder, SessionEnding ending)
    {
        var output = JsonOutput.NodeOf(ending.Status ?? new SweepStatus(SweepState.Stopped, sweep.Model.Name, sweep.Runs, 0, 0) { UpdatedAt = DateTime.UtcNow });
        output["folder"] = folder.Root;
        output["summary"] = new JsonArray([.. (ending.Findings?.Summary ?? []).Select(line => (JsonNode)line)]);
        output["main_figure"] = ending.Findings?.MainFigure;
        JsonOutput.Print(output);
    }
}
