using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class DefinitionRefusalTests
{
    [Theory]
    [InlineData("a + b -> b : 1", "", "\"a + b -> b + 0 : 1\" or \"a + b -> 0 + b : 1\"")]
    [InlineData("a + z -> 2a : 1", "", "\"z\" is no species or group")]
    [InlineData("a <-> b : 1", "", "two rates")]
    [InlineData("a -> b", "", "there is no rate")]
    [InlineData("a, b : 1", "", "there is no arrow")]
    [InlineData("4a -> b : 1", "", "limit of 3")]
    [InlineData("a -> b : 0,5", "", "decimals with a point")]
    [InlineData("a -> b : 2 k", "k = 1", "To multiply")]
    [InlineData("a -> b : sinh(1)", "", "no function \"sinh\"")]
    [InlineData("a -> b : seasonal(1)", "", "seasonal(lean, rich)")]
    [InlineData("a -> b : 1e999", "", "too large")]
    [InlineData("a -> b : k", "", "k has no value")]
    [InlineData("a -> b : B", "", "is the species b")]
    [InlineData("a -> b : seed", "", "name of a column")]
    [InlineData("a -> b : a_mean", "", "column of the species a")]
    [InlineData("a -> b : well_mixed", "", "no number")]
    [InlineData("a -> b : 1 - k", "k = [0, 1, 2]", "is -1 at k = 2")]
    [InlineData("a -> b : 1 / k", "k = [0, 1]", "is infinite at k = 0")]
    [InlineData("a -> b : seasonal(1, sqrt(k))", "k = -1", "is not a number at k = -1")]
    [InlineData("2a + b -> 3a : 1", "size = 2", "size of 3 or more")]
    public void Faulty_reaction_is_refused_with_its_line_its_text_and_a_remedy(string reaction, string parameters, string words)
    {
        var message = Samples.Refusal(() => Reaction(reaction, parameters));

        Assert.StartsWith("sweep.conf:4: ", message);
        Assert.Contains(words, message);
        Assert.Matches(@"""[^""]*\ba\b[^""]*""|""[24]a[^""]*""", message);
    }

    [Theory]
    [InlineData("a -> b : 1")]
    [InlineData("a + b -> a + a : lambda,")]
    [InlineData("a → b @ 1")]
    public void Unquoted_reaction_is_offered_back_in_quotes(string reaction) => Assert.Equal(
        $"sweep.conf:4: each reaction needs double quotes around it. Write \"{reaction.TrimEnd(',')}\".",
        Samples.Refusal(() => Advice.Read(FileOf(reaction))));

    [Theory]
    [InlineData("name = may-leonard", "name = Exclusion", 2, "built-in model")]
    [InlineData("species = [a, b, c]", "species = [a, b, c, d]", 3, "d is in no reaction")]
    [InlineData("species = [a, b, c]", "species = [a, b, c, A]", 3, "twice")]
    [InlineData("species = [a, b, c]", "species = [a, b, c, d, e, f, g, h, i]", 3, "1 to 8")]
    [InlineData("species = [a, b, c]", "species = [a, b, c, \"<b>\"]", 3, "cannot be the name")]
    [InlineData("groups {", "groups { z = [a],", 4, "no reaction names the group z")]
    [InlineData("a + b -> a + 0", "a + b -> a + x", 6, "only on the right")]
    [InlineData("share = 0.5", "share = [0.5, 1.5]", 12, "add up to 1.25 at share = 1.5")]
    [InlineData("founder = a", "founder = z", 13, "no species")]
    [InlineData("founder = a", "size = 8", 13, "Put size in parameters")]
    [InlineData("share = 0.5", "share = 0.5, spare = 1", 16, "no parameter \"spare\"")]
    public void Faulty_block_is_refused_at_its_line(string sound, string faulty, int line, string words)
    {
        var message = Samples.Refusal(() => Advice.Read(MayLeonard.Replace(sound, faulty)));

        Assert.StartsWith($"sweep.conf:{line}: ", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void Input_past_each_limit_is_refused_with_the_limit()
    {
        static string Times(int count, Func<int, string> text, string between = "") => string.Join(between, Enumerable.Range(0, count).Select(text));

        (string Reactions, int Limit)[] cases =
        [
            (Times(Models.Reactions.RuleLimits.Reactions + 1, _ => "\"a -> b : 1\"", "\n"), Models.Reactions.RuleLimits.Reactions),
            ($"\"a -> b : {new string('(', 4000)}1{new string(')', 4000)}\"", Models.Reactions.RuleLimits.Nesting),
            ($"\"a -> b : {new string('-', 4000)}1\"", Models.Reactions.RuleLimits.Nesting),
            ($"\"a -> b : {Times(4000, _ => "1", "+")}\"", Models.Reactions.RuleLimits.TermsInARate),
            ($"\"a -> b : {Times(1_000_000, _ => "1", "+")}\"", Models.Reactions.RuleLimits.ReactionLength),
            ($"\"a -> b : {Times(Models.Reactions.RuleLimits.OwnParameters + 1, number => $"k{number}", "+")}\"", Models.Reactions.RuleLimits.OwnParameters),
        ];

        Assert.All(cases, tried => Assert.Contains($"limit of {tried.Limit:N0}", Samples.Refusal(() => Advice.Read(FileOf(tried.Reactions)))));
    }
}
