namespace LVCluster.Models.Tests.Reactions;

public sealed class SeeingLawTests : IDisposable
{
    private const int Steps = 2, Samples = 3000, TinySpaces = 12;

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 3 * TinySpaces)];

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_rule_follows_its_master_equation(int seed)
    {
        var rule = TinyRule(seed);
        Assert.InRange(ChanceOfFit(rule, rule.Text(Settings(seed))), MarkovChain.Significance, 1);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_rule_follows_its_master_equation_as_events(int seed)
    {
        var rule = TinyRule(seed);
        Assert.InRange(ChanceOfFit(rule, rule.Text($"{Settings(seed)}, model.engine = events")), MarkovChain.Significance, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(9)]
    public void Reactions_that_each_change_one_site_keep_their_law_as_events(int seed)
    {
        var rule = new RandomRule(new Random(seed), TinyRule(seed).Space, species: 2, reactions: 0);
        Formula k = new("k", (_, _, _) => 1), half = RandomRule.Constant(0.5);
        rule.Reactions.AddRange([new([1, 0], [1, 1], k), new([0, 2], [2, 2], k), new([1, 2], [2, 2], RandomRule.Constant(2)), new([2], [0], half), new([1, 1], [0, 1], half)]);
        var text = rule.Text($"{Settings(seed)}, model.engine = events");

        Assert.InRange(ChanceOfFit(rule, text), MarkovChain.Significance, 1);
        Assert.InRange(ChanceOfFit(rule, text.Replace("a + b -> b + b", "a + b -> a + a")), 0, MarkovChain.Significance);
    }

    /// <summary>Such a reaction is tried from the individuals that cause it.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(9)]
    [InlineData(11)]
    public void Birth_on_an_empty_site_next_to_individuals_keeps_its_law_as_events(int seed)
    {
        var rule = new RandomRule(new Random(seed), TinyRule(seed).Space, species: 1, reactions: 0);
        rule.Reactions.Add(new([0], [1], new("k * near(a)^2 / 3", (scene, site, _) => Math.Pow(rule.Space.Next[site].Count(cell => cell >= 0 && scene.States[cell] == 1), 2) / 3)));
        rule.Reactions.Add(new([1], [0], RandomRule.Constant(0.7)));
        var text = rule.Text($"{Settings(seed)}, model.engine = events");

        Assert.InRange(ChanceOfFit(rule, text), MarkovChain.Significance, 1);
        Assert.InRange(ChanceOfFit(rule, text.Replace("^2 / 3", "^2 / 2")), 0, MarkovChain.Significance);
    }

    [Theory]
    [InlineData("near(a)'", "near(a)")]
    [InlineData("near(a)'", "near(0)'")]
    [InlineData("habitat'", "habitat")]
    [InlineData("density(a)", "density(0)")]
    [InlineData("time", "(time + 1)")]
    [InlineData("[closed, periodic]", "periodic")]
    [InlineData("triangular", "square")]
    public void Master_equation_tells_a_wrong_rule(string right, string wrong)
    {
        var rule = new RandomRule(new Random(1), TestSpace.Lattice("triangular", [3, 2], "cp", folder), species: 1, reactions: 0);
        var next = rule.Space.Next;
        rule.Reactions.Add(new([1, 0], [1, 1], new("k * near(a)' * habitat'^4", (scene, _, partner) =>
            next[partner].Count(cell => cell >= 0 && scene.States[cell] == 1) * Math.Pow(rule.Space.Habitat[partner], 4))));
        rule.Reactions.Add(new([1], [0], new("density(a) * (0.5 + time)", (scene, _, _) => scene.Densities[1] * (0.5 + scene.Time))));
        var text = rule.Text(Settings(seed: 0));

        Assert.InRange(ChanceOfFit(rule, text), MarkovChain.Significance, 1);
        Assert.InRange(ChanceOfFit(rule, text.Replace(right, wrong)), 0, MarkovChain.Significance);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Step_that_is_busier_than_any_seen_before_the_run_keeps_the_law(int seed)
    {
        var rule = new RandomRule(new Random(2), TestSpace.Lattice("square", [5], "p", folder), species: 1, reactions: 0);
        bool IsBurst(Scene scene) => scene.Densities[1] is > 0.55 and < 0.85;
        rule.Reactions.Add(new([1], [0], new("k * if(density(a) > 0.55 and density(a) < 0.85, 1.7, 0.1)", (scene, _, _) => IsBurst(scene) ? 1.7 : 0.1)));
        rule.Start[0] = RandomRule.Constant(0.9);
        var sweep = RandomRule.Parse(rule.Text(Settings(seed)));

        Assert.Equal(0.1, ((Models.Reactions.ReactionLatticeModel)sweep.Model).RuleAt(sweep.Grid[0]).Compiled.Rule.SurveyAt(sweep.Grid[0]).Pace);
        Assert.InRange(ChanceOfFit(rule, rule.Text(Settings(seed))), MarkovChain.Significance, 1);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Measure_is_the_mean_of_its_expression_over_the_sites(int seed)
    {
        var rule = TinyRule(seed);
        var text = rule.Text($"{Settings(seed)}, model.engine = {(seed / TinySpaces == 1 ? "events" : "lanes")}");
        var (sweep, equation, measures) = (RandomRule.Parse(text), new SeeingMasterEquation(rule, k: 1), new double[2]);
        for (var replica = 0; replica < 10; replica++)
        {
            var simulation = sweep.Model.Start(new Run(sweep.Settings, sweep.Grid[0], replica));
            simulation.Step();
            simulation.ReadStepMeasures(measures);

            var scene = equation.SceneOf(ConfigurationOf(simulation, rule, equation), time: 1);
            Assert.Equal(rule.Space.Sites.Average(site => rule.Measured.Value(scene, site, -1)), measures[0], tolerance: 1e-12);
            Assert.Equal(1 - scene.Densities[0], measures[1], tolerance: 1e-12);
        }
    }

    private static string Settings(int seed) => $"steps = {Steps}, parameters.k = 1, seed = {seed}, noise = {(seed % 5 % 2 == 1 ? "bundled" : "common")}";

    private static int ConfigurationOf(Simulation simulation, RandomRule rule, SeeingMasterEquation equation)
    {
        var (states, counts) = (new int[rule.Space.Cells], new int[rule.Space.Cells]);
        for (var species = 0; species < rule.Species; species++)
        {
            ((ILatticeState)simulation).ReadSites(species, counts);
            for (var cell = 0; cell < counts.Length; cell++) states[cell] += counts[cell] * (species + 1);
        }
        return equation.ConfigurationOf(cell => states[cell]);
    }

    private static double ChanceOfFit(RandomRule rule, string text)
    {
        var (sweep, equation) = (RandomRule.Parse(text), new SeeingMasterEquation(rule, k: 1));
        var seen = new int[equation.Configurations];
        for (var sample = 0; sample < Samples; sample++)
        {
            var simulation = sweep.Model.Start(new Run(sweep.Settings, sweep.Grid[0], Ensembles.IndependentReplica(sweep.Settings, sample)));
            for (var step = 0; step < Steps; step++) simulation.Step();
            seen[ConfigurationOf(simulation, rule, equation)]++;
            (simulation as IDisposable)?.Dispose();
        }
        return MarkovChain.ChanceOfFit(equation.After(Steps), seen);
    }

    /// <summary>In the last third of the seeds the rates do not see, so that the kernels of constant rates meet every space too.</summary>
    private RandomRule TinyRule(int seed)
    {
        var space = (seed % TinySpaces) switch
        {
            0 => TestSpace.Lattice("square", [4], "p", folder),
            1 => TestSpace.Lattice("square", [4], "c", folder),
            2 => TestSpace.Lattice("square", [2, 2], "pp", folder),
            3 => TestSpace.Lattice("square", [3, 2], "pc", folder),
            4 => TestSpace.Lattice("square", [2, 1, 3], "pcc", folder),
            5 => TestSpace.Lattice("moore", [3, 2], "cc", folder),
            6 => TestSpace.Lattice("triangular", [3, 2], "pc", folder),
            7 => TestSpace.Lattice("honeycomb", [2, 2], "pp", folder),
            8 => TestSpace.Lattice("honeycomb", [3, 2], "cp", folder),
            9 => TestSpace.Lattice("square", [3, 3], "cp", folder, holes: [1, 3, 8]),
            10 => TestSpace.Network([(0, 1), (0, 2), (0, 3), (1, 2)], folder),
            _ => TestSpace.Network([(0, 1), (1, 2), (2, 3), (3, 1), (4, 4), (5, 1)], folder),
        };
        return new RandomRule(new Random(seed), space, species: space.Sites.Length <= 4 ? 2 : 1, reactions: 5, depth: seed < 2 * TinySpaces ? 2 : 0);
    }
}
