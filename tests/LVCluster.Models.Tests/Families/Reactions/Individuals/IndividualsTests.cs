using static LVCluster.Models.Tests.Reactions.KnownValueTests;

namespace LVCluster.Models.Tests.Reactions;

/// <summary>Exact laws of capacities and traits, and the values of byhand.c.</summary>
public sealed class IndividualsTests
{
    private const string Crowded = """
        species = [predator, prey], capacity = "seasonal(2, 10)", start { predator = 0.5, prey = 0.5 }
        reactions = ["predator + prey' -> predator + predator' : lambda", "prey -> prey + prey' : 0.1", "predator -> 0 : 0.1"]
        """;

    private const string Heritable = """
        species = [predator, prey], capacity = "seasonal(2, 10)", start { predator = 0.5, prey = 0.5 }
        reactions = ["predator + prey' -> predator + predator' : lambda * (predator.eta + 1 - prey'.eta) / 2", "prey -> prey + prey' : 0.1", "predator -> 0 : 0.1"]
        traits { eta { of = [predator, prey], start = 0.5, within = [0, 1], mutation = 0.1 } }
        """;

    [Theory]
    [InlineData(Crowded + ", engine = lanes", "predator_mean 0.431 0.001 prey_mean 0.544 0.002")]
    [InlineData(Crowded + ", engine = events", "predator_mean 0.431 0.001 prey_mean 0.544 0.002")]
    [InlineData(Heritable, "predator_mean 0.806 0.002 prey_mean 1.080 0.004 predator_eta_mean 0.763 0.001 prey_eta_mean 0.749 0.001")]
    public void Rule_has_the_values_of_the_program_written_for_it(string rule, string values)
    {
        var sweep = Parse(rule, "steps = 600, discard = 200, parameters.lambda = [0.15, 0.2]");
        var (right, wrong) = (sweep.Settings.Replicas(sweep.Grid[1], 10), sweep.Settings.Replicas(sweep.Grid[0], 4));
        var expected = values.Split(' ').Chunk(3).Select(words => (Column: words[0], Value: new Estimate(double.Parse(words[1], null), double.Parse(words[2], null)))).ToList();

        foreach (var (column, value) in expected) right.Mean(sweep.Model, column).AssertAgreesWith(value);
        wrong.Mean(sweep.Model, expected[1].Column).AssertDiffersFrom(expected[1].Value);
    }

    /// <summary>From a Poisson start with the same mean, or once the empty start is forgotten.</summary>
    [Theory]
    [InlineData("capacity = inf, start.a = 3", "steps = 1")]
    [InlineData("capacity = inf", "steps = 20")]
    [InlineData("capacity = 16, engine = lanes", "steps = 10")]
    public void Arrivals_hops_and_deaths_leave_each_site_Poisson(string rest, string steps)
    {
        double ChanceOfFit(string death)
        {
            var sweep = Parse($"species = [a], reactions = [\"0 -> a : 3\", \"a -> a' : 0.5\", \"{death}\"], {rest}", steps);
            var (simulation, counts) = (Finish(sweep, replica: 0), new int[64 * 64]);
            ((ILatticeState)simulation).ReadSites(0, counts);
            var chances = Enumerable.Range(0, 40).Select(count => Enumerable.Range(1, count).Aggregate(Math.Exp(-3), (chance, factor) => chance * 3 / factor));
            return MarkovChain.ChanceOfFit([.. chances], [.. Enumerable.Range(0, 40).Select(count => counts.Count(count.Equals))]);
        }

        Assert.InRange(ChanceOfFit("a -> 0 : 1"), MarkovChain.Significance, 1);
        Assert.InRange(ChanceOfFit("2a -> 0 : 1 / 6"), 0, MarkovChain.Significance);
    }

