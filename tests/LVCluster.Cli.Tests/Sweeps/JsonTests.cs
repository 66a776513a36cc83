using System.Text.Json.Nodes;
using LVCluster.Models;
using LVCluster.Results;

namespace LVCluster.Cli.Tests;

/// <summary>What other programs read. tests/python goes on from here.</summary>
public sealed class JsonTests : IDisposable
{
    private readonly Lab lab = new("""{"model": "seasonal", "replicas": 2, "steps": 20, "parameters": {"size": 8, "lambda": [0.1, 0.2]}, "series": {"every": 2}}""");

    public void Dispose() => lab.Dispose();

    [Fact]
    public void A_piped_sweep_gives_its_status_and_lines_of_progress()
    {
        var run = lab.StartUnder(["sh", "-c", $"\"$0\" run - --json --threads 1 < {Lab.SweepFile}"]).Exits(0);

        var (answer, status) = (JsonNode.Parse(run.Output).AsObject(), JsonNode.Parse(lab.Start("status", "results/seasonal", "--json").Exits(0).Output).AsObject());
        Assert.Equal([.. status.Select(field => field.Key), "folder", "summary", "main_figure"], answer.Select(field => field.Key));
        Assert.Equal(("done", 4, lab["results/seasonal"]), ((string)answer["state"], (int)answer["done_runs"], (string)answer["folder"]));
        var events = run.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)).ToList();
        Assert.StartsWith("<stdin>:1: series has options", (string)events[0]["notice"], StringComparison.Ordinal);
        Assert.Contains(events, line => line["status"] is not null);
    }

    [Fact]
    public void A_plan_has_its_numbers_and_a_refusal_prints_no_JSON()
    {
        var plan = JsonNode.Parse(lab.Start("plan", Lab.SweepFile, "--json").Exits(0).Output);
        Assert.Equal((2, 4), ((int)plan["points"], (int)plan["total_runs"]));
        Assert.Contains("4 (2 replicas of each point)", (string)plan["text"], StringComparison.Ordinal);

        Assert.All(["plan", "run"], command => Assert.Empty(lab.Start(command, Lab.SweepFile, "--json", "--set", "parameters.mu=3").Exits(2).Says("mu is a probability").Output));
    }

    [Fact]
    public void Models_come_with_their_parameters()
    {
        var models = JsonNode.Parse(lab.Start("models", "--json").Exits(0).Output)["models"].AsArray();
        Assert.Equal(ModelCatalog.BuiltIn.Models.Select(model => model.Name), models.Select(model => (string)model["name"]));
        var defaults = JsonNode.Parse(lab.Start("models", "seasonal", "--json").Exits(0).Output)["parameters"].AsArray().Select(parameter => parameter["default"].ToJsonString());
        Assert.Equal(["64", "0.1", "\"keep\""], [.. defaults.Take(2), defaults.Last()]);
    }

    [Fact]
    public void The_citation_file_has_this_version() =>
        Assert.Contains($"version: {Versions.Program}", File.ReadAllLines(Path.Combine(Shell.Repository, "CITATION.cff")));
}
