namespace LVCluster.Models.Tests.Reactions;

public sealed class CrowdLawTests : IDisposable
{
    private const int Steps = 2, Samples = 3000, TinySpaces = 6;

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 3 * TinySpaces)];

    public static IEnumerable<object[]> Cases => Enumerable.Range(0, 3 * TinySpaces).SelectMany(seed => new object[][] { [seed, "lanes"], [seed, "events"] });

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_rule_follows_its_master_equation_in_both_engines(int seed)
    {
        var rule = TinyRule(seed);
        var chances = new CrowdMasterEquation(rule).After(Steps);
        Assert.All(["lanes", "events"], engine => Assert.InRange(ChanceOfFit(rule, rule.Text(Settings(seed, engine)), chances), MarkovChain.Significance, 1));
    }

    [Theory]
    [InlineData("lanes", "a + b' ->", "a + b ->")]
    [InlineData("events", "a + b' ->", "a + b ->")]
    [InlineData("lanes", "b + b ->", "b + b' ->")]
    [InlineData("events", "-> b + b'", "-> b + b")]
    [InlineData("events", ": 0.8", ": 0.4")]
    public void Master_equation_tells_a_wrong_rule(string engine, string right, string wrong)
    {
        var rule = new CrowdRule(new Random(1), TestSpace.Lattice("square", [3], "c", folder), species: 2, reactions: 0, depth: 0, most: 2);
        rule.Rule.Reactions.AddRange([new([1, -2], [1, -1], RandomRule.Constant(2)), new([2], [2, -2], RandomRule.Constant(1)), new([2, 2], [], RandomRule.Constant(0.8))]);
        rule.Rule.Reactions.Add(new([1], [], new("k / 2", (_, _, _) => 0.5)));
        var text = rule.Text(Settings(seed: 0, engine));

        Assert.InRange(ChanceOfFit(rule, text), MarkovChain.Significance, 1);
        Assert.InRange(ChanceOfFit(rule, text.Replace(right, wrong)), 0, MarkovChain.Significance);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Measure_is_the_mean_of_its_expression_over_the_sites(int seed, string engine)
    {
        var rule = TinyRule(seed);
        var (sweep, equation, measures) = (RandomRule.Parse(rule.Text(Settings(seed, engine))), new CrowdMasterEquation(rule), new double[2]);
        for (var replica = 0; replica < 10; replica++)
        {
            var simulation = sweep.Model.Start(new Run(sweep.Settings, sweep.Grid[0], replica));
            simulation.Step();
            simulation.ReadStepMeasures(measures);

            var scene = equation.SceneOf(ConfigurationOf(simulation, rule.Rule, equation), time: 1);
            Assert.Equal(rule.Rule.Space.Sites.Average(site => rule.Rule.Measured.Value(scene, site, -1)), measures[0], tolerance: 1e-12);
            Assert.Equal(scene.Densities.Skip(1).Sum(), measures[1], tolerance: 1e-12);
        }
    }

    [Theory]
    [InlineData("common")]
    [InlineData("bundled")]
    public void Lanes_equal_the_plain_engine_for_random_rules(string noise)
    {
        int[] batchSizes = [1, 2, 3, 7, 16, 17, 33, 64, 64];
        for (var seed = 0; seed < 27; seed++)
        {
            var (random, lanes) = (new Random(seed), batchSizes[seed % batchSizes.Length]);
            var (isLong, space) = (seed % 7 == 6, TestSpace.Small(seed, random, folder));
            var rule = new CrowdRule(random, space, species: random.Next(1, 4), isLong ? 18 : random.Next(1, 5), depth: isLong ? 0 : seed % 4 / 3, random.Next(2, 6), seed % 2 == 0);
            var points = noise == "bundled" ? Math.Min(lanes, 1 + seed % 3) : lanes;
            var values = string.Join(", ", Enumerable.Range(0, points).Select(point => 0.2 + point / 400.0));
            Verify(rule.Text($"seed = {seed}, noise = {noise}, steps = {random.Next(1, 4)}, parameters.k = [{values}]"), seed % 2 * random.Next(200), lanes / points);
        }
    }

    [Theory]
    [InlineData("common", "seasonal(1, room)", 12)]
    [InlineData("bundled", "seasonal(room, 1)", 12)]
    [InlineData("common", "seasonal(patchy(0, 2), room)", 12)]
    [InlineData("common", "seasonal(1, 20 * room)", 2)]
    public void Ties_passes_and_narrowing_keep_the_numbers_of_long_runs(string noise, string capacity, int size) => Verify($$"""
        model {
          name = long, species = [a, b], start { a = 0.5, b = 0.5 }, capacity = "{{capacity}}"
          reactions = ["a + b' -> a + a' : 0.1", "b -> b + b' : if(abs(density(b) - 0.6) < 0.1, 3, 0.3)", "a -> 0 : mu", "3b -> a : 0.0001"]
        }
        noise = {{noise}}, parameters { size = {{size}}, room = [3, 6], mu = [0.1, 2], period = 6 }, steps = [3, 20, 40]
        """, replica: 0, replicas: noise == "bundled" ? 2 : 1);

    [Theory]
    [InlineData("a + b' -> a + a' : k", "seasonal(2, 4)", 40)]
    [InlineData("a + b' -> a + a' : k / 10", "seasonal(2, 30)", 3)]
    [InlineData("b' + a -> a + a : k", "seasonal(patchy(1, 2), 4)", 3)]
    [InlineData("a + b -> a + a + b' + a' : k", "seasonal(3, 4)", 17)]
    [InlineData("a + b' -> 0 : k", "seasonal(3, 4)", 3)]
    [InlineData("a + a -> a : k", "seasonal(3, 5)", 3)]
    [InlineData("a + b' -> a : k * patchy(0.5, 1)", "seasonal(3, 4)", 3)]
    [InlineData("a + b' -> a + a' : k / (1 + near(a))", "seasonal(3, 4)", 3)]
    public void Leading_reaction_keeps_the_numbers_of_the_plain_engine(string leader, string capacity, int points) => Verify($$"""
        model {
          name = led, species = [a, b], start { a = 1, b = 1 }, capacity = "{{capacity}}"
          reactions = ["b -> b + b' : 0.05 / k", "{{leader}}", "a -> 0 : 0.1"]
        }
        steps = 3, parameters { size = 36, period = 2, k = [{{string.Join(", ", Enumerable.Range(0, points).Select(point => 0.6 - point * 0.35 / points))}}] }
        """, replica: 0, replicas: 1);

    [Fact]
    public void Leading_reaction_follows_the_master_equation()
    {
        var rule = new CrowdRule(new Random(1), TestSpace.Lattice("square", [3], "p", folder), species: 2, reactions: 0, depth: 0, most: 2);
        rule.Rule.Reactions.AddRange([new([1, -2], [1, -1], RandomRule.Constant(0.35)), new([2], [2, -2], RandomRule.Constant(0.5))]);
        rule.Rule.Reactions.Add(new([1], [], new("k / 2", (_, _, _) => 0.5)));
        var text = rule.Text(Settings(seed: 0, "lanes"));

        Assert.InRange(ChanceOfFit(rule, text, samples: 8 * Samples), MarkovChain.Significance, 1);
        Assert.InRange(ChanceOfFit(rule, text.Replace(": 0.35", ": 0.7")), 0, MarkovChain.Significance);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(75)]
    public void Events_choose_among_many_reactions_by_their_rates(int reactions)
    {
        var rule = new CrowdRule(new Random(1), TestSpace.Lattice("square", [3], "p", folder), species: 2, reactions: 0, depth: 0, most: 2);
        for (var i = 1; i < reactions; i++) rule.Rule.Reactions.Add(new([1 + i % 2], [i % 3 == 0 ? -1 : -2], RandomRule.Constant(i % 2 == 0 ? 0.03 : 0.002)));
        rule.Rule.Reactions.Add(new([2], [], new("k / 2", (_, _, _) => 0.5)));
        var text = rule.Text(Settings(seed: 0, "events"));

        Assert.InRange(ChanceOfFit(rule, text), MarkovChain.Significance, 1);
        Assert.InRange(ChanceOfFit(rule, text.Replace("k / 2", "k / 4")), 0, MarkovChain.Significance);
    }

    [Fact]
    public void Events_resume_to_the_same_numbers_for_random_rules()
    {
        for (var seed = 0; seed < 16; seed++)
        {
            var random = new Random(seed);
            var space = TestSpace.Small(seed, random, folder);
            var rest = $"seed = {seed}, steps = 6, parameters.k = 0.5, model.traits.eta {{ start = 0.5, within = [0, 1], mutation = 0.1 }}";
            Verify(seed % 3 == 0 ? new RandomRule(random, space, species: 2, reactions: 4, hasChance: true).Text(rest)
                : new CrowdRule(random, space, species: 2, reactions: 4, depth: seed % 2, most: 9, hasChance: true).Text(rest), replica: seed, replicas: 1);
        }
    }

    private static void Verify(string text, int replica, int replicas)
    {
        var sweep = RandomRule.Parse(text);
        DeterminismCheck.Verify(sweep.Settings with { Recordings = [new(new SitesRecording())] }, [.. sweep.Grid.Points], replica, replicas);
    }

    private static string Settings(int seed, string engine) =>
        $"model.engine = {engine}, steps = {Steps}, parameters.k = 1, seed = {seed}, noise = {(seed % 5 % 2 == 1 ? "bundled" : "common")}";

    private static int ConfigurationOf(Simulation simulation, RandomRule rule, CrowdMasterEquation equation)
    {
        var (configuration, counts) = (0, new int[rule.Space.Cells]);
        for (var species = 0; species < rule.Species; species++)
        {
            ((ILatticeState)simulation).ReadSites(species, counts);
            configuration += rule.Space.Sites.Sum(cell => counts[cell] * equation.PlaceOf(cell, species + 1));
        }
        (simulation as IDisposable)?.Dispose();
        return configuration;
    }

    private static double ChanceOfFit(CrowdRule rule, string text, double[] chances = null, int samples = Samples)
    {
        var (sweep, equation) = (RandomRule.Parse(text), new CrowdMasterEquation(rule));
        var seen = new int[equation.Configurations];
        for (var sample = 0; sample < samples; sample++)
        {
            var simulation = sweep.Model.Start(new Run(sweep.Settings, sweep.Grid[0], Ensembles.IndependentReplica(sweep.Settings, sample)));
            for (var step = 0; step < Steps; step++) simulation.Step();
            seen[ConfigurationOf(simulation, rule.Rule, equation)]++;
        }
        return MarkovChain.ChanceOfFit(chances ?? equation.After(Steps), seen);
    }

    private CrowdRule TinyRule(int seed)
    {
        var space = (seed % TinySpaces) switch
        {
            0 => TestSpace.Lattice("square", [3], "p", folder),
            1 => TestSpace.Lattice("square", [3], "c", folder),
            2 => TestSpace.Lattice("triangular", [2, 2], "pc", folder),
            3 => TestSpace.Lattice("square", [3, 2], "cp", folder, holes: [0, 1, 5]),
            4 => TestSpace.Network([(0, 1), (0, 2)], folder),
            _ => TestSpace.Network([(0, 1), (1, 2), (3, 3)], folder),
        };
        var isTiny = space.Sites.Length <= 3 && seed < 2 * TinySpaces; // deep rates read densities, which makes the equation dear
        return new CrowdRule(new Random(seed), space, species: isTiny ? 2 : 1, reactions: 5, depth: seed / TinySpaces, most: isTiny ? 2 : 3);
    }
}
