using System.Text.RegularExpressions;
using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class MethodsTests : IDisposable
{
    private const string Contact = """
        model { name = contact, species = [a], start.a = 1, reactions = ["a + 0 -> a + a : lambda", "a -> 0 : 1"] }
        steps = 30, discard = 10, seed = 7
        parameters { size = 6, lambda = { from = 0.25, to = 16, count = 7, scale = log } }
        threshold.axis = lambda
        """;

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Every_built_in_model_has_its_rule_and_names_only_its_own_parameters() => Assert.All(ModelCatalog.BuiltIn.Models, model =>
    {
        var methods = Of(Parse($"model = {model.Name}"));
        Assert.DoesNotContain("plug-in", methods.Paragraph, StringComparison.Ordinal);
        Assert.Equal(!model.IsDeterministic, methods.Bibtex.Contains("salmon2011", StringComparison.Ordinal));
        Assert.Subset(model.Parameters.Select(parameter => parameter.Name).ToHashSet(), Regex.Matches(methods.Paragraph, @"\w+_\w+").Select(name => name.Value).ToHashSet());
    });

    [Fact]
    public void Every_example_rule_and_kind_of_noise_has_its_sentences()
    {
        Assert.All(ExampleModel.All, example => Assert.Contains("→", Of(Parse(example.Text)).Paragraph, StringComparison.Ordinal));
        Assert.Distinct(Enum.GetValues<Noise>().Select(noise => Of(Parse(Contact, $"noise={noise}")).Paragraph));
    }

    [Theory]
    [InlineData("replicas=8", "a + 0 → a + a : lambda|shared among the neighbours|square lattice of side 6|a with the chance 1|8 replicas of 30 steps|after the first 10|seed 7"
        + "|7 logarithmically spaced values from 0.25 to 16|common noise|jackknife over replicas|1,000 resamples", "bundle|unfinished|added")]
    [InlineData("replicas=4 noise=independent", "independent random numbers|too few replicas", "common noise|resamples")]
    [InlineData("replicas=1", "no standard errors|Wilson", "jackknife|Kaplan")]
    [InlineData("replicas=64 noise=bundled", "a single bundle", "jackknife|Wilson")]
    [InlineData("parameters.lambda=[0.30000000000000004,2]", "over 0.3 and 2.", "0.30")]
    [InlineData("replicas=128 noise=bundled", "bundles of 64|jackknife over bundles|too few bundles", "Replicas were independent")]
    [InlineData("replicas=8 noise=bundled model.engine=events", "Replicas were independent", "bundle")]
    [InlineData("threshold.tolerance=0.001 threshold.budget=100", "search for thresholds added|to 0.001|not every line reached", "unfinished")]
    [InlineData("parameters.dimensions=1 parameters.well_mixed=[true,false]", "a ring of 6 sites|With well_mixed = true", "square")]
    public void It_says_what_was_run_and_cites_just_that(string overrides, string said, string unsaid)
    {
        var sweep = Parse(Contact, overrides.Split(' '));
        test.Run(sweep);
        var (paragraph, bibtex) = Of(sweep);

        Assert.All(said.Split('|').Append($"LVCluster {Versions.Program}"), words => Assert.Contains(words, paragraph, StringComparison.Ordinal));
        Assert.All(unsaid.Split('|'), words => Assert.DoesNotContain(words, paragraph, StringComparison.Ordinal));
        var cited = Regex.Matches(paragraph, @"\(([A-Z]\w+)[^()]* ([0-9]{4})\)").Select(work => $"{work.Groups[1]}{work.Groups[2]}".ToLowerInvariant());
        Assert.Equal(cited.Append("lvcluster").Distinct().Order(), Regex.Matches(bibtex, @"@\w+\{(\w+),").Select(entry => entry.Groups[1].Value).Order());
    }

    [Fact]
    public void A_critical_point_by_spreading_has_its_method()
    {
        var sweep = Parse("model = exclusion-spreading, replicas = 4, steps = 200, parameters { trials = 1500, lambda = [0.15, 0.16, 0.17, 0.18, 0.19] }");
        test.Run(sweep);

        Assert.Contains("by spreading from one individual (Grassberger and de la Torre 1979)", Of(sweep).Paragraph, StringComparison.Ordinal);
    }

    [Fact]
    public void An_unfinished_sweep_says_so()
    {
        var sweep = Parse(Contact);
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Take(11));

        Assert.Contains("unfinished, with 11 of its 56 runs", Of(sweep).Paragraph, StringComparison.Ordinal);
    }

    [Fact]
    public void An_option_is_described_only_where_it_is_used()
    {
        Assert.DoesNotContain("cull", Of(Parse("model = seasonal")).Paragraph, StringComparison.Ordinal);
        Assert.Contains("With excess = cull", Of(Parse("model = seasonal, parameters.excess = [keep, cull]")).Paragraph, StringComparison.Ordinal);
    }

    private Methods Of(Sweep sweep) => Methods.Of(test.Folder, Refinement.Plan(sweep, test.Folder), new RunIndex(test.Folder, sweep.Settings));
}
