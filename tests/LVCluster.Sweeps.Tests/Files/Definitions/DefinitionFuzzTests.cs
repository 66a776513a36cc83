using LVCluster.Models;
using LVCluster.Models.Reactions;
using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class DefinitionFuzzTests
{
    private static readonly string[] Pieces =
    [
        "a", "B", "x", "y", "0", "2", "3", "∅", "empty", " + ", "+", "-", "->", "→", "<-", ":", ",", ";", "@", " ", "\t", "\n", "(", ")", "*", "/", "^",
        "**", "²", "⁻", ".", "e9", "e-400", "λ", "size", "min(", "sqrt(", "patchy(", "seasonal(", "_", "\"", "\\", "${", "[", "]", "{", "}", "#",
        "\0", "\uD800", "\u0301", "İ", "٣", "null", "inf",
    ];

    [Fact]
    public void Mutated_model_is_refused_with_a_line_or_runs_and_reads_back_the_same()
    {
        var (accepted, endOfModel) = (0, MayLeonard.IndexOf("steps", StringComparison.Ordinal));
        for (var seed = 0; seed < 4000; seed++)
        {
            var (random, text) = (new Random(seed), MayLeonard);
            for (var edits = random.Next(1, 3); edits > 0; edits--)
            {
                var at = random.Next(endOfModel - 4);
                text = text.Remove(at, random.Next(3)).Insert(at, Pieces[random.Next(Pieces.Length)]);
            }
            if (IsAccepted(text)) accepted++;
        }

        Assert.InRange(accepted, 100, 2000);
    }

    [Fact]
    public void Random_words_as_a_reaction_are_refused_with_a_line_or_read_back_the_same()
    {
        var accepted = 0;
        for (var seed = 0; seed < 4000; seed++)
        {
            var random = new Random(seed);
            string Words() => string.Concat(random.GetItems(Pieces, random.Next(1, 5)));

            var reaction = seed % 2 == 0 ? $"a + b -> 2a : {Words()}" : $"{Words()} -> {(seed % 4 == 1 ? "0" : Words())} : 1";
            if (IsAccepted(FileOf($"\"{reaction}\""))) accepted++;
        }

        Assert.InRange(accepted, 50, 2000);
    }

    [Fact]
    public void Mutated_rule_that_sees_is_refused_with_a_line_or_runs_and_reads_back_the_same()
    {
        string[] pieces =
        [
            .. Pieces, "near(", "count(", "density(", "mean(", "if(", "uniform(", "site.", "site.z", "site.neighbours", "'", "time", "pi", "<", "<=", "==", "=", " and ", " or ",
            "not ", "<->", "payoff", "quality", "honeycomb", "closed", "9", "99999", "- 9", "/ 0", "/ near(c)", "* density(0)", "* quality'",
        ];
        var accepted = 0;
        for (var seed = 0; seed < 4000; seed++)
        {
            var (random, text) = (new Random(seed), Game);
            var at = random.Next(text.Length - 4);
            if (IsAccepted(text.Remove(at, random.Next(3) * random.Next(2)).Insert(at, pieces[random.Next(pieces.Length)]))) accepted++;
        }

        Assert.InRange(accepted, 100, 2000);
    }

    [Fact]
    public void Mutated_rule_of_individuals_is_refused_with_a_line_or_runs_and_reads_back_the_same()
    {
        string[] pieces = [.. Pieces, "'", ".eta", "a.eta", "b'.eta", "x'", "2", "0 + ", "count(a)", "near(0)", "time", "site.x", "- 9", "/ 0", "<->", "99", "lanes", "of = a,"];
        const string Traits = "traits.eta { start { a = 0.5, b = 0.25 }, within = [0, 1], mutation = 0.1 }";
        var accepted = 0;
        for (var seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            var text = FileOf($"\"a + b' -> a + a' : {(seed % 2 == 0 ? "a.eta + 1 - b'.eta" : "2 + count(b)")}\", \"x -> x + x' : 0.5\", \"2a -> 0 : 1\"",
                rest: $"groups.x = [a, b], start {{ a = 0.5, b = 1 }}, capacity = \"seasonal(1.5, 3)\", {(seed % 2 == 0 ? Traits : "engine = lanes")}");
            var at = random.Next(text.IndexOf("reactions", StringComparison.Ordinal), text.Length - 4);
            if (IsAccepted(text.Remove(at, random.Next(3) * random.Next(2)).Insert(at, pieces[random.Next(pieces.Length)]))) accepted++;
        }

        Assert.InRange(accepted, 100, 2000);
    }

    [Fact]
    public void Random_expression_keeps_its_value_through_its_canonical_text()
    {
        var point = Reaction("a -> b : k", "k = 1.25").Grid[0];
        static Expression Parse(string text) => ExpressionParser.Parse(text, name => name, problem => new BadInputException(problem));

        for (var seed = 0; seed < 2000; seed++)
        {
            var (bracketed, value) = RandomExpression(new Random(seed), depth: 4);
            var canonical = Parse(bracketed).ToString();

            Assert.Equal(value, Parse(canonical).At(point));
            Assert.Equal(canonical, Parse(canonical).ToString());
        }
    }

    /// <summary>With parentheses everywhere, so that its value owes nothing to the parser's rules of precedence.</summary>
    private static (string Text, double Value) RandomExpression(Random random, int depth)
    {
        if (depth == 0 || random.Next(5) == 0) return random.GetItems([("k", 1.25), ("3", 3.0), ("0.1", 0.1), ("2e3", 2000.0)], 1)[0];
        var (left, right) = (RandomExpression(random, depth - 1), RandomExpression(random, depth - 1));
        return random.Next(12) switch
        {
            0 => ($"({left.Text}+{right.Text})", left.Value + right.Value),
            1 => ($"({left.Text}-{right.Text})", left.Value - right.Value),
            2 => ($"({left.Text}*{right.Text})", left.Value * right.Value),
            3 => ($"({left.Text}/{right.Text})", left.Value / right.Value),
            4 => ($"(-{left.Text})", -left.Value),
            5 => ($"({left.Text}^2)", left.Value * left.Value),
            6 => ($"({left.Text}<{right.Text})", Answer(left.Value < right.Value, left.Value + right.Value)),
            7 => ($"({left.Text}!={right.Text})", Answer(left.Value != right.Value, left.Value + right.Value)),
            8 => ($"(not({left.Text}))", Answer(left.Value == 0, left.Value)),
            9 => ($"(({left.Text}>1)and({right.Text}>1))", left.Value <= 1 || right.Value <= 1 ? 0 : Answer(true, left.Value + right.Value)),
            10 => ($"(({left.Text}>1)or({right.Text}>1))", left.Value > 1 || right.Value > 1 ? 1 : Answer(false, left.Value + right.Value)),
            _ => ($"min({left.Text},{right.Text})", Math.Min(left.Value, right.Value)),
        };
    }

    private static double Answer(bool holds, double tested) => double.IsNaN(tested) ? double.NaN : holds ? 1 : 0;

    private static bool IsAccepted(string text)
    {
        Sweep sweep;
        try
        {
            sweep = Advice.Read(text);
        }
        catch (BadInputException refusal)
        {
            Assert.All(refusal.Message.Split('\n'), line => Assert.Matches(@"^sweep\.conf:\d+: .{10,400}$", line));
            return false;
        }

        Assert.Equal(sweep.FirstRunId(), Advice.Read(SweepWriter.Resolved(sweep)).FirstRunId());
        using var batch = new BatchExecution(sweep.Settings, [sweep.Grid[0]], replica: 0, VectorWidths.Best);
        Assert.NotEmpty(ReactionWords.Rows(sweep).ToList());
        Assert.Equal(sweep.Model.Identity, ModelBlockReader.Restore(sweep.Model.Identity, isDeterministic: false, files: []).Identity);
        var failure = Record.Exception(batch.Advance);
        Assert.True(failure is null || (failure is ArithmeticException && failure.Message.Contains("A rate must be finite")), $"{failure}");
        return true;
    }
}
