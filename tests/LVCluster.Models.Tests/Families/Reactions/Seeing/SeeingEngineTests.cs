using LVCluster.Models.Reactions;
using LVCluster.Sweeps;

namespace LVCluster.Models.Tests.Reactions;

public sealed class SeeingEngineTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData("common")]
    [InlineData("bundled")]
    public void Lanes_equal_the_plain_engine_for_random_rules(string noise)
    {
        int[] batchSizes = [1, 2, 3, 7, 16, 17, 33, 64, 64];
        var (inLanes, alone) = (0, 0);
        for (var seed = 0; seed < int.Parse(Environment.GetEnvironmentVariable("RULE_SEEDS") ?? "56", null); seed++)
        {
            var (random, lanes) = (new Random(seed), batchSizes[seed % batchSizes.Length]);
            var rule = new RandomRule(random, TestSpace.Small(seed, random, folder), species: random.Next(1, seed % 4 == 0 ? 9 : 3), random.Next(1, 5), depth: seed % 5 % 3, hasChance: seed % 2 == 0);
            var points = noise == "bundled" ? Math.Min(lanes, 1 + seed % 3) : lanes;
            var values = string.Join(", ", Enumerable.Range(0, points).Select(point => 0.6 + point / 100.0));
            if (Read(rule.Text($"seed = {seed}, noise = {noise}, steps = {random.Next(1, 5)}, parameters.k = [{values}]")) is not { } sweep) continue;

            var table = ((ReactionLatticeModel)sweep.Model).RuleAt(sweep.Grid[0]).Compiled.Rates;
            if (table is not null) _ = table.Codes <= ReactionKernel.MostCodesInLanes ? inLanes++ : alone++;
            Verify(sweep, replica: seed % 2 * random.Next(200), replicas: lanes / points);
        }
        Assert.True(inLanes >= 20 && alone >= 2, $"Only {inLanes} rules ran in lanes, and {alone} alone.");
    }

    [Theory]
    [InlineData("common", "")]
    [InlineData("bundled", "")]
    [InlineData("common", "space { lattice = triangular, edges = closed }")]
    public void Ties_passes_and_narrowing_keep_the_numbers_of_long_runs(string noise, string space) => Verify(RandomRule.Parse($$"""
        model {
          name = long, species = [a, b], start { a = 0.2, b = 0.1 }, fields.luck = "uniform(0, 1)", measures.rich = "mean(count(a) * luck) + mean(near(b) == 1)"
          reactions = ["0 -> a : luck * near(a) * if(abs(density(a) - 0.25) < 0.02, k, 0.2)", "a + 0 -> b + 0 : 0.1 * near(b)' * luck'", "a <-> b : 0.05, 0.2"]
          {{space}}
        }
        noise = {{noise}}, parameters { size = 24, k = [0.3, 0.9, 2, 3] }, steps = [3, 12, 25, 40]
        """), replica: 0, replicas: noise == "bundled" ? 2 : 1);

    [Fact]
    public void Step_longer_than_a_slice_resumes_from_within_on_a_prefetched_lattice() => Verify(RandomRule.Parse("""
        model { name = wide, species = [a], start.a = 0.5, reactions = ["0 -> a : near(a) * density(0) * (1 + site.x / size)", "a + 0 -> 0 + a : near(a)' / 4"] }
        noise = bundled, steps = 1, parameters.size = 540
        """), replica: 0, replicas: 2);

    [Theory]
    [InlineData("0 -> a : near(a) == 0", "")]
    [InlineData("0 -> a : near(a) * seasonal(1, 2) * (near(a) < 2)", "founder = a")]
    [InlineData("a + 0 -> 2a : (site.x < 3) * density(a)", "start.a = 0.5, space.edges = closed")]
    public void Run_stops_once_no_rate_is_left(string reaction, string rest)
    {
        var sweep = RandomRule.Parse($"model {{ name = jam, species = [a], reactions = [\"{reaction}\"]\n{rest} }}, steps = 2000, parameters.size = 6");
        Assert.InRange(SlicesOf(sweep), 1, 200);
        DeterminismCheck.Verify(sweep.Settings, [sweep.Grid[0].With("steps", 200)]);
    }

    [Theory]
    [InlineData("a -> 0 : time == 90", "", 92)]
    [InlineData("a -> 0 : 9", "measures.clock = time", 101)]
    public void Run_goes_on_while_the_time_can_change_it(string reaction, string rest, int leastSlices) => Assert.InRange(
        SlicesOf(RandomRule.Parse($"model {{ name = wait, species = [a], start.a = 1, reactions = [\"{reaction}\"]\n{rest} }}, steps = 100, parameters.size = 4")), leastSlices, 200);

    [Theory]
    [InlineData("measures.pairs = \"mean(count(a) * near(a))\"")]
    [InlineData("fields.unused = \"uniform(0, 1)\"")]
    [InlineData("space.sides = [size, size]")]
    public void Measure_or_idle_field_leaves_the_densities_of_a_rule_as_they_are(string addition)
    {
        double Density(string rest)
        {
            var sweep = RandomRule.Parse($"model {{ name = contact, species = [a], start.a = 0.5, reactions = [\"a -> 2a : 2\", \"a -> 0 : 1\"]\n{rest} }}, steps = 20");
            return BatchExecution.Complete(sweep.Settings, [sweep.Grid[0]], replica: 0)[0].Cell(sweep.Model, "a_mean");
        }

        Assert.Equal(Density(""), Density(addition));
    }

    [Fact]
    public void Rate_that_turns_negative_with_a_density_fails_its_run_at_that_step()
    {
        var sweep = RandomRule.Parse("model { name = over, species = [a], reactions = [\"0 -> a : 0.5 - density(a) + 0.3 * (density(a) < 0.5)\"] }, steps = 20");
        var run = new Run(sweep.Settings, sweep.Grid[0], 0);

        var message = Assert.Throws<ArithmeticException>(() => BatchExecution.Complete([run])).Message;
        Assert.Matches(@"the rate of ""0 -> a : 0\.5 - .*"" is -0\.0\d+ where density\(a\) = 0\.5\d+ after 1 step.*max\(0, …\)", message);
        Assert.Equal(message, Assert.Throws<ArithmeticException>(() => BatchExecution.CompletePlain(run)).Message);
    }

    [Fact]
    public void Rate_need_not_be_finite_while_its_reactant_is_absent()
    {
        var sweep = RandomRule.Parse("model { name = last, species = [a, b], start.a = 0.5, reactions = [\"a -> 0 : 0.2 / density(a)\", \"0 <-> b : 1, 1\"] }, steps = 20, parameters.size = 8");
        Assert.Equal(0, BatchExecution.CompletePlain(new Run(sweep.Settings, sweep.Grid[0], 0)).Cell(sweep.Model, "a_final"));
    }

    private static Sweep Read(string text)
    {
        try
        {
            return RandomRule.Parse(text);
        }
        catch (BadInputException refusal) when (refusal.Message.Contains("than the limit of"))
        {
            return null;
        }
    }

    private static void Verify(Sweep sweep, int replica, int replicas) => DeterminismCheck.Verify(
        sweep.Settings with { Recordings = [new(new SitesRecording())] }, [.. Enumerable.Range(0, (int)sweep.Grid.Count).Select(index => sweep.Grid[index])], replica, replicas);

    private static int SlicesOf(Sweep sweep)
    {
        using var batch = new BatchExecution(sweep.Settings, [sweep.Grid[0]], 0, VectorWidths.Best);
        var slices = 0;
        for (; !batch.IsFinished; slices++) batch.Advance();
        return slices;
    }
}
