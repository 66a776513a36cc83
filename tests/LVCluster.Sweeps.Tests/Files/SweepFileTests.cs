using LVCluster.Models;
using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

public class SweepFileTests
{
    [Fact]
    public void Every_key_is_read()
    {
        var sweep = Parse(Clean);
        Assert.Equal(("sweep", Clean, 5L, 16, 300, Noise.Independent),
            (sweep.Name, sweep.Source, sweep.Settings.Seed, sweep.Replicas, sweep.Settings.Discard, sweep.Settings.Noise));
        Assert.Equal(["lambda", "mu", "k_low, k_high"], sweep.Grid.Axes.Select(axis => axis.Name));
        Assert.Equal([true, false, false], sweep.Grid.Axes.Select(axis => axis.IsLogarithmic));
        Assert.Equal("size = 32, lambda = 0.4, mu = 0.25, k_low = 2, k_high = 6, omega_eta_a = 0.2, bias = 0, excess = cull, mixed = true, steps = 1000",
            sweep.Grid[15].ToString());
        Assert.Equal(("lambda", "prey", 0.002, 900),
            (sweep.Threshold.Axis.Name, sweep.Threshold.Of, sweep.Threshold.Tolerance.Value, sweep.Threshold.Budget));
        Assert.Equal([(10.0, true), (1.0, false)], sweep.Settings.Recordings.Select(request => (request.Options.Values[0], request.MeanOnly)));
        Assert.Equal([100, 300, 500], sweep.Settings.Recordings[1].At);
        Assert.Empty(sweep.Notes);
    }

    [Fact]
    public void What_is_left_out_has_its_default()
    {
        var sweep = Toy("");
        Assert.Equal((1L, 8, 0, Noise.Common), (sweep.Settings.Seed, sweep.Replicas, sweep.Settings.Discard, sweep.Settings.Noise));
        Assert.Equal([sweep.Model.DefaultPoint], sweep.Grid.Points);
        Assert.Empty(sweep.Settings.Recordings);
        Assert.Null(sweep.Threshold);
    }

    [Theory]
    [InlineData("lambda", "{ from = 0.2, to = 0.3, step = 0.025 }", new[] { 0.2, 0.225, 0.25, 0.275, 0.3 })]
    [InlineData("lambda", "{ from = 0.3, to = 0.1, step = -0.1 }", new[] { 0.1, 0.2, 0.3 })]
    [InlineData("lambda", "{ from = 0, to = 1, step = 0.3 }", new[] { 0, 0.3, 0.6, 0.9 })]
    [InlineData("lambda", "{ from = 1e-9, to = 3e-9, step = 1e-9 }", new[] { 1e-9, 2e-9, 3e-9 })]
    [InlineData("lambda", "{ from = 0.1, to = 0.7, count = 4 }", new[] { 0.1, 0.3, 0.5, 0.7 })]
    [InlineData("lambda", "{ from = 1, to = 0, count = 4 }", new[] { 0, 0.333333333333, 0.666666666667, 1 })]
    [InlineData("lambda", "{ from = 1e-4, to = 1, count = 5, scale = log }", new[] { 1e-4, 0.001, 0.01, 0.1, 1 })]
    [InlineData("lambda", "{ from = 0.1, to = 1, count = 3, scale = log }", new[] { 0.1, 0.316227766017, 1 })]
    [InlineData("bias", "{ from = -0.1, to = 0.2, count = 4 }", new[] { -0.1, 0, 0.1, 0.2 })]
    [InlineData("size", "{ from = 2, to = 6, count = 9, scale = log }", new double[] { 2, 3, 4, 5, 6 })]
    [InlineData("size", "{ from = 16, to = 128, count = 4, scale = log }", new double[] { 16, 32, 64, 128 })]
    [InlineData("size", "[8, 4, 4.0, 4e0, \"4\"]", new double[] { 4, 8 })]
    [InlineData("size", "[2,10,30]", new double[] { 2, 10, 30 })]
    [InlineData("size", "[2,3,4,\n5,6,7]", new double[] { 2, 3, 4, 5, 6, 7 })]
    [InlineData("lambda", "[0.1,0.2, 0.3,0.4]", new[] { 0.1, 0.2, 0.3, 0.4 })]
    [InlineData("lambda", "[.5, +0.25, 1., 1E-1]", new[] { 0.1, 0.25, 0.5, 1 })]
    [InlineData("omega_eta_a", "[inf, 1]", new[] { 1, double.PositiveInfinity })]
    [InlineData("mixed", "[on, False]", new double[] { 0, 1 })]
    public void Lists_and_ranges_give_exactly_these_values(string name, string text, double[] expected) =>
        Assert.Equal(expected, Toy($"parameters.{name} = {text}").Values(name));

