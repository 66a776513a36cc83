using LVCluster.Models;

namespace LVCluster.Sweeps.Tests;

public class ExtrapolationReaderTests
{
    private const string Text = """
        model = exclusion
        parameters { lambda = [0.1, 0.2, 0.3] }
        threshold { axis = lambda, extrapolate = true }
        """;

    [Fact]
    public void The_defaults_are_bundled_noise_and_a_hundredth_of_the_axis()
    {
        Assert.Equal(Noise.Bundled, Parse().Settings.Noise);
        Assert.Equal(0.002, Parse().Threshold.Extrapolation.Tolerance, 12);
        Assert.Equal(Noise.Common, Parse("noise=common").Settings.Noise);
        Assert.Equal(Noise.Common, Parse("threshold.extrapolate=false", "threshold.max_size=64").Settings.Noise);
    }

    [Theory]
    [InlineData("threshold { extrapolate = true, max_size = 128, max_updates = 3e9, budget = 5, tolerance = 0.01, exponents = directed-percolation }")]
    [InlineData("threshold { extrapolate = true, relative_tolerance = 0.02 }")]
    [InlineData("threshold { by = persistence }")]
    [InlineData("threshold { by = sizes }")]
    [InlineData("threshold { by = spreading, relative_tolerance = 0.02, max_updates = 3e9, budget = 5 }")]
    public void The_resolved_file_asks_for_the_same(string keys)
    {
        var sweep = SweepFile.Parse($"{Text.Replace(", extrapolate = true", "")}\n{keys}", "sweep", [], ModelCatalog.BuiltIn);
        var again = SweepFile.Parse(SweepWriter.Resolved(sweep), "sweep", [], ModelCatalog.BuiltIn);
        Assert.Equal(sweep.Threshold, again.Threshold);
        Assert.Equal((sweep.Settings.Noise, sweep.Settings.Recordings.Count), (again.Settings.Noise, again.Settings.Recordings.Count));
    }

    [Theory]
    [InlineData("Use a lattice model", "model=exclusion-mean-field")]
    [InlineData("is a whole number", "parameters.size=[8,16]", "threshold.axis=size")]
    [InlineData("Remove record", "record=[series]")]
    [InlineData("Remove by or extrapolate", "threshold.by=persistence")]
    [InlineData("Set max_size to 64 or more", "threshold.max_size=32")]
    [InlineData("one to three dimensions", "parameters.dimensions=4", "parameters.size=8", "threshold.exponents=directed-percolation")]
    [InlineData("Keep one of them", "threshold.tolerance=0.1", "threshold.relative_tolerance=0.1")]
    [InlineData("above 0", "parameters.lambda=[0, 1]", "threshold.relative_tolerance=0.1")]
    [InlineData("directed-percolation", "threshold.exponents=ising")]
    [InlineData("Remove one of them", "threshold.by=sizes", "threshold.extrapolate=false")]
    [InlineData("assumes no exponents", "threshold.by=spreading", "threshold.exponents=any")]
    [InlineData("Use of = predator", "threshold.by=spreading", "threshold.of=prey")]
    [InlineData("Set of to a species", "threshold.by=spreading", "threshold.of=coexistence")]
    [InlineData("Use excess = keep", "threshold.by=spreading", "model=seasonal", "parameters.excess=cull")]
    [InlineData("Use by = survival", "threshold.by=spreading", "model=exclusion-mean-field")]
    [InlineData("not written as reactions. Use noise = bundled", "noise=wide")]
    [InlineData("Add extrapolate = true", "threshold.extrapolate=null", "threshold.max_size=64")]
    public void What_cannot_be_extrapolated_is_refused_with_the_remedy(string remedy, params string[] overrides) =>
        Assert.Contains(remedy, Assert.Throws<BadInputException>(() => Parse(overrides)).Message);