    [Theory]
    [InlineData("a + b -> 2a : 0.4", "well_mixed = true")]
    [InlineData("a + b' -> a + a' : 0.4", "well_mixed = true")]
    [InlineData("2a + b' -> 2a + a' : 0.2", "dimensions = 3")]
    public void Engines_agree_with_each_other(string predation, string space)
    {
        Estimate Density(string engine, double death) => Means(
            $"species = [a, b], capacity = 3, engine = {engine}, start {{ a = 1, b = 1 }}, reactions = [\"{predation}\", \"b -> b + b' : 0.5\", \"a -> a' : 1\", \"a -> 0 : {death}\"]",
            $"steps = 8, parameters {{ size = 12, {space} }}", 100, "a_final")[0];

        var inLanes = Density("lanes", 0.2);
        Density("events", 0.2).AssertAgreesWith(inLanes);
        Density("events", 0.23).AssertDiffersFrom(inLanes);
    }

    /// <summary>Events find a reactant by hints, which take a and c for one species, and know only a site's first slots.</summary>
    [Fact]
    public void Engines_agree_on_well_filled_sites_of_three_species()
    {
        Estimate Density(string engine, double rate) => Means(
            $"species = [a, b, c], capacity = 16, engine = {engine}, start {{ a = 4, b = 2, c = 3 }}\n"
            + $"reactions = [\"b + c' -> b + b' : {rate}\", \"a + b -> 0 : 0.05\", \"c -> c + c' : 0.5\", \"c -> a' : 0.2\", \"2c -> c : 0.02\"]",
            "steps = 4, parameters.size = 12", 100, "c_final")[0];

        var inLanes = Density("lanes", 0.1);
        Density("events", 0.1).AssertAgreesWith(inLanes);
        Density("events", 0.11).AssertDiffersFrom(inLanes);
    }

    [Theory]
    [InlineData("engine = lanes")]
    [InlineData("engine = events")]
    [InlineData("capacity = 1")]
    public void Count_of_zero_times_anything_is_zero(string rest)
    {
        var rule = $"species = [a, b], start.a = 1, {rest}, reactions = [\"a -> 0 : near(b) * log(near(b)) + near(b) / density(b) + 0.5\", \"b -> 0 : 1\"]";
        Means(rule, "steps = 1, parameters.size = 16", 20, "a_final")[0].AssertAgreesWith(new(Math.Exp(-0.5), 0));
    }

    /// <summary>The first readings work it out step by step, and the last ones by compiled code.</summary>
    [Theory]
    [InlineData("(count(a) + 0.1 - near(a) * 0.3) / (1 + near(b))")]
    [InlineData("if(near(a) > count(b) and not (count(a) == 2), exp(-near(b)), min(count(a), 1.5)^2.5) + floor(sqrt(near(a)))")]
    public void Formula_has_the_same_bits_once_it_is_compiled(string formula)
    {
        var simulation = Finish(Parse($"species = [a, b], capacity = inf, start {{ a = 1, b = 1 }}, reactions = [\"a -> a' : 1\"], measures.m = \"mean({formula})\"", "steps = 1"), 0);
        var readings = Enumerable.Range(0, 30).Select(_ =>
        {
            var measures = new double[1];
            simulation.ReadStepMeasures(measures);
            return measures[0];
        });
        Assert.InRange(Assert.Single(readings.Distinct()), -100, 100);
    }

    [Fact]
    public void Events_give_the_same_numbers_with_and_without_branches()
    {
        double Density(string rest) => Means(
            $"species = [a, b], engine = events, start {{ a = 0.1, b = 0.3 }}, reactions = [\"a + b -> 2a : 2\", \"b + 0 -> 2b : 1\", \"a -> 0 : 0.2\"]\n{rest}",
            "steps = 30", 2, "a_mean")[0].Mean;

        Assert.Equal(Density("traits.idle { start = 0, within = [0, 1], mutation = 0 }"), Density(""));
    }

