using LVCluster.Models;
using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class MeanFieldLevelTests
{
    private const string Level = "start { a = 0.3, b = 0.3 }, level = mean-field";
    private const string PredatorsAndPrey = "\"a + b -> 2a : lambda\", \"b -> 2b : 1\", \"a -> 0 : 0.25\"";

    [Theory]
    [InlineData("\"a -> 2a : 2\", \"a -> 0 : 1\", \"b -> 0 : 1\"", 400, 0.5)]
    [InlineData("\"2a -> 0 : 1\"", 5, 0.3 / (1 + 2 * 0.3 * 5))]
    [InlineData("\"3a -> 2a : 2\"", 10, 0.13987572123604705)] // 0.3 / √(1 + 4 × 0.3² × 10)
    [InlineData("\"a -> b : seasonal(0.02, 0)\"", 100, 0.3 / Math.E)]
    [InlineData("\"a -> b : patchy(0, 5)\"", 100, 0.15)]
    public void Rate_equations_follow_their_exact_solution(string reactions, int steps, double expected) =>
        Assert.Equal(expected, Final(Advice.Read(FileOf(reactions, rest: Level), $"steps={steps}"), "a"), 1e-7);

    [Fact]
    public void Predators_and_prey_settle_at_the_fixed_point_with_the_lattice_s_columns()
    {
        var (equations, lattice) = (Advice.Read(FileOf(PredatorsAndPrey, "lambda = 1", Level)), Advice.Read(FileOf(PredatorsAndPrey, "lambda = 1")));

        Assert.Equal(0.25, Final(equations, "b"), 1e-7);
        Assert.Equal(0.375, Final(equations, "a"), 1e-7);
        Assert.Equal(1, equations.Replicas);
        Assert.Equal(RunSummary.Columns(lattice.Model).Select(column => column.Name), RunSummary.Columns(equations.Model).Select(column => column.Name));
    }

    [Theory]
    [InlineData("\"a -> 2a : lambda\", \"a -> 0 : 1\", \"b -> 0 : 1\"", 1)]
    [InlineData(PredatorsAndPrey, 0.25)]
    [InlineData(PredatorsAndPrey + ", \"b -> 0 : 0.5\"", 0.5)]
    [InlineData("\"a -> 2a : lambda * seasonal(1, 3)\", \"a -> 0 : 1\", \"b -> 0 : 1\"", 0.5)]
    [InlineData("\"a -> 2a : lambda * patchy(0, 1)\", \"a -> 0 : 1\", \"b -> 0 : 1\"", 2)]
    public void Boundary_is_where_the_rare_species_begins_to_grow(string reactions, double threshold)
    {
        var sweep = Advice.Read(FileOf(reactions, $"lambda = [{0.999 * threshold}, {1.001 * threshold}]"));

        Assert.Equal([-1, 1], sweep.Grid.Points.Select(point => Math.Sign(sweep.Model.MeanFieldGrowth(point, "a").Value)));
    }

    [Fact]
    public void Species_that_is_made_from_nothing_has_no_boundary()
    {
        var sweep = Advice.Read(FileOf("\"0 -> a : 0.1\", \"a -> b : 1\", \"b -> 0 : 1\""));

        Assert.False(sweep.Model.MeanFieldGrowth(sweep.Grid[0], "a") <= 0);
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(1000, 0.3)]
    [InlineData(1000, 0.001)]
    [InlineData(1e5, 0.01)]
    public void Boundary_does_not_depend_on_a_fast_reaction_or_the_start(double flip, double start)
    {
        var sweep = Advice.Read(Advice.Fault("stiff-boundary").Replace("0.3", $"{start}", StringComparison.Ordinal));

        Assert.All([0.25, 0.499, 0.501, 4], lambda =>
            Assert.Equal(lambda - 0.5, sweep.Model.MeanFieldGrowth(sweep.Grid[0].With("flip", flip).With("lambda", lambda), "c").Value, 1e-4));
    }

    [Theory]
    [InlineData("seasonal(0, 2)", "low_fraction = 1", true)]
    [InlineData("seasonal(2, 0)", "low_fraction = 0, switching = random", true)]
    [InlineData("patchy(0, 2)", "poor_fraction = 1", true)]
    [InlineData("k", "k = 0", true)]
    [InlineData("seasonal(0, 2)", "low_fraction = 0.9", false)]
    public void Species_is_lost_when_its_only_source_is_off(string rate, string parameters, bool isLost)
    {
        var sweep = Advice.Read(FileOf($"\"0 -> a : {rate}\", \"a -> 0 : 1\", \"b -> 0 : 1\"", parameters, Level), "steps=500");

        Assert.Equal(isLost, double.IsFinite(sweep.FirstResult()[RunSummary.IndexOf(sweep.Model, "a_extinct_at")]));
    }

    [Theory]
    [InlineData(PredatorsAndPrey)]
    [InlineData("\"a -> 2a : lambda\", \"a -> 0 : 1\", \"b -> 0 : 1\"")]
    [InlineData("\"a + 0 -> a + a : lambda\", \"a -> b : 1\", \"b -> 0 : 0.1\"")]
    public void Runs_that_were_right_keep_their_ids(string reactions)
    {
        var sweep = Advice.Read(FileOf(reactions, "lambda = 2", Level));

        Assert.Equal(0, sweep.Model.CorrectionAt(sweep.Grid[0]));
    }

    private static double Final(Sweep sweep, string species) => sweep.FirstResult()[RunSummary.IndexOf(sweep.Model, $"{species}_final")];
}