    [Theory]
    [InlineData("1", "", "wide")]
    [InlineData("1", "noise = bundled", "bundled")]
    [InlineData("seasonal(1, 2)", "", "bundled")]
    [InlineData("1 + near(a)", "", "bundled")]
    [InlineData("1", "parameters.size = 2048", "bundled")]
    public void A_search_by_sizes_takes_wide_noise_where_it_can(string death, string more, string noise)
    {
        var sweep = Files.Advice.Read($$"""
            model { name = contact, species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : {{death}}"], start.a = 1 }
            parameters.lambda = [1, 2]
            threshold { extrapolate = true }
            {{more}}
            """);
        Assert.Contains($"noise = {noise}", SweepWriter.Resolved(sweep));
        Assert.Equal(noise == "wide" ? Extrapolation.DefaultMostWideUpdates : Extrapolation.DefaultMostUpdates, sweep.Threshold.Extrapolation.MostUpdates);
    }

    [Theory]
    [InlineData("replicas = 40000", "With noise = wide the runs")]
    [InlineData("replicas = 4096, noise = wide", "noise = wide pays")]
    [InlineData("replicas = 2, noise = wide", "noise = wide does not pay")]
    [InlineData("replicas = 8", "")]
    public void Plan_says_when_wide_noise_pays(string settings, string advice)
    {
        var sweep = Files.Advice.Read($$"""
            model { name = contact, species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : 1"], start.a = 1 }
            parameters.lambda = { from = 1.6, to = 1.7, count = 8 }
            {{settings}}
            """);
        var given = SpeedAdvice.OnWideNoise(sweep) ?? "";
        Assert.StartsWith(advice, given, StringComparison.Ordinal);
        Assert.Equal(advice == "", given == "");
    }

    [Fact]
    public void On_a_logarithmic_axis_the_default_is_a_hundredth_of_its_drawn_length_wherever_the_threshold_lies()
    {
        var sweep = Parse("parameters.lambda={ from = 0.001, to = 1, count = 4, scale = log }");

        Assert.True(sweep.Threshold.Extrapolation.IsRelative);
        Assert.Equal(Math.Log(1000) / 100, sweep.Threshold.Extrapolation.Tolerance, 12);
        Assert.Equal(sweep.Threshold, Files.Advice.Read(SweepWriter.Resolved(sweep)).Threshold);
        Assert.Equal(new Extrapolation(0.01), Parse("parameters.lambda={ values = [0.1, 1], scale = log }", "threshold.tolerance=0.01").Threshold.Extrapolation);
    }

    [Theory]
    [InlineData("1", "{ size = 4, dimensions = 2 }, { size = 5, dimensions = 4 }, { size = 6, dimensions = 3 }", "exponents = directed-percolation",
        "one to three dimensions. Remove exponents. (At the point size = 5, dimensions = 4")]
    [InlineData("1", "{ size = 16 }, { size = 28 }, { size = 30 }, { size = 32 }", "max_size = 64", "Set max_size to 120 or more")]
    [InlineData("1", "{ size = 8, dimensions = 2 }, { size = 16, dimensions = 1 }, { size = 32, dimensions = 2 }", "max_size = 64", "Set max_size to 512")]
    [InlineData("1 - 100 / size", "{ size = 128 }", "", "Set max_size to 1024 or more")]
    [InlineData("1 - lambda * size / 100", "{ size = 8 }", "", "size 64 cannot run: the rate of")]
    public void Every_point_must_allow_an_estimate_unless_the_sweep_is_only_opened(string death, string points, string keys, string words)
    {
        var text = $$"""
            model { name = contact, species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : {{death}}"], start.a = 1 }
            points = [{{points}}]
            parameters { lambda = [1, 1.5, 2] }
            threshold { axis = lambda, extrapolate = true, {{keys}} }
            """;
        var message = Files.Samples.Refusal(() => Files.Advice.Read(text));

        Assert.StartsWith("sweep.conf:4: ", message);
        Assert.Contains(words, message);
        Assert.NotNull(SweepFile.Parse(text, "sweep.conf", [], ModelCatalog.BuiltIn, isStored: true).Threshold.Extrapolation);
    }

    private static Sweep Parse(params string[] overrides) => SweepFile.Parse(Text, "sweep", overrides, ModelCatalog.BuiltIn);
}