    [Theory]
    [InlineData("a + b + 0 -> b + a + a", "well_mixed = true")]
    [InlineData("0 + b + a -> a + b + 0", "well_mixed = true")]
    [InlineData("0 + a + b -> a + a + 0", "well_mixed = false")]
    public void Engines_agree_on_lines_of_three(string reaction, string space)
    {
        Estimate Density(string engine, double rate) => Means(
            $"species = [a, b], engine = {engine}, space.neighbours = {(space.EndsWith("true", StringComparison.Ordinal) ? "nearest" : "moore")}, start {{ a = 0.2, b = 0.4 }}\n"
            + $"reactions = [\"{reaction} : {rate}\", \"a + b -> a + a : 0.3\", \"0 + a + 0 -> 0 + 0 + 0 : {rate}\"]", $"steps = 4, parameters {{ size = 24, {space} }}", 600, "a_final")[0];

        var inLanes = Density("lanes", 1);
        Density("events", 1).AssertAgreesWith(inLanes);
        Density("events", 1.6).AssertDiffersFrom(inLanes);
    }

    /// <summary>Where each individual has offspring at the rate b, a random one's ancestors have had bt births on average, and each adds ω².</summary>
    [Theory]
    [InlineData("capacity = inf, start.a = 1", "a -> a + a' : 0.5\", \"a -> 0 : 0.5\", \"a -> a' : 1", 0.5)]
    [InlineData("capacity = 100, start.a = 0.2", "a -> 2a : 0.1", 0.1)]
    public void Neutral_mutation_adds_its_variance_at_each_birth(string rest, string reactions, double births)
    {
        const int Steps = 10;
        Estimate Variance(double width)
        {
            var sweep = Parse($"species = [a], {rest}, reactions = [\"{reactions}\"], traits.eta {{ start = 1, within = [-99, 99], mutation = {width} }}", $"steps = {Steps}");
            return Estimate.Of(Enumerable.Range(0, 16)
                .Select(replica => ((IWrittenTraitState)Finish(sweep, replica)).ValuesOf(0, 0).ToArray().Average(eta => (eta - 1) * (eta - 1))));
        }

        var exact = new Estimate(0.01 * births * Steps, 0);
        Variance(0.1).AssertAgreesWith(exact);
        Variance(0.12).AssertDiffersFrom(exact);
    }

    [Fact]
    public void Offspring_are_Gaussian_within_the_bounds_and_their_parents_stay_as_they_are()
    {
        var sweep = Parse("""
            species = [young, old, food], capacity = inf, start { old = 1, food = 1 }, reactions = ["old + food -> old + old : 1", "old -> young : 1e-9"]
            traits.eta { of = [old], start = 0.9, within = [0, 1], mutation = 0.2 }
            """, "steps = 1");
        var before = sweep.Model.Start(new Run(sweep.Settings, sweep.Grid[0], 0));
        var values = ((IWrittenTraitState)Finish(sweep, 0)).ValuesOf(1, 0).ToArray();

        Assert.Equal(((IWrittenTraitState)before).CellsOf(1).Length, values.Count(eta => eta == 0.9));
        Assert.All(values, eta => Assert.InRange(eta, double.Epsilon, Math.BitDecrement(1)));
        Assert.InRange(values.Where(eta => eta != 0.9).Average(), 0.72, 0.81); // 0.798 after one generation; clipping would give 0.86
    }

    [Theory]
    [InlineData("a -> b", "capacity = 1", 0.25)]
    [InlineData("a -> b'", "capacity = inf", 0.25)]
    [InlineData("a + 0 -> b + 0", "", 0.25)]
    [InlineData("a + 0 -> a + b", "", 0.75)]
    [InlineData("a -> a + b", "capacity = 2", 0.75)]
    [InlineData("c + a' -> c + b'", "capacity = 2", 0.25)]
    [InlineData("a + c' -> a + b'", "capacity = 2", 0.75)]
    public void Product_of_a_new_species_takes_the_trait_of_the_reactant_in_its_position_or_else_starts_anew(string reaction, string capacity, double expected)
    {
        var sweep = Parse($"species = [a, b, c], start {{ a = 0.3, c = 0.3 }}, reactions = [\"{reaction} : 1\"]\n{capacity}\n"
            + "traits.eta { of = [a, b], start { a = 0.25, b = 0.75 }, within = [0, 1], mutation = 0.1 }", "steps = 2, parameters.size = 8");
        Assert.Equal([expected], ((IWrittenTraitState)Finish(sweep, 0)).ValuesOf(1, 0).ToArray().Distinct());
    }

