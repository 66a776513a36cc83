using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

public class RefusalTests
{
    [Theory]
    [InlineData("parameters {\n lamda = 0.1\n}", 3, "toy-lattice has no parameter \"lamda\". Did you mean \"lambda\"?")]
    [InlineData("parameters.mu = 1.5", 2, "mu is a probability, so 1.5 is too large. Use a value from 0 to 1.")]
    [InlineData("parameters.mu = [\n0.5\n-1\n]", 4, "too small")]
    [InlineData("recrod += series", 2, "Did you mean \"record\"?")]
    [InlineData("replica = 4", 2, "Did you mean \"replicas\"?")]
    [InlineData("lambda = 0.2\nparameters.mu = ${lambda}", 2, "Write parameters.lambda")]
    [InlineData("parameters.steps = 4", 2, "Put steps at the top level")]
    [InlineData("parameters.size = 64.5", 2, "not a whole number")]
    [InlineData("parameters.mu = NaN", 2, "not a number")]
    [InlineData("parameters.mu = null", 2, "is null")]
    [InlineData("parameters.mu = inf", 2, "too large")]
    [InlineData("parameters.omega_eta_a = 1e999", 2, "too large to compute with")]
    [InlineData("parameters.mu = 1e-999", 2, "too close to zero")]
    [InlineData("parameters.mu = []", 2, "is empty")]
    [InlineData("parameters.mu = [[0.1]]", 2, "single value")]
    [InlineData("parameters.excess = cul", 2, "Did you mean \"cull\"?")]
    [InlineData("parameters.mixed = maybe", 2, "true or false")]
    [InlineData("parameters.mu { from = 0, to = 1, step = 0 }", 2, "step of zero")]
    [InlineData("parameters.mu { from = 1, to = 0, step = 0.1 }", 2, "Swap from and to")]
    [InlineData("parameters.mu { from = 0, to = 1, step = 0.1, count = 3 }", 2, "both step and count")]
    [InlineData("parameters.mu { from = 0, to = 1 }", 2, "either step or count")]
    [InlineData("parameters.mu { from = 0, to = 1, stpe = 1 }", 2, "Did you mean \"step\"?")]
    [InlineData("parameters.mu { from = 0, to = 1, count = 3, scale = log }", 2, "above 0")]
    [InlineData("parameters.mu { from = 0, to = 1, count = 1 }", 2, "both ends")]
    [InlineData("parameters.mu { from = 0, to = 2, count = 3 }", 2, "too large")]
    [InlineData("parameters.size { from = 2, to = 4, step = 0.5 }", 2, "whole step")]
    [InlineData("steps = 100\ndiscard = 100", 3, "Use a discard below steps")]
    [InlineData("discard = 100\npoints = [{ steps = 500, size = 4 }, { steps = 50 }]", 2, "steps = 50")]
    [InlineData("seed = 9007199254740992", 2, "from 0 to 9007199254740991")]
    [InlineData("seed = 1.5", 2, "whole number")]
    [InlineData("replicas = 0", 2, "too small")]
    [InlineData("replicas = [1, 2]", 2, "single value")]
    [InlineData("record = [seris]", 2, "Did you mean \"series\"?")]
    [InlineData("series.at = 5", 2, "series has no option \"at\"")]
    [InlineData("record = probe\nprobe.at = [5, 2000]", 3, "at step 2000, but steps = 1000")]
    [InlineData("threshold.axis = mu", 2, "needs several values")]
    [InlineData("parameters.mu = [0, 1]\nthreshold.of = predators", 3, "Did you mean \"predator\"?")]
    [InlineData("parameters.k_low = [1, 2]\npoints = [{ k_low = 3 }, { mu = 1 }]", 2, "here and in points")]
    [InlineData("\nparameters.k_low = [1, 20]", 3, "k_low is above k_high. Lower it. (At the point k_low = 20.)")]
    [InlineData("points = [\n{ k_low = 1, k_high = 2 }\n{ k_low = 5, k_high = 2 }\n{ k_low = 1, k_high = 3 }\n]", 4, "k_low is above")]
    [InlineData("parameters.size { from = 2, to = 20000, step = 1 }\nrecord = probe\nprobe.reach = 9999", 4, "(At the point size = 9999.)")]
    public void A_wrong_setting_is_refused_with_its_line_and_remedy(string lines, int line, string expected) =>
        AssertRefused(lines, line, expected);

