using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

/// <summary>Files typed by the habits of Python, MATLAB, R, Fortran, YAML and TOML.</summary>
public class HabitTests
{
    private const string Seasonal = "model = seasonal\n";

    private const string Meant = """
        model = seasonal, steps = 2000, record = [series]
        parameters { size = 16, lambda = [0.1, 0.2], excess = cull }
        points = [ { k_low = 1, k_high = 10 }, { k_low = 2, k_high = 6 } ]
        """;

    [Theory]
    [InlineData("steps", "10_000", "10000")]
    [InlineData("steps", "10k", "10000")]
    [InlineData("steps", "1000L", "1000")]
    [InlineData("steps", "10**4", "10000")]
    [InlineData("steps", "10^4", "10000")]
    [InlineData("steps", "2^3^2", "512")]
    [InlineData("steps", "500 % long", "500")]
    [InlineData("steps", "10⁴", "10000")]
    [InlineData("steps", "2 * 10 ** 3", "2000")]
    [InlineData("steps", "(100 + 10) * 30", "3300")]
    [InlineData("steps", "1000 - 200", "800")]
    [InlineData("steps", "2000;", "2000")]
    [InlineData("steps", "[1 10 100]", "[1, 10, 100]")]
    [InlineData("steps", "range(100, 400, 100)", "[100, 200, 300]")]
    [InlineData("steps", "list(range(1, 4))", "[1, 2, 3]")]
    [InlineData("steps", "1, 3:4", "[1, 3, 4]")]
    [InlineData("steps", "1:3", "[1, 2, 3]")]
    [InlineData("steps", "100:100:300", "[100, 200, 300]")]
    [InlineData("steps", "[1:3, 10]", "[1, 2, 3, 10]")]
    [InlineData("steps", "c(1:3, seq(10, 30, 10))", "[1, 2, 3, 10, 20, 30]")]
    [InlineData("discard", "${parameters.size}*2", "32")]
    [InlineData("parameters.period", "16,32,64", "[16, 32, 64]")]
    [InlineData("parameters.period", "2.^(4:6)", "{ from = 16, to = 64, count = 3, scale = log }")]
    [InlineData("parameters.period", "2**np.arange(4, 7)", "{ from = 16, to = 64, count = 3, scale = log }")]
    [InlineData("parameters.lambda", "1d-3", "0.001")]
    [InlineData("parameters.lambda", "0.5D0", "0.5")]
    [InlineData("parameters.lambda", "1e−3", "0.001")]
    [InlineData("parameters.lambda", "2×10⁻³", "0.002")]
    [InlineData("parameters.lambda", "10**(-3)", "0.001")]
    [InlineData("parameters.lambda", "1/3", "0.3333333333333333")]
    [InlineData("parameters.lambda", "3*0.1", "0.3")]
    [InlineData("parameters.lambda", "0.1, 0.2", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "0.1,0.5,1", "[0.1, 0.5, 1]")]
    [InlineData("parameters.lambda", "0.1 0.2", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "(0.1, 0.2)", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "(0.3,)", "0.3")]
    [InlineData("parameters.lambda", "{0.1, 0.2}", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "c(1/4, 1/2)", "[0.25, 0.5]")]
    [InlineData("parameters.lambda", "(/0.1d0, 0.2d0/)", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "[0.1; 0.2]", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "np.array([0.1, 0.2])", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "linspace(0,1,5)", "[0, 0.25, 0.5, 0.75, 1]")]
    [InlineData("parameters.lambda", "np.linspace(0, 1, num=3)", "[0, 0.5, 1]")]
    [InlineData("parameters.lambda", "np.logspace(-2, 0, 3)", "{ values = [0.01, 0.1, 1], scale = log }")]
    [InlineData("parameters.lambda", "np.geomspace(0.01, 1, 3)", "{ values = [0.01, 0.1, 1], scale = log }")]
    [InlineData("parameters.lambda", "10^seq(-2, 0, length.out = 3)", "{ values = [0.01, 0.1, 1], scale = log }")]
    [InlineData("parameters.lambda", "np.arange(0.1, 0.31, 0.1)", "[0.1, 0.2, 0.3]")]
    [InlineData("parameters.lambda", "seq(0.1, 0.3, by = 0.1)", "[0.1, 0.2, 0.3]")]
    [InlineData("parameters.lambda", "seq(by = 0.1, 0.1, 0.3)", "[0.1, 0.2, 0.3]")]
    [InlineData("parameters.lambda", "0.1:0.05:0.3", "[0.1, 0.15, 0.2, 0.25, 0.3]")]
    [InlineData("parameters.lambda", "[0.3:-0.1:0.1]", "[0.1, 0.2, 0.3]")]
    [InlineData("parameters.lambda", "0:1/2:1", "[0, 0.5, 1]")]
    [InlineData("parameters.lambda", "(from = 0.1 to = 0.2 count = 2)", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "0.2\u200B ; from a page", "0.2")]
    [InlineData("parameters.excess", "'cull'", "cull")]
    [InlineData("parameters.excess", "“cull”", "cull")]
    [InlineData("parameters.excess", "{'keep', 'cull'}", "[keep, cull]")]
    [InlineData("record", "series, spectrum", "[series, spectrum]")]
    [InlineData("record", "c(\"series\", \"spectrum\")", "[series, spectrum]")]
    [InlineData("record", "None", "[]")]
    [InlineData("record", "NULL", "[]")]
    [InlineData("parameters.lambda", "[10⁻³ 10⁻²]", "[0.001, 0.01]")]
    [InlineData("parameters.lambda", "[0.1 +0.2]", "[0.1, 0.2]")]
    [InlineData("parameters.lambda", "[0.1 + 0.2]", "0.3")]
    [InlineData("steps", "100 +10;", "110")]
    [InlineData("parameters.lambda", "[1e-1 -0]", "[0, 0.1]")]
    [InlineData("parameters.excess", "\"cull\" % not keep", "cull")]
    [InlineData("steps", "[1,3:5,10]", "[1, 3, 4, 5, 10]")]
    public void A_value_that_can_mean_one_thing_is_read_in_a_file_and_in_set(string key, string typed, string meant)
    {
        const string File = Seasonal + "parameters.size = 16\n";
        var expected = Advice.Read($"{File}{key} = {meant}").Meaning();
        Assert.Equal(expected, Advice.Read($"{File}{key} = {typed}\nseed = 1").Meaning());
        Assert.Equal(expected, Advice.Read(File, $"{key}={typed}").Meaning());
    }

