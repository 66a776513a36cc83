using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class MajorityTests
{
    private static readonly Column Outcome = Column.Label(Quantity.Outcome, "", ["none", "a", "b", "a+b", "c", "a+c", "b+c", "a+b+c"]);

    [Theory]
    [InlineData("a", 1, 0, 1)]
    [InlineData("a", 0.625, 3, 5)]
    [InlineData("no majority", 0, 4, 4)]
    [InlineData("a", 0.9, 0, 18, 2)]
    [InlineData("1 species, no clear winner", 1, 0, 5, 3)]
    [InlineData("1 species, no clear winner", 1, 0, 17, 16, 0, 15)]
    [InlineData("1 species, no clear winner", 0.6, 8, 10, 2)]
    [InlineData("2 species, no clear winner", 0.8, 0, 2, 0, 4, 0, 4)]
    public void An_outcome_is_named_only_where_most_runs_have_it_and_not_by_chance(string name, double share, params int[] counts)
    {
        var majority = Majority.Of([.. counts.SelectMany((count, set) => Enumerable.Repeat((double)set, count))], Outcome);
        Assert.Equal((name, share), (Majority.Names(Outcome)[(int)majority.Category], majority.Share));
        Assert.Equal(name == "a" ? 1 : double.NaN, majority.Label);
    }

    [Theory]
    [InlineData(2, 8)]
    [InlineData(2, 48)]
    [InlineData(3, 8)]
    [InlineData(3, 48)]
    public void Among_species_that_are_alike_a_winner_is_seldom_named(int species, int replicas)
    {
        const int Trials = 4000;
        var random = new Random(1);
        double[] Runs() => [.. Enumerable.Range(0, replicas).Select(_ => (double)(1 << random.Next(species)))];
        var named = Enumerable.Range(0, Trials).Count(_ => !double.IsNaN(Majority.Of(Runs(), Outcome).Label));
        Assert.InRange(named, 0, 0.01 * Trials + 3 * Math.Sqrt(0.01 * Trials));
    }

    [Fact]
    public void A_tie_between_other_labels_is_null()
    {
        var regime = Column.Label("regime", "", ["steady", "cycle", "chaos"]);
        Assert.Equal((double.NaN, 2), (Majority.Of([0, 1], regime).Label, Majority.Of([2, 2, 0, double.NaN], regime).Label));
    }

    [Fact]
    public void A_rule_that_treats_its_species_alike_has_no_winner_in_the_table_or_the_terminal()
    {
        using var test = new TestFolder();
        var findings = test.Run(Parse("""
            model { name = duel, species = [a, b], start { a = 0.5, b = 0.5 }
              reactions = ["a + b -> a + a : 1", "b + a -> b + b : 1", "a + 0 -> a + a : 1", "b + 0 -> b + b : 1"] }
            replicas = 24, steps = 400, parameters { size = 4 }
            """));
        Assert.Equal((null, 1), (test.Read("points").Texts("outcome")[0], test.Read("points").Numbers("outcome_species")[0]));
        Assert.EndsWith("1 species, no clear winner", findings.Summary[2], StringComparison.Ordinal);
    }
}