    [Theory]
    [InlineData("parameters.mu = 0,1", 2, "Write 0.1.")]
    [InlineData("parameters.mu = \"0,1\"", 2, "Write 0.1.")]
    [InlineData("parameters.mu { from = 0,1, to = 1, count = 2 }", 2, "Write 0.1.")]
    [InlineData("parameters.bias = [0,1, 0,2]", 2, "decimal comma")]
    [InlineData("parameters.bias = [0,5, 1, 2]", 2, "Write 0.5.")]
    [InlineData("parameters.bias = [0,1,0,2]", 2, "decimal comma")]
    [InlineData("parameters.bias = [0,05]", 2, "Write 0.05.")]
    [InlineData("parameters.bias = [0,1; 0,2]", 2, "Write 0.1.")]
    [InlineData("steps = 10,000", 2, "thousands separator")]
    [InlineData("seed = 1\nseed = 1", 3, "seed is given twice, here and on line 2")]
    [InlineData("parameters { mu = 0.1 }\nPARAMETERS.μ = 0.2", 3, "given twice")]
    [InlineData("parameters.mu = 0.1\nparameters.mu { from = 0, to = 1, count = 2 }", 3, "given twice")]
    [InlineData("vars.x = 1\nparameters.mu = ${vars.x}\nparameters.mu { from = 0, to = 1, count = 2 }", 4, "given twice")]
    [InlineData("points = [{ k_low = 1, k-low = 2 }]", 2, "given twice")]
    [InlineData("parameters {\n  size = 4\nseed = 2", 2, "never closed")]
    [InlineData("parameters {\n  mu = { from = 0, to = 1, count = 2\n  size = 4\n}", 3, "never closed")]
    [InlineData("seed = 2\n}", 3, "closes nothing")]
    [InlineData("parameters {\n mu = [0.1, 0.2\n size = 4\n}", 3, "missing ]")]
    [InlineData("noise = \"common", 2, "not closed")]
    [InlineData("seed =\nreplicas = 4", 2, "seed has no value")]
    [InlineData("seed =\nparameters { size = 4 }", 2, "seed has no value")]
    [InlineData("seed 4", 2, "not followed by =")]
    [InlineData("seed = replicas = 2", 2, "comma or a new line")]
    [InlineData("steps = [1,, 2]", 2, "comma with no value")]
    [InlineData("seed = ${seed}", 2, "substitution cycle")]
    [InlineData("seed = ${replicas}\nreplicas = ${seed}", 3, "substitution cycle")]
    [InlineData("vars { a = ${vars} }", 2, "cycle")]
    [InlineData("vars.rate = 1\nseed = ${rate}", 3, "Did you mean ${vars.rate}?")]
    [InlineData("seed = ${?PATH}", 2, "environment variable")]
    [InlineData("include url(\"http://localhost/a.conf\")", 2, "only local files")]
    [InlineData("include \"http://localhost/a.conf\"", 2, "only local files")]
    [InlineData("include classpath(\"a.conf\")", 2, "only local files")]
    [InlineData("include \"absent.conf\"", 2, "no such file")]
    [InlineData("\n\u0001", 3, "not plain text")]
    [InlineData("noise = \"\\u001b[2J\"", 2, "\"\\u001b[2J\"")]
    public void Malformed_or_ambiguous_text_is_refused_with_its_line_and_cause(string lines, int line, string expected) =>
        AssertRefused(lines, line, expected);

    [Theory]
    [InlineData("parameters.mu { from = 0, to = 1, step = 1e-12 }", 2, "limit of 1,000,000")]
    [InlineData("parameters.mu { from = 0, to = 1, count = 2e9 }", 2, "from 1 to 1000000")]
    [InlineData("parameters.lambda { from = 0, to = 1, count = 4000 }\nparameters.mu = ${parameters.lambda}", 3, "limit of 10,000,000")]
    [InlineData("replicas = 1e9\nsteps = [1, 2]", 2, "limit of 1,000,000,000 runs")]
    [InlineData("parameters.size = 1e6", 2, "limit of 64 GiB")]
    [InlineData("steps = 1e9\nrecord = [series]", 3, "limit of 250,000,000")]
    public void A_sweep_past_a_limit_is_refused(string lines, int line, string expected) =>
        AssertRefused(lines, line, expected);