    [Theory]
    [InlineData("""
        model = 'seasonal'
        steps = 2_000
        record = ['series']
        parameters = {'size': 16, 'lambda': (0.1, 0.2),}
        parameters.excess = 'cull'
        points = [dict(k_low=1, k_high=10), dict(k_low=2, k_high=6)]
        """)]
    [InlineData("""
        % Täuber's model
        %{
        seed = 5
        %}
        model = 'seasonal'; steps = 2e3;  % 2000
        record = {'series'};
        parameters.size = 2^4 % small
        parameters.lambda = 0.1:0.1:0.2;
        parameters.excess = 'cull';
        points = [{ k_low = 1; k_high = 10 }; { k_low = 2; k_high = 6 }];
        """)]
    [InlineData("""
        model <- "seasonal"
        steps<-2000L
        record <- c("series")
        parameters <- list(size = 16, # small
                           lambda = c(0.1, 0.2))
        parameters$excess <- "cull"
        points <- list(list(k_low = 1, k_high = 10), list(k_low = 2, k_high = 6))
        """)]
    [InlineData("""
        ! A namelist
        &input MODEL='seasonal' STEPS=2000, ! long
          RECORD = 'series'
          points = [ { k_low = 1, k_high = 10 }, { k_low = 2, k_high = 6 } ]
          parameters%excess = 'cull'
        /
        &parameters size = 16, lambda = 0.1d0,
           0.2d0 /
        """)]
    [InlineData("""
        ---
        model: seasonal
        parameters:
          size: 16  # small

          lambda:
            from: 0.1
            to: 0.2
            count: 2
          excess: 'cull'
        points:
        - k_low: 1
          k_high: 10
        - { k_low: 2, k_high: 6 }
        record:
          - series
        steps: 2000
        """)]
    [InlineData("""
        ; TOML, or an INI file
        model = "seasonal"
        steps = 2_000
        record = ["series"]
        [parameters] # rates
        size = 16
        excess = 'cull'
        [parameters.lambda]
        values = [0.1, 0.2]
        [[points]]
        k_low = 1
        k_high = 10
        [[points]]
        k_low = 2
        k_high = 6
        """)]
    public void A_whole_file_in_another_language_is_read(string typed)
    {
        Assert.Equal(Advice.Read(Meant).Meaning(), Advice.Read(typed).Meaning());
        Assert.Equal(
            Advice.Read(Meant, "parameters.size=8").Meaning(), Advice.Read(typed.ReplaceLineEndings("\r\n"), "parameters.size=8").Meaning());
    }