    /// <summary>Each a has one of two traits, by the species that it came from, and dies at that rate.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("capacity = inf")]
    public void Rate_reads_the_trait_of_its_own_reactant(string capacity)
    {
        var found = Means($"species = [a, slow, fast], start {{ slow = 0.5, fast = 0.5 }}, groups.any = [slow, fast]\n{capacity}\n"
            + "reactions = [\"any -> a : 1000\", \"a -> 0 : k * a.eta\"], traits.eta { start { a = 0, slow = 0.1, fast = 0.9 }, within = [0, 1], mutation = 0 }",
            "steps = 2, parameters { size = 16, k = [1, 1.2] }", 60, "a_final");

        var exact = new Estimate((Math.Exp(-0.2) / (1 - 0.1 / 1000) + Math.Exp(-1.8) / (1 - 0.9 / 1000)) / 2, 0);
        found[0].AssertAgreesWith(exact);
        found[1].AssertDiffersFrom(exact);
    }

    [Fact]
    public void Means_of_a_trait_run_over_the_steps_at_which_its_species_lives()
    {
        var sweep = Parse("species = [a, b], start { a = 0.5, b = 0.5 }, reactions = [\"a -> 0 : 1\"], traits.eta { start = 0.25, within = [0, 1], mutation = 0 }", "steps = 60");
        double Cell(int discard, string column) => BatchExecution.Complete(sweep.Settings with { Discard = discard }, [sweep.Grid[0]], 0)[0].Cell(sweep.Model, column);

        Assert.Equal([0.25, double.NaN, 0, double.NaN, 0.25, 0.25], [Cell(1, "a_eta_mean"), Cell(1, "a_eta_final"), Cell(1, "a_eta_spread"), Cell(50, "a_eta_mean"),
            Cell(50, "b_eta_mean"), Cell(50, "b_eta_final")]);
    }

    [Fact]
    public void Population_that_explodes_fails_its_run_and_says_why()
    {
        var sweep = Parse("species = [a], capacity = inf, start.a = 1, reactions = [\"a -> a + a' : 2\"]", "steps = 1000, parameters.size = 8");
        Assert.Matches(@"after [4-6] steps, the population has passed the limit of 4,002,048 individuals",
            Assert.Throws<ArithmeticException>(() => BatchExecution.Complete(sweep.Settings, [sweep.Grid[0]], 0)).Message);
    }

    [Theory]
    [InlineData("lanes")]
    [InlineData("events")]
    public void Run_stops_once_the_survivors_have_filled_the_lattice(string engine)
    {
        var sweep = Parse($"{Crowded}, engine = {engine}", "steps = 5000, parameters { size = 6, lambda = 0 }");
        using var batch = new BatchExecution(sweep.Settings, [sweep.Grid[0]], 0, VectorWidths.Best);
        var slices = 0;
        for (; !batch.IsFinished; slices++) batch.Advance();

        Assert.InRange(slices, 50, 1000);
        Assert.Equal(10, BatchExecution.Complete(sweep.Settings, [sweep.Grid[0]], 0)[0].Cell(sweep.Model, "prey_final"));
    }

    private static Simulation Finish(Sweeps.Sweep sweep, int replica)
    {
        var run = new Run(sweep.Settings, sweep.Grid[0], replica);
        var simulation = sweep.Model.Start(run);
        for (var step = 0; step < run.Steps; step++) simulation.Step();
        return simulation;
    }
}