    [Fact]
    public void Text_that_would_exhaust_the_stack_or_memory_is_refused()
    {
        static string Chain(int links, string first, Func<string, string> next) =>
            $"vars.a0 = {first}\n" + string.Join('\n', Enumerable.Range(1, links).Reverse().Select(i => $"vars.a{i} = {next($"${{vars.a{i - 1}}}")}"));

        Assert.Contains("limit of 32", Refusal(() => Toy("vars = " + new string('[', 100_000))));
        Assert.Contains("limit of 32", Refusal(() => Toy(string.Concat(Enumerable.Repeat("a {", 100_000)))));
        Assert.Contains("limit of 32", Refusal(() => Toy(string.Concat(Enumerable.Repeat("a.", 100_000)) + "a = 1")));
        Assert.Contains("limit of 32", Refusal(() => Toy(Chain(50, "1", earlier => $"[{earlier}]"))));
        Assert.Contains("limit of 100", Refusal(() => Toy(Chain(10_000, "1", earlier => earlier))));
        foreach (var order in new Func<IEnumerable<string>, IEnumerable<string>>[] { lines => lines, Enumerable.Reverse })
        {
            Toy(string.Join('\n', order(Chain(100, "1", earlier => earlier).Split('\n'))));
            Assert.Contains("limit of 100", Refusal(() => Toy(string.Join('\n', order(Chain(101, "1", earlier => earlier).Split('\n'))))));
        }
        Assert.Contains("limit of 2,000,000", Refusal(() => Toy(Chain(60, "x", earlier => earlier + earlier))));
        Assert.Contains("limit of 2,000,000", Refusal(() => Toy(Chain(60, "{ x = 1 }", earlier => earlier + earlier))));
        Assert.Contains("limit of 2,000,000", Refusal(() => Toy(Chain(25, "1", earlier => $"[{earlier}, {earlier}, {earlier}]"))));
    }

    [Fact]
    public void A_sweep_whose_resolved_file_could_not_be_read_back_is_refused()
    {
        var points = string.Concat(Enumerable.Range(2, 70_000).Select(size => $"{{size={size}}}\n"));
        var text = $"parameters {{ lambda = 0.1234567890123456, mu = ${{parameters.lambda}}, "
            + $"bias = ${{parameters.lambda}}, omega_eta_a = ${{parameters.lambda}} }}\npoints = [{{λ=1,μ=1,bias=1,ωηa=1}}\n{points}]";
        Assert.Contains("with everything spelled out", Refusal(() => Toy(text)));
    }

    [Fact]
    public void Several_mistakes_are_reported_at_once()
    {
        var lines = Refusal(() => Toy("replicas = -1\nparameters { mu = 2, sise = 4 }\nrecord = [x]")).Split('\n');
        Assert.Equal(["sweep.conf:2", "sweep.conf:3", "sweep.conf:3", "sweep.conf:4"], lines.Select(line => line[..12]));
        Assert.Equal(20, Refusal(() => Toy($"points = [{string.Concat(Enumerable.Repeat("{ mu = 2 }\n", 500))}]")).Split('\n').Length);
    }

    [Theory]
    [InlineData("", "names no model")]
    [InlineData("modle = toy-lattice", "Did you mean \"model\"?")]
    [InlineData("model = toy-latice", "Did you mean \"toy-lattice\"?")]
    public void The_model_must_be_named(string text, string expected) => Assert.Contains(expected, Refusal(() => Parse(text)));

    private static void AssertRefused(string lines, int line, string expected)
    {
        var message = Refusal(() => Toy(lines));
        Assert.StartsWith($"sweep.conf:{line}: ", message);
        Assert.Contains(expected, message);
        Assert.DoesNotContain('\n', message);
    }
}
