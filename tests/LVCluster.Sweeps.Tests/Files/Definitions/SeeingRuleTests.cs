using LVCluster.Models;
using LVCluster.Models.Reactions;
using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class SeeingRuleTests
{
    private const string Start = "start { a = 0.3, b = 0.3 }";

    [Theory]
    [InlineData("a -> b : 3 - near(a)", "", "", "is -1 where near(a) = 4")]
    [InlineData("a + b -> b + b : 1 / (near(b)' - 1)^2", "", "", "is infinite where near(b)' = 1")]
    [InlineData("a -> b : near(a) / (near(a) + near(b))", "", "", "is not a number where near(a) = 0, near(b) = 0")]
    [InlineData("a -> b : site.neighbours - 3", "space.edges = closed", "", "is -1 where site.neighbours = 2")]
    [InlineData("a -> b : 9 - site.x", "", "", "is -54 on some site")]
    [InlineData("a -> b : q", "fields.q = \"gaussian(1, 0.5)\"", "", "max(0, …)")]
    [InlineData("a -> b : sin(time)", "", "", "steps")]
    [InlineData("a -> b : near(a)'", "", "", "only a reaction of two or three sites")]
    [InlineData("a + b -> 2a : k'", "", "k = 1", "same on every site")]
    [InlineData("a + b -> 2a : (near(a)')'", "", "", "within a prime")]
    [InlineData("a + b -> 2a : near(a')", "", "", "Write near(a)'")]
    [InlineData("a' + b -> 2a : 1", "", "", "only the second can have a prime")]
    [InlineData("a -> b : near(c)", "", "", "\"c\" is no species or group")]
    [InlineData("a -> b : near(a + b)", "", "", "near(a) + near(b)")]
    [InlineData("a -> b : near(a) = 2", "", "", "Write ==")]
    [InlineData("a -> b : 1 < near(a) < 3", "", "", "two comparisons")]
    [InlineData("a -> b : uniform(0, 1)", "", "", "only a field")]
    [InlineData("a -> b : mean(count(a))", "", "", "only a measure")]
    [InlineData("a -> b : site.quality", "", "", "a field goes by its name alone")]
    [InlineData("a <-> b : 0,5", "", "", "may be a decimal one")]
    [InlineData("a <-> b : 1, 2, 3", "", "", "needs two rates")]
    [InlineData("a <- b : 1", "", "", "Turn it round")]
    [InlineData("2a + b -> 3a : 1", "space.lattice = honeycomb", "", "straight line")]
    public void Faulty_rate_is_refused_at_its_line(string reaction, string rest, string parameters, string words)
    {
        var message = Samples.Refusal(() => Advice.Read(FileOf($"\"{reaction}\"", parameters, $"{Start}, {rest}")));

        Assert.StartsWith("sweep.conf:4: ", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("define { p = q, q = \"p + 1\" }, measures.m = p", "in terms of itself")]
    [InlineData("define.p = 1", "no expression names p")]
    [InlineData("define.a = 1", "already the name of a species")]
    [InlineData("define.near = 1", "a meaning of its own")]
    [InlineData("define.size = 1", "already a parameter")]
    [InlineData("fields { p = q, q = p }", "in terms of itself")]
    [InlineData("fields.p = \"near(a)\"", "not known before the run")]
    [InlineData("fields.p = \"forest.csv\"", "p { file = \"forest.csv\" }")]
    [InlineData("fields.p.file = \"nowhere.csv\"", "no such file")]
    [InlineData("fields.p.file = \"https://example.org/a.csv\"", "no local file")]
    [InlineData("measures.m = \"near(a)\"", "inside mean(…)")]
    [InlineData("measures.m = \"mean(mean(count(a)))\"", "within a mean")]
    [InlineData("measures.a = 1", "already a species")]
    [InlineData("measures.outcome = 1", "name of a column")]
    [InlineData("measures { m = 1, m_binder = 2 }", "column m_binder")]
    [InlineData("cycle = 10", "no rate reads it")]
    [InlineData("space.lattice = hexagonal", "triangular")]
    [InlineData("space { lattice = triangular, neighbours = moore }", "only the square lattice")]
    [InlineData("space.size = 9", "Put size in parameters")]
    [InlineData("space.sides = [\"size / 3\", size]", "21.333")]
    [InlineData("space.sides = [size, 1]", "whole number from 2")]
    [InlineData("space.sides = [1e6, 1e6]", "more than the limit")]
    [InlineData("space.sides = [\"site.x\"]", "only parameters")]
    [InlineData("space { lattice = honeycomb, sides = [5, 4] }", "even number")]
    [InlineData("space { lattice = triangular, sides = [4, 4, 4] }", "two dimensions")]
    [InlineData("space { edges = [closed, closed, periodic], sides = [4, 4] }", "one for each axis")]
    [InlineData("start.a = \"site.x / 50\"", "on some site")]
    [InlineData("fields.p = 1, level = mean-field", "no small set of rate equations")]
    public void Faulty_key_is_refused_at_its_line(string rest, string words)
    {
        var message = Samples.Refusal(() => Advice.Read(FileOf("\"a -> b : 1\"", rest: $"start.b = 0.3, {rest}{(rest.Contains("start.a") ? "" : ", start.a = 0.3")}")));

        Assert.StartsWith("sweep.conf:6: ", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("near(a)", "", "well_mixed = true", "no neighbours")]
    [InlineData("site.z", "", "dimensions = 2", "site.z is read")]
    [InlineData("1", "space.sides = [4, 4]", "size = [8, 16]", "does not name size")]
    [InlineData("1", "space.sides = [size, size]", "dimensions = 3", "gives the dimensions")]
    [InlineData("time", "cycle = year", "year = 2.5", "whole number of steps")]
    [InlineData("seasonal(time, 1)", "cycle = 30", "period = 20", "multiple of period")]
    [InlineData("near(a) * near(b) + near(a)' * near(b)'", "space.neighbours = moore", "size = 4, dimensions = 4", "more combinations than the limit")]
    public void Parameter_that_does_not_suit_the_rule_is_refused(string rate, string rest, string parameters, string words) =>
        Assert.Contains(words, Samples.Refusal(() => Advice.Read(FileOf($"\"a + b -> 2a : {rate}\"", parameters, $"{Start}, {rest}"))));

    [Theory]
    [InlineData("\"a <-> b : 1, 2 * near(b)\"", "", "\"b -> a : 2 * near(b)\", \"a -> b : 1\"", "")]
    [InlineData("\"a ⇌ 2b : max(1, 2); 3\"", "", "", "not clear which sites")]
    [InlineData("\"a + b' -> a + a' : 1\"", "", "\"a + b -> 2a : 1\"", "")]
    [InlineData("\"a -> b : 2 * Cover\"", "define { cover = \"p + 1\", p = \"density(A)\" }", "\"a -> b : 2 * (density(a) + 1)\"", "")]
    [InlineData("\"a -> b : near(x)\"", "groups.x = [b, a]", "\"a -> b : near(a) + near(b)\"", "")]
    [InlineData("\"x -> 0 : near(x)\"", "groups.x = [a, b]", "\"a -> 0 : near(a)\", \"b -> 0 : near(b)\"", "")]
    [InlineData("\"a -> b : near(∅) ≤ 2 && site.neighbors≠3\"", "", "\"a -> b : near(0) <= 2 and site.neighbours != 3\"", "")]
    [InlineData("\"a -> b : π\"", "", "\"a -> b : 3.141592653589793\"", "")]
    [InlineData("\"a -> b : 1\"", "space { lattice = square, neighbours = nearest, edges = [periodic, periodic] }", "\"a -> b : 1\"", "")]
    public void Two_spellings_are_one_rule(string reactions, string rest, string plain, string refusal)
    {
        Sweep Read() => Advice.Read(FileOf(reactions, rest: $"{Start}, {rest}"));

        if (plain.Length == 0) Assert.Contains(refusal, Samples.Refusal(Read));
        else Assert.Equal(Advice.Read(FileOf(plain)).FirstRunId(), Read().FirstRunId());
    }

    [Theory]
    [InlineData("time")]
    [InlineData("pi")]
    [InlineData("abs")]
    [InlineData("near")]
    [InlineData("site")]
    [InlineData("if")]
    [InlineData("not")]
    [InlineData("and")]
    public void Parameter_named_like_a_built_in_stays_a_parameter(string name)
    {
        var sweep = Reaction($"a -> b : {name} - 0.25", $"{name} = 0.75");

        Assert.Equal([$"a -> b : {name} - 0.25"], sweep.Reactions());
        Assert.Equal(Reaction("a -> b : 0.5").FirstResult(), sweep.FirstResult());
        Assert.Contains(name, ModelBlockReader.Restore(sweep.Model.Identity, isDeterministic: false, files: []).Parameters.Select(parameter => parameter.Name));
    }

    /// <summary>Run ids depend on every letter.</summary>
    [Fact]
    public void Canonical_text_stays_as_it_is() => Assert.Equal(
        """
        species = [c, d]
        reactions = [
          "c -> 0 : density(c) * (2 + sin(2 * 3.141592653589793 * time() / year))"
          "c + d -> d + d : 1 / (1 + exp(if(count(c), near(c) + 1, b * near(c)) - if(count(c), near(c) + 1, b * near(c))'))"
          "d -> 0 : density(d) * (2 + sin(2 * 3.141592653589793 * time() / year))"
          "d + d -> c + d : quality' * (near(c) + near(d) >= 2 and not (site.y < 1))"
        ]
        start.c = "0.2 * shore"
        start.d = 0.5
        space.lattice = triangular
        space.edges = [closed, periodic]
        space.sides = ["2 * size", "size"]
        fields.quality = "uniform(0.5, 1.5) + shore"
        fields.shore = "site.x / size"
        measures.pairs = "mean(count(c) * near(c)) / 6"
        cycle = "year"
        level = lattice
        """,
        Advice.Read(Game).Model.Definition);

    [Fact]
    public void Rate_is_not_refused_for_neighbours_that_cannot_occur() => Assert.Equal(1, Advice.Read(
        FileOf("\"a <-> b : near(b) / (near(a) + near(b)), near(a) / (near(a) + near(b))\"", rest: "start { a = 0.5, b = 0.5 }")).Grid.Count);

    [Fact]
    public void Definitions_that_double_each_other_are_refused_at_once()
    {
        var doubling = string.Join(", ", Enumerable.Range(0, 90).Select(i => $"d{i} = \"d{i + 1} + d{i + 1}\""));
        Assert.Contains("written out", Samples.Refusal(() => Advice.Read(FileOf("\"a -> b : d0\"", rest: $"{Start}, define {{ {doubling}, d90 = 1 }}"))));
    }

    [Theory]
    [InlineData("by = persistence")]
    [InlineData("extrapolate = true")]
    public void Rule_that_reads_the_time_is_stationary_only_with_a_cycle(string way)
    {
        string Text(string cycle) => FileOf("\"a -> b : k * (2 + cos(pi * time / 5))\"", "k = [1, 2]", $"{Start}, {cycle}") + $"\nthreshold {{ axis = k, {way} }}";
        var sweep = Advice.Read(Text("cycle = 10"));

        Assert.Equal((10, 10), (sweep.Model.SeasonCycle(sweep.Grid[0]), ((IPeriodicModel)sweep.Model).PeriodOf(sweep.Grid[0])));
        Assert.Contains("model.cycle", Samples.Refusal(() => Advice.Read(Text(""))));
    }

    [Fact]
    public void Model_without_reactions_keeps_its_start()
    {
        var sweep = Advice.Read(FileOf("", rest: "start { a = 1, b = 0 }, founder = b"));
        Assert.Equal(1 - 1.0 / (64 * 64), sweep.FirstResult()[RunSummary.IndexOf(sweep.Model, "a_mean")]);
    }

    [Theory]
    [InlineData("0.1 * 3 <= 0.3", 1)]
    [InlineData("floor(0.29 * 100)", 29)]
    [InlineData("floor(-0.5) + abs(-3)", 2)]
    [InlineData("log10(1000)", 3)]
    [InlineData("not 1 < 0 and 0 or 2 > 1", 1)]
    [InlineData("if(0, 1 / 0, 2)", 2)]
    public void Expression_has_its_value(string text, double value) =>
        Assert.Equal(value, ExpressionParser.Parse(text, name => name, problem => new BadInputException(problem)).At(Reaction("a -> b : 1").Grid[0]));
}