    [Theory]
    [InlineData("linear")]
    [InlineData("log")]
    public void Halving_the_spacing_of_a_range_keeps_its_values(string scale)
    {
        double[] Range(int count) => Toy($"parameters.lambda {{ from = 0.005, to = 0.4, count = {count}, scale = {scale} }}").Values("lambda");
        Assert.Equal(Range(300), Range(599).Where((_, index) => index % 2 == 0));
    }

    [Fact]
    public void Steps_can_be_an_axis_or_part_of_points()
    {
        Assert.Equal([10, 100], Toy("steps = [100, 10]").Values("steps"));
        Assert.Equal([50, 20], Toy("points = [{ size = 8, steps = 50 }, { size = 4, steps = 20 }]").Values("steps"));
    }

    [Fact]
    public void A_point_takes_what_it_leaves_out_from_parameters_or_the_default()
    {
        var sweep = Toy("parameters.k_high = 7\npoints = [{ k_low = 2 }, { k_high = 4 }, { k_low = 2.0 }]");
        Assert.Equal([(2.0, 7.0), (1.0, 4.0)], sweep.Grid.Points.Select(point => (point.Number("k_low"), point.Number("k_high"))));
    }

    [Fact]
    public void A_deterministic_model_runs_once_and_keeps_its_always_on_recording()
    {
        var sweep = Parse("model = toy-equations\nreplicas = 5\nrecord = series");
        Assert.Equal(1, sweep.Replicas);
        Assert.StartsWith("sweep.conf:2: toy-equations is deterministic", Assert.Single(sweep.Notes));
        Assert.Equal(["series", "probe"], sweep.Settings.Recordings.Select(request => request.Recording.Name));
    }

    [Theory]
    [InlineData("series.every = 5", "series has options but is not recorded")]
    [InlineData("parameters.lambda { from = 0, to = 1, step = 0.3 }", "ends at 0.9")]
    [InlineData("parameters.size { from = 2, to = 4, count = 9 }", "3 different values instead of 9")]
    public void Surprises_that_are_no_error_get_a_note(string line, string note) => Assert.Contains(note, Assert.Single(Toy(line).Notes));

    [Fact]
    public void The_largest_seed_is_exact() => Assert.Equal(9007199254740991, Toy("seed = 9007199254740991").Settings.Seed);

    [Fact]
    public void Threshold_takes_the_only_axis_and_the_first_species_or_a_flag()
    {
        var threshold = Toy("parameters.mu = [0.1, 0.2]\nthreshold {}").Threshold;
        Assert.Equal(("mu", "predator", null), (threshold.Axis.Name, threshold.Of, threshold.Tolerance));
        Assert.Equal("cycles", Toy("parameters.mu = [0.1, 0.2]\nthreshold.of = cycles").Threshold.Of);
    }

    [Fact]
    public void Set_replaces_what_the_file_has()
    {
        Assert.Equal([0.1, 0.2], Parse(Clean, "parameters.lambda={from=0.1,to=0.2,step=0.1}").Values("lambda"));
        Assert.Equal([0.005, 0.4], Parse(Clean, "parameters.lambda.count=2").Values("lambda"));
        Assert.Equal([0.3, 0.5], Parse(Clean, "parameters.mu=0.9", "Parameters.μ = [0.3,0.5]").Values("mu"));
        Assert.Equal([64], Parse(Clean, "parameters.size=null").Values("size"));
        Assert.Equal([0.7], Toy("vars.x = 0.2\nparameters.mu = ${vars.x}", "vars.x=0.7").Values("mu"));
        Assert.Equal([0.7], Toy("own = 0.2\nparameters.mu = ${own}", "parameters.mu=0.7").Values("mu"));
        Assert.Null(Parse(Clean, "threshold=null").Threshold);
        Assert.Empty(Parse(Clean, "record=[]").Settings.Recordings);
    }

    [Theory]
    [InlineData("size=4", "size is a parameter of toy-lattice")]
    [InlineData("vars.rat=4", "nothing in the file uses the variable \"rat\"")]
    [InlineData("seed", "is not followed by =")]
    [InlineData("seed=", "seed has no value")]
    [InlineData("", "where a key should be")]
    [InlineData("parameters.mu=0,1", "decimal comma")]
    [InlineData("parameters.size=16,32", "A list needs [ ]")]
    [InlineData("seed=1, replicas=2", "one KEY=VALUE")]
    [InlineData("parameters.k_low=2", "here and in points (sweep.conf:15)")]
    public void A_bad_override_is_named_as_the_place(string option, string expected)
    {
        var message = Refusal(() => Parse(Clean, option));
        Assert.StartsWith($"--set {option}: ", message);
        Assert.Contains(expected, message);
    }
}
