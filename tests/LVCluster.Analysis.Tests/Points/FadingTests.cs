using MathNet.Numerics.Distributions;
using Xunit.Abstractions;
using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class FadingTests(ITestOutputHelper output) : IDisposable
{
    private const int Trials = 1000, Steps = 300;
    private const double Significance = 0.025;

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    public static TheoryData<string, int> Settled()
    {
        var cases = new TheoryData<string, int>();
        foreach (var kind in new[] { "fast noise", "slow noise", "random walk", "early fall", "damped oscillation", "noisy cycles", "seasons" })
            foreach (var replicas in new[] { 4, 16 }) cases.Add(kind, replicas);
        return cases;
    }

    [Theory]
    [MemberData(nameof(Settled))]
    public void False_alarms_are_no_more_common_than_the_level_of_the_test(string kind, int replicas)
    {
        var (alarms, unknown) = Count(kind, replicas, Judge(kind));
        output.WriteLine($"{kind}, {replicas} replicas: true {alarms}, null {unknown} of {Trials}");
        Assert.InRange(alarms, 0, MostAlarms);
    }

    [Theory]
    [InlineData("early fall")]
    [InlineData("noisy cycles")]
    [InlineData("seasons")]
    public void Asking_only_whether_runs_end_below_their_mean_fails_the_same_check(string kind)
    {
        var (alarms, _) = Count(kind, 16, runs =>
        {
            var (fall, error, _, _) = Resampler.OfReplicas.MeanOf([.. runs.Select(run => run.Mean - run.Final)]);
            return fall > StudentT.InvCDF(0, 1, runs.Count - 1, 1 - Significance) * error;
        });
        Assert.InRange(alarms, MostAlarms + 1, Trials);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(16)]
    public void A_fall_to_a_third_is_found_in_most_trials(int replicas)
    {
        var (found, unknown) = Count("fall", replicas, Judge("fall"));
        output.WriteLine($"fall, {replicas} replicas: true {found}, null {unknown} of {Trials}");
        Assert.InRange(found, Trials / 2, Trials);
    }

    [Fact]
    public void Too_few_runs_or_steps_cannot_tell_and_the_dead_are_not_fading()
    {
        List<SpeciesSummary> runs = [.. Enumerable.Range(0, 8).Select(seed => Summarise(Path("fall", new Random(seed))))];
        Assert.True(FadingOf(runs, Steps, 0, isExact: false));
        Assert.Null(FadingOf(runs[..2], Steps, 0, isExact: false));
        Assert.Null(FadingOf(runs, 5, 0, isExact: false));
        Assert.Null(FadingOf(runs, Steps, period: 100, isExact: false));
        Assert.False(FadingOf(runs.ConvertAll(run => run with { ExtinctAt = Steps, Min = 0, Final = 0 }), Steps, 0, isExact: false));
    }

    [Fact]
    public void Steady_survivors_do_not_make_a_point_settled_while_others_die()
    {
        List<SpeciesSummary> runs = [.. Enumerable.Range(0, 8).Select(seed => Summarise(Path("fast noise", new Random(seed))))];
        Assert.False(FadingOf(runs, Steps, 0, isExact: false));
        Assert.Null(FadingOf([.. runs, new SpeciesSummary(ExtinctAt: 200, 0.5, 0, 1, 0)], Steps, 0, isExact: false));
    }

    [Theory]
    [InlineData(0, 100, 0, true)]
    [InlineData(0, 20, 0, true)]
    [InlineData(0.2, 20, 0, null)]
    [InlineData(2, 1e4, 0, false)]
    [InlineData(2, 100, 0.21, false)]
    public void A_deterministic_density_is_fading_if_its_fall_has_far_to_go(double plateau, double decayTime, double frequency, bool? expected)
    {
        var run = Summarise(Enumerable.Range(1, Steps).Select(step => plateau + Math.Exp(-step / decayTime) * Math.Cos(frequency * step)));
        Assert.Equal(expected, FadingOf([run], Steps, 0, isExact: true));
    }

    [Fact]
    public void The_losing_predator_of_evolving_is_flagged_marked_and_counted()
    {
        var findings = test.Run(Parse("""
            model = evolving, replicas = 8, steps = 4000, discard = 2000
            parameters { size = 48, omega_mu_a = [0.11, 0.19], omega_eta_b = [0.08, 0.22] }
            threshold { axis = omega_mu_a, of = coexistence }
            """));
        var points = test.Read("points");
        double At(string column, double mu, double eta) =>
            points.Where(row => (points.Numbers("omega_mu_a")[row], points.Numbers("omega_eta_b")[row]) == (mu, eta)).Numbers(column).Single();

        // Each predator loses on the side where the other's width is the larger advantage.
        Assert.Equal((1, 0), (At("predator_a_fading", 0.19, 0.08), At("predator_b_fading", 0.19, 0.08)));
        Assert.Equal((0, 1), (At("predator_a_fading", 0.11, 0.22), At("predator_b_fading", 0.11, 0.22)));
        Assert.DoesNotContain(1, points.Numbers("prey_fading"));
        var flagged = points.Numbers("predator_a_fading").Zip(points.Numbers("predator_b_fading"))
            .Count(flags => flags.First == 1 || flags.Second == 1);
        Assert.Contains(findings.Summary, line => line.StartsWith($"Not settled: at {flagged} of 4 points", StringComparison.Ordinal));
        Assert.Contains("Not settled", File.ReadAllText(test.Folder["report.html"]), StringComparison.Ordinal);
        Assert.Contains("still fading", File.ReadAllText(test.Folder["figures/phase-map.svg"]), StringComparison.Ordinal);
    }

    /// <summary>Each sweep ends at every phase of its cycle. These have settled, so every flag is a false alarm.</summary>
    [Theory]
    [InlineData("model = seasonal, discard = 300, steps = { from = 600, to = 645, step = 5 }, "
        + "parameters { size = 24, lambda = [0.1, 0.2], period = [4, 50] }")]
    [InlineData("model = exclusion, discard = 50, steps = { from = 200, to = 290, step = 10 }, parameters { size = 32, lambda = [0.3, 1] }")]
    [InlineData("model = lotka-volterra, steps = { from = 50, to = 69, step = 1 }, "
        + "parameters { lambda = 1, sigma = 1, mu = 1, start_predator = 1.5, start_prey = 1, volume = 500 }")]
    public void Real_seasons_and_oscillations_do_not_set_it_off(string sweep)
    {
        test.Run(Parse(sweep));
        var points = test.Read("points");
        double[] flags = [.. points.Numbers("predator_fading"), .. points.Numbers("prey_fading")];
        Assert.DoesNotContain(1, flags);
        Assert.Contains(0, flags);
    }

    [Theory]
    [InlineData("")]
    [InlineData("level = mean-field")]
    public void What_an_epidemic_has_spared_is_not_fading(string level)
    {
        var findings = test.Run(Parse($$"""
            model { name = sir, species = [s, i, r], reactions = ["s + i -> i + i : 4", "i -> r : 1"], start { s = 0.99, i = 0.01 }, {{level}} }
            steps = 60, parameters.size = 64
            """));
        Assert.Equal(0, test.Read("points").Numbers("s_fading")[0]);
        Assert.DoesNotContain(findings.Summary, line => line.Contains("fading", StringComparison.Ordinal));
    }

    [Fact]
    public void Bundles_whose_members_are_alike_raise_no_more_false_alarms()
    {
        var random = new Random(1);
        List<List<SpeciesSummary>> points = [.. Enumerable.Range(0, Trials).Select(_ => Enumerable.Range(0, 3)
            .SelectMany(_ => Enumerable.Repeat(Summarise(Path("slow noise", random)), Bundle.Replicas)).ToList())];

        Assert.InRange(points.Count(runs => FadingOf(runs, Steps, 0, isExact: false, Resampler.OfBundles) == true), 0, MostAlarms);
        Assert.InRange(points.Count(runs => FadingOf(runs, Steps, 0, isExact: false) == true), MostAlarms, Trials);
    }

    private static bool? FadingOf(List<SpeciesSummary> runs, int steps, double period, bool isExact, Resampler resampler = null) =>
        Fading.Of([.. runs.Select((run, replica) => run with { Replica = replica })], steps, period, isExact, resampler ?? Resampler.OfReplicas);

    private static double MostAlarms => Trials * Significance + 3 * Math.Sqrt(Trials * Significance * (1 - Significance));

    private static Func<List<SpeciesSummary>, bool?> Judge(string kind) => runs => FadingOf(runs, Steps, kind == "seasons" ? 6 : 0, isExact: false);

    private static (int True, int Unknown) Count(string kind, int replicas, Func<List<SpeciesSummary>, bool?> judge)
    {
        var random = new Random(1);
        List<SpeciesSummary> Runs() => [.. Enumerable.Range(0, replicas).Select(_ => Summarise(Path(kind, random)))];
        var verdicts = Enumerable.Range(0, Trials).Select(_ => judge(Runs())).ToList();
        return (verdicts.Count(verdict => verdict == true), verdicts.Count(verdict => verdict is null));
    }

    /// <summary>A density with noise that has a memory. Whatever oscillates ends in a trough, which is the worst case.</summary>
    private static IEnumerable<double> Path(string kind, Random random)
    {
        var memory = kind switch { "slow noise" or "fall" => Steps / 2.0, "random walk" => 1e9, _ => 3 };
        var kept = Math.Exp(-1 / memory);
        var (noise, kick) = kind == "random walk" ? (0, 0.01) : (Normal.Sample(random, 0, 0.15), 0.15 * Math.Sqrt(1 - kept * kept));
        var amplitude = 0.5 + 0.5 * random.NextDouble();
        for (var step = 1; step <= Steps; step++)
        {
            noise = kept * noise + Normal.Sample(random, 0, kick);
            yield return kind switch
            {
                "fall" => Math.Exp(noise - Math.Log(3) * step / Steps),
                "early fall" => Math.Exp(noise) + 5 * Math.Exp(-step / 20.0),
                "damped oscillation" => Math.Exp(noise + Trough(step, 30) * Math.Exp(-step / 150.0)),
                "noisy cycles" => Math.Exp(noise / 10) * (1.2 + amplitude * Trough(step, 30)),
                "seasons" => Math.Exp(noise + Trough(step, 6)),
                "random walk" => 1 + noise,
                _ => Math.Exp(noise),
            };
        }

        static double Trough(int step, int period) => -Math.Cos(2 * Math.PI * step / period);
    }

    private static SpeciesSummary Summarise(IEnumerable<double> path)
    {
        var densities = path.ToArray();
        return new SpeciesSummary(double.NaN, densities.Average(), densities.Min(), densities.Max(), densities[^1]);
    }
}
