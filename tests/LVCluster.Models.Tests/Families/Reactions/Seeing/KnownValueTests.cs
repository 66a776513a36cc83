using LVCluster.Sweeps;

namespace LVCluster.Models.Tests.Reactions;

/// <summary>Exact results, values from the literature, and those of byhand.c.</summary>
public sealed class KnownValueTests
{
    private const string Majority = """
        species = [up, down], start.up = 1, measures.order = "abs(density(up) - density(down))"
        define.flip = "if(alike > 2, q, if(alike == 2, 0.5, 1 - q))", define.alike = "if(count(up), near(up), near(down))"
        reactions = ["up <-> down : flip, flip"]
        """;

    private const string Drylands = """
        species = [plant, degraded], start.plant = 0.8, define { cover = "density(plant)", shelter = "near(plant) / 4" }
        reactions = ["0 -> plant : (0.1 * cover + 0.9 * shelter) * (0.6 - 0.3 * cover)", "plant -> 0 : m", "0 <-> degraded : 0.2, 0.0001 + 0.9 * shelter"]
        """;

    private const string Dilemma = """
        species = [c, d], start { c = 0.5, d = 0.5 }, define.payoff = "if(count(c), near(c) + 1, b * near(c))"
        reactions = ["c + d -> d + d : 1 / (1 + exp((payoff - payoff') / 0.1))", "d + c -> c + c : 1 / (1 + exp((payoff - payoff') / 0.1))"]
        """;

    private const string Ising = """
        species = [up, down], start.up = 1, measures.order = "abs(density(up) - density(down))", define.bias = "2 * (near(up) - near(down)) / temperature"
        reactions = ["up <-> down : 1 / (1 + exp(bias)), 1 / (1 + exp(-bias))"]
        """;

    [Theory]
    [InlineData(Majority, "q", 0.06, "up", 0.9084, 0.0006)]
    [InlineData(Drylands, "m", 0.1, "plant", 0.6135, 0.0004)]
    [InlineData(Drylands, "m", 0.1, "degraded", 0.1300, 0.0003)]
    [InlineData(Dilemma, "b", 1.4, "c", 0.5211, 0.0003)]
    public void Rule_has_the_density_of_the_program_written_for_it(string rule, string parameter, double value, string species, double density, double error)
    {
        var found = Means(rule, $"steps = 600, discard = 200, parameters.{parameter} = [{value}, {1.15 * value}]", 12, $"{species}_mean");

        found[0].AssertAgreesWith(new(density, error));
        found[1].AssertDiffersFrom(new(density, error));
    }

    /// <summary>The magnetisations of Yang (1952), Potts (1952) and Naya (1954), for the square, triangular and honeycomb lattices.</summary>
    [Theory]
    [InlineData("square", 2.0)]
    [InlineData("triangular", 3.2)]
    [InlineData("honeycomb", 1.35)]
    public void Ising_model_has_its_exact_order(string lattice, double temperature)
    {
        var (x, u) = (Math.Exp(-2 / temperature), Math.Exp(-4 / temperature));
        var exact = new Estimate(Math.Pow(1 - lattice switch
        {
            "square" => Math.Pow(Math.Sinh(2 / temperature), -4),
            "triangular" => 16 * Math.Pow(u, 3) / (Math.Pow(1 - u, 3) * (1 + 3 * u)),
            _ => 16 * Math.Pow(x, 3) * (1 + Math.Pow(x, 3)) / (Math.Pow(1 - x, 3) * Math.Pow(1 - u, 3)),
        }, 1.0 / 8), 0);
        var found = Means($"{Ising}, space.lattice = {lattice}", $"steps = 800, discard = 300, parameters {{ size = 48, temperature = [{temperature}, {1.03 * temperature}] }}", 12, "order_mean");

        found[0].AssertAgreesWith(exact);
        found[1].AssertDiffersFrom(exact);
    }

    /// <summary>On a ring it is Flory's (1 − e⁻²) / 2.</summary>
    [Theory]
    [InlineData("size = 128", 0.364132)]
    [InlineData("size = 10000, dimensions = 1", 0.432332)]
    public void Adsorption_with_no_neighbours_jams_at_its_known_cover(string lattice, double cover)
    {
        var found = Means("species = [a], reactions = [\"0 -> a : near(a) <= most\"]", $"steps = 1000, parameters {{ {lattice}, most = [0, 1] }}", 20, "a_final");

        found[0].AssertAgreesWith(new(cover, 0));
        found[1].AssertDiffersFrom(new(cover, 0));
    }

    /// <summary>Each site decays at its own rate, so what is left after a step is the mean of e to the minus that.</summary>
    [Theory]
    [InlineData("uniform(0.5, 0.5 + w)", 0.383400)]
    [InlineData("2 + gaussian(0, 0.3 * w)", 0.141565)]
    [InlineData("w * (uniform(0, 1) + uniform(0, 1))", 0.399576)]
    public void Random_field_has_its_distribution(string field, double left)
    {
        var found = Means($"species = [a], start.a = 1, fields.q = \"{field}\", reactions = [\"a -> 0 : max(0, q)\"]", "steps = 1, parameters { size = 128, w = [1, 1.5] }", 20, "a_final");

        found[0].AssertAgreesWith(new(left, 0));
        found[1].AssertDiffersFrom(new(left, 0));
    }