    [Theory]
    [InlineData("steps = 10,000", "Write 10000.")]
    [InlineData("steps = 1,000,000", "Write 1000000.")]
    [InlineData("steps = 1,00,000", "thousands separator")]
    [InlineData("steps = 10 000", "Write 10000.")]
    [InlineData("steps = 1.000.000", "thousands separator")]
    [InlineData("steps = \"10,000\"", "Write 10000.")]
    [InlineData("steps = 2.500 # long", "a point is read as a decimal point")]
    [InlineData("seed = 1.000", "thousands separator")]
    [InlineData("replicas = 1,500", "Write 1500 or 1.500.")]
    [InlineData("steps = 100,200,300", "A list needs [ ]")]
    [InlineData("steps = [1,000, 2,500]", "Write 1000.")]
    [InlineData("steps = [500,1,000]", "thousands separator")]
    [InlineData("steps = [500, 1.000, 2.000]", "thousands separator")]
    [InlineData("steps { from = 1,000, to = 3,000, step = 1,000 }", "Write 1000.")]
    [InlineData("steps { from = 1, to = 5000, step = 1.000 }", "thousands separator")]
    [InlineData("steps = 10.000 / 2", "thousands separator")]
    [InlineData("steps = 100 + 80//2", "Write / to divide")]
    [InlineData("vars.n = 80, steps = 3*${vars.n}//2", "Write / to divide")]
    [InlineData("steps = 500 steps", "not a number")]
    [InlineData("steps 500", "is not followed by =")]
    [InlineData("steps = \"[5, 10]\"", "as a list like")]
    [InlineData("discard = 900 // 4", "Write / to divide")]
    [InlineData("steps = [80//2, 30]", "Write / to divide")]
    [InlineData("parameters.size = 16,32", "A list needs [ ]")]
    [InlineData("parameters.size = 64x64", "Write 64")]
    [InlineData("parameters.size = 32^2", "Write 32")]
    [InlineData("parameters.mu = 0,125", "Write 0.125.")]
    [InlineData("parameters.mu = [0,1; 0,2]", "Write 0.1.")]
    [InlineData("parameters.mu = [0,2 0,3]", "decimal comma")]
    [InlineData("parameters.mu = 0,1:0,1:0,5", "Write 0.1,")]
    [InlineData("parameters.mu = [0:0,5:1]", "Write 0.5,")]
    [InlineData("parameters.mu = 2 * 0,1", "Write 0.1,")]
    [InlineData("parameters.mu = 0·5", "not a number")]
    [InlineData("parameters.mu = 5%", "such as 0.05")]
    [InlineData("parameters.mu = 10-3", "not a number")]
    [InlineData("parameters.mu = 0.5-0.1", "as a range like")]
    [InlineData("parameters.mu = 0.1..0.5", "as a range like")]
    [InlineData("parameters.mu = 0:1:0.25", "not clearly from:step:to")]
    [InlineData("parameters.mu = linspace(0, 1)", "how many values")]
    [InlineData("parameters.mu = arange(0.1, 0.4, 0.1)", "may or may not have its end")]
    [InlineData("parameters.mu = range(0, 1, length=3)", "as a range like")]
    [InlineData("parameters.mu = 0.25_dp", "not a number")]
    [InlineData("discard = 80//2", "// starts a comment, so \"//2\" would be ignored")]
    [InlineData("steps = 10.000", "thousands separator")]
    [InlineData("steps = 1.000:1.000:5.000", "thousands separator")]
    [InlineData("steps = 1000/3", "not a whole number")]
    [InlineData("parameters.mu = 1,5", "decimal comma")]
    [InlineData("parameters.mu = 1/0", "not a number")]
    [InlineData("parameters.mu = 0.2 +- 0.1", "not a number")]
    [InlineData("parameters.mu = 0.125_8", "not a number")]
    [InlineData("parameters.mu = 1e-20*1e-20", "not a number")]
    [InlineData("discard = steps/2", "like ${vars.rate}")]
    [InlineData("parameters.mu = np.random.rand(5, 1)", "as a range like")]
    [InlineData("parameters.mu = linspace(0, 1, 5) * 0.1", "as a range like")]
    [InlineData("parameters.mu = 0.1 * [1 2 3]", "A list takes no arithmetic")]
    [InlineData("parameters.mu = [1 2 3] / 10", "as a range like")]
    [InlineData("parameters.mu = linspace(0, 1, 5, endpoint=False)", "as a range like")]
    [InlineData("parameters.mu = [0.1 * i for i in range(1, 5)]", "as a range like")]
    [InlineData("parameters.mu = [0.1, 0.2, ..., 0.9]", "as a range like")]
    [InlineData("parameters.mu = {0.1..0.5}", "as a range like")]
    [InlineData("parameters.mu = [from = 0, to = 1]", "a block or range in { }")]
    [InlineData("parameters.mu = [0.1, 0.2)", "Add the missing ]")]
    [InlineData("parameters.mu = 0. 1", "is not a number")]
    [InlineData("parameters.mu = c(0.1, 0.2", "Add the missing )")]
    [InlineData("parameters.mu { start = 0, to = 1, count = 3 }", "Did you mean \"from\"?")]
    [InlineData("parameters.mu { from = 0, to = 1, steps = 3 }", "count for the number of values")]
    [InlineData("parameters:\n  size: 16\n    mu: 0.2", "sweep.conf:4: this line is not indented like")]
    [InlineData("parameters:\nsteps: 5", "parameters has no value")]
    [InlineData("[parameters]\nmu = 0.1\nmu = 0.2", "given twice")]
    [InlineData("/* seed = 2", "never closed")]
    public void What_cannot_be_read_is_refused_with_its_true_cause(string typed, string cause) =>
        Assert.Contains(cause, Refusal(() => Advice.Read(Seasonal + typed)));

