namespace LVCluster.Cli.Tests;

/// <summary>The example plug-in, edited and compiled as its author would.</summary>
public sealed class RebuiltPluginTests : IDisposable
{
    private const string Note = $"{Lab.Out}/.state/code-of-engine-1";

    private readonly Lab lab = new("model = refuge, replicas = 2, steps = 20, parameters { size = 8, lambda = [0.5, 0.9] }");

    public void Dispose() => lab.Dispose();

    [Fact]
    public void Only_a_change_that_can_matter_costs_the_stored_runs()
    {
        Run(Build("first")).Exits(0);
        var runs = lab.Export();

        var alike = Build("alike", ("namespace Refuge;", "// A remark\nnamespace Refuge;\ninternal static class Other { public static string Of(int x) => $\"{x}\"; }"), ("hide from", "flee"));
        Assert.Contains("Nothing to run", Run(alike).Exits(0).Output);

        string[] changed = [Build("rule", ("random.Chance(mu)", "random.Chance(2 * mu)")), Build("default", ("\"mu\", 0.1", "\"mu\", 0.2"))];
        foreach (var plugin in changed)
        {
            Run(plugin).Exits(2).Says("other code or defaults of the model refuge").Says("Raise its EngineVersion");
            lab.Start("plan", Lab.SweepFile, "--out", Lab.Out, "--plugin", plugin).Exits(2);
            lab.Start("report", Lab.Out, "--plugin", plugin).Exits(2);
        }

        // As in a folder of version 0.2.
        File.Delete(lab[Note]);
        foreach (var plugin in changed) Run(plugin).Exits(2).Says("does not come out the same");
        Assert.Contains("Nothing to run", Run(alike).Exits(0).Says("repeated to check").Output);
        Assert.Equal(runs, lab.Export());

        var raised = Build("raised", ("random.Chance(mu)", "random.Chance(2 * mu)"), ("public override string Name", "public override int EngineVersion => 2;\npublic override string Name"));
        Assert.Contains("Done: 4 new runs", Run(raised).Exits(0).Output);
        Assert.Equal([[2L, 4L]], Duck.Rows($"SELECT engine_version, count(*) FROM {Duck.Parts(lab, "runs")} GROUP BY ALL"));
    }

    private Lv Run(string plugin) => lab.Start("run", Lab.SweepFile, "--out", Lab.Out, "--plugin", plugin);

    private string Build(string name, params (string Old, string New)[] edits)
    {
        var source = File.ReadAllText(Path.Combine(Shell.Repository, "examples", "plugin", "RefugeModel.cs"));
        Assert.All(edits, edit => Assert.Contains(edit.Old, source));
        Directory.CreateDirectory(lab["plugin"]);
        lab.Write("plugin/RefugeModel.cs", edits.Aggregate(source, (text, edit) => text.Replace(edit.Old, edit.New, StringComparison.Ordinal)));
        lab.Write("plugin/Refuge.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings><Nullable>enable</Nullable></PropertyGroup>
              <ItemGroup><Reference Include="{typeof(Models.Model).Assembly.Location}" Private="false" /></ItemGroup>
            </Project>
            """);
        Shell.Run("dotnet", "build", lab["plugin"], "--output", lab[name], $"-p:InformationalVersion={name}", "--disable-build-servers");
        return lab[$"{name}/Refuge.dll"];
    }
}