    [Fact]
    public void Rate_equations_take_neighbours_as_independent()
    {
        // Births at λ near(a) / 4 are the contact process, whose equations settle at 1 − 1 / λ.
        var sweep = Parse("""
            species = [a], start.a = 0.9, level = mean-field, reactions = ["0 -> a : lambda * near(a) / 4", "a -> 0 : 1"], measures.pairs = "mean(count(a) * near(a)) / 4"
            """, "steps = 300, parameters.lambda = [0.95, 1.05, 4]");
        var results = sweep.Grid.Points.Select(point => BatchExecution.Complete(sweep.Settings, [point], 0)[0]).ToList();

        Assert.Equal([0, 1, 1], results.Select(result => result.Cell(sweep.Model, "outcome")));
        Assert.Equal(0.75, results[2].Cell(sweep.Model, "a_final"), tolerance: 1e-9);
        Assert.Equal(0.75 * 0.75, results[2].Cell(sweep.Model, "pairs_final"), tolerance: 1e-9);
        DeterminismCheck.Verify(sweep.Model, sweep.Grid[2].With("steps", 20));
    }

    [Fact]
    public void Rate_equations_count_a_partner_among_the_neighbours()
    {
        // The picked a has the partner and three others around it, and the partner has the a: 0 = (1 − ρ)(4 − 3ρ)(1 + 3ρ) − 3.
        var sweep = Parse("species = [a], start.a = 0.9, level = mean-field, reactions = [\"a -> 2a : near(0) * near(a)'\", \"a -> 0 : 3\"]", "steps = 50");
        var density = BatchExecution.Complete(sweep.Settings, [sweep.Grid[0]], 0)[0].Cell(sweep.Model, "a_final");

        Assert.Equal(3, (1 - density) * (4 - 3 * density) * (1 + 3 * density), tolerance: 1e-8);
    }

    /// <summary>De Oliveira (1992) has the crossing at 0.075.</summary>
    [Fact]
    [Trait("Category", "Long")]
    public void Binder_cumulants_of_the_majority_vote_cross_where_they_should()
    {
        Estimate[] Binder(int size)
        {
            var sweep = Parse(Majority, $"steps = 200000, discard = 20000, parameters {{ size = {size}, q = [0.0735, 0.0765] }}");
            var runs = Enumerable.Range(0, 24).Select(replica => BatchExecution.Complete(sweep.Settings, [.. sweep.Grid.Points], replica)).ToList();
            return [.. Enumerable.Range(0, 2).Select(point => Estimate.Of(runs.Select(replica =>
            {
                double Cell(string column) => replica[point].Cell(sweep.Model, $"order_{column}");
                return 2.0 / 3 - Math.Pow(Cell("sd_of_square") / (Cell("mean") * Cell("mean") + Cell("sd") * Cell("sd")), 2) / 3;
            })))];
        }

        var (small, large) = (Binder(16), Binder(40));
        Assert.True(large[0].Mean > small[0].Mean && large[1].Mean < small[1].Mean, string.Join("; ", [.. small, .. large]));
        large[0].AssertDiffersFrom(small[0]);
        large[1].AssertDiffersFrom(small[1]);
    }

    /// <summary>At p = 0.077090 pairs decay as t to the −0.1595, like directed percolation. The curves bend away on either side.</summary>
    [Fact]
    [Trait("Category", "Long")]
    public void Pair_contact_process_loses_its_pairs_where_it_should()
    {
        var sweep = Parse("""
            species = [a], start.a = 1, reactions = ["2a -> 0 : p", "a + a + 0 -> a + a + a : 1 - p"], measures.pairs = "mean(count(a) * near(a)) / 2"
            """, "steps = [1000, 30000], parameters { size = 20000, dimensions = 1, p = [0.0766, 0.07709, 0.0776] }");
        var runs = Enumerable.Range(0, 24).Select(replica => sweep.Grid.Points.Zip(BatchExecution.Complete(sweep.Settings, [.. sweep.Grid.Points], replica))).ToList();
        Estimate Slope(double p) => Estimate.Of(runs.Select(replica => replica.Where(run => run.First.Number("p") == p)
            .Sum(run => (run.First[Model.Steps] == 1000 ? 1 : -1) * Math.Log(run.Second.Cell(sweep.Model, "pairs_final"))) / Math.Log(30)));

        Slope(0.07709).AssertAgreesWith(new(0.1595, 0));
        Slope(0.0766).AssertDiffersFrom(new(0.1595, 0));
        Slope(0.0776).AssertDiffersFrom(new(0.1595, 0));
    }

    internal static Sweep Parse(string rule, string settings) => RandomRule.Parse($"model {{\nname = known\n{rule}\n}}\n{settings}");

    /// <summary>For each point.</summary>
    internal static List<Estimate> Means(string rule, string settings, int replicas, string column)
    {
        var sweep = Parse(rule, settings);
        return [.. sweep.Grid.Points.Select(point => sweep.Settings.Replicas(point, replicas).Mean(sweep.Model, column))];
    }
}
