using LVCluster.Models;
using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

/// <summary>Advice must keep the model that the writer meant, and what is accepted must run.</summary>
public sealed class MeaningTests
{
    [Theory]
    [InlineData("advice/kilo", 8, "2 * k or 2000")]
    [InlineData("advice/letter-case", 8, "two spellings of one name")]
    [InlineData("advice/underscore", 8, "rename one")]
    [InlineData("advice/mass-action", 4, "Write the rate as beta.")]
    [InlineData("advice/pi", 4, "exp(1)")]
    [InlineData("advice/time", 4, "write time")]
    [InlineData("empty-start", 5, "would stay empty")]
    [InlineData("late-refusal", 10, "size = 5, dimensions = 4")]
    public void Refusal_names_the_line_and_the_cause(string fault, int line, string words)
    {
        var refusal = Assert.Throws<BadInputException>(() => Advice.Read(Advice.Fault(fault))).Message;

        Assert.StartsWith($"sweep.conf:{line}: ", refusal, StringComparison.Ordinal);
        Assert.Contains(words, refusal, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\b(t|pi|e) = 1\b", refusal);
    }

    [Fact]
    public void Suffix_is_a_thousand_where_no_parameter_has_its_name() => Assert.Equal(2000, Reaction("a -> b : m", "m = 2k").Grid[0].Number("m"));

    [Theory]
    [InlineData("1 - p - q", "p = 0.9, q = 0.1")]
    [InlineData("p + q - 0.3", "p = 0.1, q = 0.2")]
    [InlineData("sqrt(1 - p - q)", "p = 0.9, q = 0.1")]
    [InlineData("1e6 * (3 * p - q)", "p = 0.1, q = 0.3")]
    public void Rate_that_is_zero_but_for_rounding_is_zero(string rate, string parameters)
    {
        var sweep = Reaction($"a -> 0 : {rate}", parameters);

        Assert.Equal(0, sweep.Definition().Reactions[0].Rate.At(sweep.Grid[0]));
    }

    [Fact]
    public void Start_that_is_zero_but_for_rounding_is_zero()
    {
        var sweep = Advice.Read(FileOf("\"a -> 0 : p\", \"b -> 0 : q\"", "p = 0.9, q = 0.1", "start { a = \"1 - p - q\", b = 0.5 }"));

        Assert.Equal(0, sweep.FirstResult()[RunSummary.IndexOf(sweep.Model, "a_extinct_at")]);
    }

    [Fact]
    public void Small_difference_is_kept()
    {
        var sweep = Reaction("a -> 0 : 1 - p", "p = 0.999999999999");

        Assert.Equal(1e-12, sweep.Definition().Reactions[0].Rate.At(sweep.Grid[0]), 1e-15);
    }

    [Fact]
    public void Thirty_two_parentheses_may_be_open()
    {
        static string Nested(int depth) => $"a -> b : {string.Concat(Enumerable.Repeat("(1 + 2 * ", depth))}0{new string(')', depth)} * 1e-9";

        Assert.Equal(Reaction(Nested(32)).FirstRunId(), Advice.Read(SweepWriter.Resolved(Reaction(Nested(32)))).FirstRunId());
        Assert.Contains("32", Assert.Throws<BadInputException>(() => Reaction(Nested(33))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Accepted_definition_survives_its_canonical_form()
    {
        string[] states = ["a", "b", "0", "x"], rates = ["0", "1", "k", "1 - k - 0.5", "seasonal(0, k)", "patchy(k, 0)", "-(-k)", "k^-2", "2^k^2", "1/(1/k)", "1e-300"];
        string[] starts = ["0", "0.5", "k", "\"1 - 2 * k\"", "\"k / 2\"", "1"];
        var accepted = 0;
        for (var seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            string Any(string[] choices) => choices[random.Next(choices.Length)];
            string Side(int sites) => string.Join(" + ", random.GetItems(states, sites));
            var reactions = Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next(1, 4)).Select(sites => $"\"{Side(sites)} -> {Side(sites)} : {Any(rates)}\"");
            var rest = $"groups {{ x = [{Any(["a", "a, b", "b, 0"])}] }}, start {{ a = {Any(starts)}, b = {Any(starts)} }}{Any(["", "", ", founder = b", ", level = mean-field"])}";
            var text = FileOf(string.Join(", ", reactions.Append("\"x -> 0 : k\"")), "k = 0.5", rest);
            Sweep sweep;
            try
            {
                sweep = Advice.Read(text);
            }
            catch (BadInputException)
            {
                continue;
            }
            accepted++;

            var again = Advice.Read(SweepWriter.Resolved(sweep));

            Assert.Equal(sweep.FirstRunId(), again.FirstRunId());
            Assert.Equal(SweepWriter.Resolved(sweep), SweepWriter.Resolved(again));
        }
        Assert.InRange(accepted, 150, 1500);
    }
}
