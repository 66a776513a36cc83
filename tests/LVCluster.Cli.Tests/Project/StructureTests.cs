using System.Reflection;
using LVCluster.Analysis;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Runner;

namespace LVCluster.Cli.Tests;

public sealed class StructureTests
{
    [Theory]
    [InlineData("LVCluster.Models", "MathNet")]
    [InlineData("LVCluster.Sweeps", "LVCluster.Models CsvHelper Sdcb")]
    [InlineData("LVCluster.Results", "LVCluster.Models LVCluster.Sweeps Parquet CsvHelper")]
    [InlineData("LVCluster.Analysis", "LVCluster.Models LVCluster.Sweeps LVCluster.Results MathNet ScottPlot SkiaSharp")]
    [InlineData("LVCluster.Cluster",
        "LVCluster.Models LVCluster.Sweeps LVCluster.Results Akka Google.Protobuf LanguageExt Microsoft.Data.Sqlite Npgsql Prometheus")]
    [InlineData("LVCluster.Runner", "LVCluster. Microsoft.Extensions.Logging.Abstractions")]
    public void A_project_uses_only_what_lies_below_it(string project, string allowed) =>
        Assert.All(Assembly.Load(project).GetReferencedAssemblies().Select(reference => reference.Name), name =>
            Assert.Contains(allowed.Split(' ').Append("System"), prefix => name.StartsWith(prefix, StringComparison.Ordinal)
                && name is not ("System.Console" or "System.CommandLine")));

    [Fact]
    public void Every_model_is_declared_soundly_and_has_a_page_and_an_example() => Assert.All(ModelCatalog.BuiltIn.Models, model =>
    {
        Assert.Null(Plugins.FaultOf(model));
        var tables = model.Recordings.Select(recording => Schemas.Recording(model, recording))
            .Concat(AnalysisSchemas.Of(model).Select(table => table.Columns)).Append(Schemas.Runs(model));
        Assert.All(tables, columns =>
        {
            Assert.Distinct(columns.Select(column => column.Name));
            Assert.All(columns, column => Assert.NotEmpty(column.Meaning));
        });
        Assert.True(File.Exists(Path.Combine(Shell.Repository, "docs", "models", $"{model.Name}.md")), $"{model.Name} has no page");
        Assert.Contains(Directory.GetFiles(Path.Combine(Shell.Repository, "examples"), "*.conf"), file =>
            File.ReadAllLines(file).Contains($"model = {model.Name}"));
    });

    [Fact]
    public void Every_public_name_is_in_the_manual()
    {
        var page = File.ReadAllText(Path.Combine(Shell.Repository, "docs", "your-own-model.md"));
        var types = new[] { typeof(Model), typeof(Sweeps.BadInputException), typeof(ResultFolder), typeof(SweepReport), typeof(Cluster.Head), typeof(SweepRunner) }
            .SelectMany(type => type.Assembly.GetExportedTypes()).ToList();
        var members = types.SelectMany(type => type.GetMembers(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly))
            .Where(member => member is not MethodBase { IsSpecialName: true }).Select(member => member.Name);
        var names = types.Select(type => type.Name).Concat(members).Except(["Item", "Equals", "GetHashCode", "ToString", "Deconstruct", "<Clone>$"]).ToList();
        Assert.InRange(names.Count, 50, 200);
        Assert.All(names, name => Assert.Matches($@"[`.( ]{name}\b", page));
    }

    [Fact]
    public void The_reference_page_matches_the_declarations()
    {
        var (path, page) = (Path.Combine(Shell.Repository, "docs", "reference.md"), new ReferencePage().ToString());
        if (Environment.GetEnvironmentVariable("LVCLUSTER_UPDATE_DOCS") is not null) File.WriteAllText(path, page);
        Assert.True(page == File.ReadAllText(path), "docs/reference.md is out of date. Run this test with LVCLUSTER_UPDATE_DOCS=1.");
    }
}