    [Theory]
    [InlineData("steps = 500 // 2 seasons", "steps = 500")]
    [InlineData("steps = 500//short", "steps = 500")]
    [InlineData("steps = 500 // 2000", "steps = 500")]
    [InlineData("steps = 500.0", "steps = 500")]
    [InlineData("discard = (${steps} - 100) / 2, steps = 500", "discard = 200, steps = 500")]
    [InlineData("steps = [10,100]", "steps = [10, 100]")]
    [InlineData("parameters.mu = 0.2 // 0.1", "parameters.mu = 0.2")]
    [InlineData("parameters.mu = 1.000", "parameters.mu = 1")]
    [InlineData("vars { note = 50 % more (or less }, steps = 7", "steps = 7")]
    [InlineData("vars { L = 8, size = 4 }, parameters.size = ${vars.l}", "parameters.size = 8")]
    [InlineData("note = it's (50 %), vars.n = ${note}, steps = 7", "steps = 7")]
    [InlineData("L = 8, steps = ${L}", "steps = 8")]
    public void Valid_HOCON_keeps_its_meaning(string typed, string meant)
    {
        var sweep = Advice.Read(Seasonal + typed);
        Assert.Equal(Advice.Read(Seasonal + meant).Meaning(), sweep.Meaning());
        Assert.Empty(sweep.Notes);
    }

