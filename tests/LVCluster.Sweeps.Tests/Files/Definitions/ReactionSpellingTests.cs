using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class ReactionSpellingTests
{
    [Theory]
    [InlineData("A + B → 2A, λ", "a + b -> a + a : lambda")]
    [InlineData("a+b-->2 a;LAMBDA", "a + b -> a + a : lambda")]
    [InlineData("a -> ∅ @ lambda", "a -> 0 : lambda")]
    [InlineData("a + Ø -> Empty + a : lambda", "a + 0 -> 0 + a : lambda")]
    [InlineData("a -> 2a : lambda", "a + 0 -> a + a : lambda")]
    [InlineData("a + b -> a : lambda", "a + b -> a + 0 : lambda")]
    [InlineData("2a -> 0 : lambda", "a + a -> 0 + 0 : lambda")]
    [InlineData("2a -> 3a : lambda", "a + a + 0 -> a + a + a : lambda")]
    [InlineData("0 -> 2b : lambda", "0 + 0 -> b + b : lambda")]
    [InlineData("a -> b, max(λ, 1.0) × size²", "a -> b : max(lambda, 1) * size^2")]
    [InlineData("a -> b : ((lambda)) ** 2", "a -> b : lambda^2")]
    public void Reaction_is_read_as_people_write_it(string written, string canonical) =>
        Assert.Equal([canonical], Reaction(written, "lambda = 1").Reactions());

    [Theory]
    [InlineData("1 + 2 * x", 7)]
    [InlineData("(1 + 2) * x", 9)]
    [InlineData("10 - x - 2", 5)]
    [InlineData("12 / x / 2", 2)]
    [InlineData("10 + -x^2", 1)]
    [InlineData("2^x^2", 512)]
    [InlineData("x * 2^-1", 1.5)]
    [InlineData("sqrt(12 * x) + exp(log(x))", 9)]
    [InlineData("min(x, 2) + max(x, 2, 5)", 7)]
    [InlineData("2e-1 * x * size^2 / dimensions", 1228.8)]
    [InlineData("(x + 1)^0.5", 2)]
    public void Rate_is_ordinary_arithmetic(string rate, double expected)
    {
        var sweep = Reaction($"a -> b : {rate}", "x = 3");

        Assert.Equal(expected, sweep.Definition().Reactions[0].Rate.At(sweep.Grid[0]), 1e-12);
    }

    [Fact]
    public void Group_stands_for_the_same_member_on_both_sides_and_what_changes_nothing_is_dropped()
    {
        var sweep = Advice.Read(FileOf("\"x + y -> y + x : 1\"", rest: "groups { x = [a, b], y = [a, b, 0] }, start.a = 1, founder = b"));

        Assert.Equal(["a + 0 -> 0 + a : 1", "a + b -> b + a : 1", "b + 0 -> 0 + b : 1", "b + a -> a + b : 1"], sweep.Reactions());
    }

    [Fact]
    public void Reaction_written_twice_is_kept_twice_with_a_note()
    {
        var sweep = Advice.Read(FileOf("\"a -> b : 1\"\n\"A → B, 1\""));

        Assert.Equal(2, sweep.Reactions().Count());
        Assert.Contains("twice as fast", Assert.Single(sweep.Notes));
    }

    [Theory]
    [InlineData("1", "size dimensions well_mixed")]
    [InlineData("seasonal(1, 2)", "size dimensions well_mixed period low_fraction switching")]
    [InlineData("patchy(1, 2)", "size dimensions well_mixed poor_fraction layout")]
    public void Seasons_and_habitats_have_parameters_only_where_they_are_used(string rate, string parameters) =>
        Assert.Equal(parameters.Split(' '), Reaction($"a -> b : {rate}").Model.Parameters.Select(parameter => parameter.Name));

    [Fact]
    public void Plan_gives_the_rate_for_each_neighbour()
    {
        var words = string.Join('\n', ReactionWords.Rows(Reaction("a + b -> 2a : k", "k = 3, dimensions = 3")).Select(row => row[1]));

        Assert.Contains("if that is b, the neighbour becomes a, at the rate k = 3, which is k / 6 = 0.5 for each neighbour", words);
    }
}