    [Theory]
    [InlineData("model = seasonal, parameters.size = 128 // 64", "\"// 64\" is a comment, and the value is 128")]
    [InlineData("model = seasonal-mean-field, parameters.period = [500, 1.000]", "period = 1.000 is read as 1. If you mean 1000")]
    public void Valid_HOCON_that_may_be_a_slip_gets_a_note(string typed, string note) =>
        Assert.Contains(note, Assert.Single(Advice.Read(typed).Notes));

    [Fact]
    public void Switches_and_infinity_are_read_in_any_language() => Assert.Equal(
        Advice.Read("model = evolving, parameters { competition = false, well_mixed = true, omega_eta_a = [1, inf], omega_eta_b = inf }").Meaning(),
        Advice.Read("model = evolving, parameters { competition = .FALSE., well_mixed = T, "
            + "omega_eta_a = [1, np.inf], omega_eta_b = float('inf') }").Meaning());

    [Theory]
    [InlineData("1k:1k:3k")]
    [InlineData("${vars.r} / 2")]
    public void A_suffix_that_is_a_parameters_name_is_refused_within_a_range_or_a_variable(string value)
    {
        Assert.Contains("since k is a parameter", Refusal(() => Advice.Read($"model = random-environment, vars.r = 2k, parameters.intensity = {value}")));
        Assert.Equal(1000, Advice.Read($"{Seasonal}vars.r = 2k, steps = {value}").Values("steps").First());
    }

    [Fact]
    public void A_variable_is_computed_before_it_is_used() =>
        Assert.Equal([220], Advice.Read(Seasonal + "vars.n = 100 + 10, steps = ${vars.n} * 2").Values("steps"));

    [Theory]
    [InlineData("^2")]
    [InlineData(" ** 2")]
    [InlineData("²")]
    public void A_negative_variable_is_raised_with_its_sign(string power) =>
        Assert.Equal([109], Advice.Read(Seasonal + $"vars.n = -3, steps = ${{vars.n}}{power} + 100").Values("steps"));

    [Theory]
    [InlineData("record:\n  - series", "record = [series]")]
    [InlineData("record:\n- \"series\"", "record = [series]")]
    [InlineData("steps:\n  - 500", "steps = 500")]
    [InlineData("steps<-1:3", "steps = [1, 2, 3]")]
    public void A_habit_is_read_where_it_happens_to_be_valid_HOCON(string typed, string meant) =>
        Assert.Equal(Advice.Read(Seasonal + meant).Meaning(), Advice.Read(Seasonal + typed).Meaning());

    [Theory]
    [InlineData("name = my model, start.a = 0.5")]
    [InlineData("name = x, start.a = 0.5, level = mean field")]
    [InlineData("name = x, start.a = 1 - 0.5")]
    [InlineData("name = x, start.a = (1 - 0.25) / 2")]
    [InlineData("name = x, start.a = ${vars.share}")]
    public void A_written_model_is_the_same_in_a_file_with_habits(string lines)
    {
        var file = $"vars.share = 0.5\nmodel {{ {lines}, species = [a], reactions = [\"a -> 0 : 1\"] }}\n";
        Assert.Equal(SweepWriter.Resolved(Advice.Read(file + "steps = 20")), SweepWriter.Resolved(Advice.Read(file + "steps = 20;")));
    }

    [Fact]
    public void Steps_of_a_fraction_reach_their_end()
    {
        var sweep = Advice.Read(Seasonal + "parameters.mu = 0:1/6:1");
        Assert.Equal([0, 1 / 6.0, 2 / 6.0, 0.5, 4 / 6.0, 5 / 6.0, 1], sweep.Values("mu"));
        Assert.Empty(sweep.Notes);
    }

    [Fact]
    public void A_cluster_setting_gets_no_habits_and_no_wrong_advice()
    {
        Assert.Equal("1d", ((HoconText)HoconFile.Parse("a = 1d", "a.conf", [], key => key).Root.Fields[0].Value).Text);
        Assert.Contains("thousands separator", Refusal(() => HoconFile.Parse("a = 128,000b", "a.conf", [], key => key)));
    }
}
