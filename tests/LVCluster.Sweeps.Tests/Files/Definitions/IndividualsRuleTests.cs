using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class IndividualsRuleTests
{
    private const string Start = "start { a = 0.3, b = 0.3 }", Eta = "traits.eta { of = [a], start = 0.5, within = [0, 1], mutation = 0.1 }";

    [Theory]
    [InlineData("a + 0 -> a + a : 1", "capacity = 3", "Write \"a -> a + a\" for one site, or \"a -> a + a'\" for a site and its neighbour")]
    [InlineData("a + 0 -> 0 + a : 1", "capacity = 3", "\"a -> a'\"")]
    [InlineData("a + b -> 2a : 1", "capacity = 1.9", "never above 1")]
    [InlineData("a -> 2a : 1", "capacity = \"seasonal(0, 1)\"", "never above 1")]
    [InlineData("2a + 2b -> a : 1", "capacity = 9", "more reactants than the limit of 3")]
    [InlineData("a' -> b : 1", "capacity = 9", "there are none")]
    [InlineData("0 -> a' : 1", "capacity = 9", "there are none")]
    [InlineData("a -> b'' : 1", "capacity = 9", "two primes")]
    [InlineData("a -> b : count(a)'", "capacity = 9", "Remove the prime")]
    [InlineData("x -> b : 1", "capacity = 9, groups.x = [a, 0]", "Take 0 out")]
    [InlineData("a -> b : 5 - count(b)", "capacity = 9", "max(0, …)")]
    [InlineData("a -> b : 1 / a.eta", Eta, "bound it with min(…)")]
    [InlineData("a -> b : -a.eta", Eta, "max(0, …)")]
    [InlineData("a -> b : a.eta", "", "Add a block like traits")]
    [InlineData("a -> b : a.etta", Eta, "Did you mean \"eta\"")]
    [InlineData("b -> a : b.eta", Eta, "b does not carry eta")]
    [InlineData("b -> a : a.eta", Eta, "a is none")]
    [InlineData("a + b -> 2a : a'.eta", Eta, "Write a.eta")]
    [InlineData("b + a -> 2a : a.eta'", Eta, "Write a'.eta")]
    public void Faulty_reaction_is_refused_at_its_line(string reaction, string rest, string words)
    {
        var message = Samples.Refusal(() => Advice.Read(FileOf($"\"{reaction}\"", rest: $"{Start}, {rest}")));

        Assert.StartsWith("sweep.conf:4: ", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("capacity = -1", "the capacity is negative")]
    [InlineData("capacity = \"9 - site.x\"", "negative on some site")]
    [InlineData("capacity = \"count(a)\"", "cannot count individuals")]
    [InlineData("capacity = 128", "Add engine = events")]
    [InlineData("capacity = [1, 2]", "name a parameter")]
    [InlineData("capacity = \"patchy(2, inf)\"", "Only a capacity can be inf")]
    [InlineData("capacity = inf, engine = lanes", "Use engine = events")]
    [InlineData("capacity = inf, start.a = 1e6", "Start with fewer")]
    [InlineData("capacity = 3, level = mean-field", "no small set of rate equations")]
    [InlineData("engine = gillespie", "lanes, events")]
    [InlineData("engine = events, level = mean-field", "no engine to choose")]
    [InlineData(Eta + ", engine = lanes", "cannot run traits")]
    [InlineData(Eta + ", level = mean-field", "no small set of rate equations")]
    [InlineData(Eta + ", measures.m = \"mean(a.eta)\"", "only a rate has")]
    [InlineData(Eta + ", measures.a_eta = 1", "which is taken")]
    [InlineData("traits.eta { start = 2, within = [0, 1], mutation = 0 }", "Use a start from 0 to 1")]
    [InlineData("traits.eta { start = 0, within = [1, 0], mutation = 0 }", "the lower first")]
    [InlineData("traits.eta { start = 0, within = 1, mutation = 0 }", "two numbers")]
    [InlineData("traits.eta { start = 0, within = [0, 1], mutation = -1 }", "0 or more")]
    [InlineData(Eta + ", traits.eta.mutaton = 1", "Did you mean \"mutation\"")]
    [InlineData("traits.eta { of = [c], start = 0, within = [0, 1], mutation = 0 }", "no species")]
    [InlineData("traits.eta { start { a = 0.5 }, within = [0, 1], mutation = 0 }", "no value for b")]
    [InlineData("traits.eta { of = a, start { a = 0, b = 0 }, within = [0, 1], mutation = 0 }", "does not carry")]
    [InlineData("traits.eta { start = 0, mutation = 0 }", "has no within")]
    [InlineData("traits { p {}, q {}, r {}, s {}, t {} }", "limit of 4")]
    public void Faulty_key_is_refused_at_its_line(string rest, string words)
    {
        var message = Samples.Refusal(() => Advice.Read(FileOf("\"a -> b : 1\"", rest: rest.Contains("start.a") ? rest : $"{Start}, {rest}")));

        Assert.StartsWith("sweep.conf:6: ", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void Capacity_of_one_is_a_point_like_any_other_where_the_grid_has_greater_ones() =>
        Assert.Equal(2, Advice.Read(FileOf("\"a + b -> 2a : 1\"", "k = [1, 2]", $"{Start}, capacity = k")).Grid.Count);

    [Theory]
    [InlineData("x + b' -> x + x' + 2b : x.eta * b'.size_at_birth", "groups.x = [a, b], capacity = \"seasonal(patchy(0, 2), k)\"")]
    [InlineData("A + B′ <-> 2a : A.Eta, 1", "capacity = Infinity")]
    [InlineData("a + b + a -> 0 + b + 0 : a'.eta", "")]
    public void Canonical_text_reads_back_as_the_same_model(string reaction, string rest)
    {
        var model = Advice.Read(FileOf($"\"{reaction}\"", rest.Contains('k') ? "k = 3" : "", $"{Start}, traits.eta {{ start = 0.5, within = [-0, 1], mutation {{ a = 0.1, b = 0 }} }}, "
            + $"traits.size_at_birth {{ of = b, start = 2, within = [1, \"2 + 1\"], mutation = 1 }}, {rest}")).Model;

        Assert.Equal(model.Definition, ModelBlockReader.Restore(model.Identity, isDeterministic: false, []).Definition);
        Assert.Equal(["a_eta_mean", "b_eta_mean", "b_size_at_birth_mean"], model.Measures.Select(column => column.Name).Where(name => name.EndsWith("_mean", StringComparison.Ordinal)));
    }

    [Fact]
    public void Engine_is_part_of_the_rule_and_lanes_are_its_default()
    {
        string Definition(string engine) => Advice.Read(FileOf("\"a -> b : 1\"", rest: $"{Start}, {engine}")).Model.Definition;

        Assert.Equal(Definition(""), Definition("engine = lanes"));
        Assert.NotEqual(Definition(""), Definition("engine = events"));
    }

    [Fact]
    public void Seasons_that_act_through_the_capacity_alone_have_a_cycle()
    {
        var sweep = Advice.Read(FileOf("\"a -> b : 1\"", "period = 40, k = [2, 3]", $"{Start}, capacity = \"seasonal(2, k)\""));
        Assert.Equal([0, 40], sweep.Grid.Points.Select(sweep.Model.SeasonCycle));
    }

    [Theory]
    [InlineData("founder = a, start.b = 1e-9", "size = 1024, k = 9", "engine = events")]
    [InlineData(Start + ", engine = events", "size = 1024, k = { from = 1, to = 2, count = 64 }", "engine = lanes")]
    [InlineData(Start, "size = 1024, k = { from = 1, to = 2, count = 64 }", "no advice")]
    public void Advice_names_the_other_engine_where_that_is_much_faster(string rest, string parameters, string words)
    {
        var advice = SpeedAdvice.OnEngine(Advice.Read(FileOf("\"a + 0 -> 2a : k\", \"a -> b : 1\"", parameters, rest)));
        Assert.Contains(words, advice ?? "no advice");
    }

    [Fact]
    public void Plan_gives_the_start_for_which_there_is_room()
    {
        var sweep = Advice.Read(FileOf("\"a -> b' : 1\"", rest: "start { a = 3, b = 1 }, capacity = \"if(site.x < 16, 0, 2.5)\""));
        Assert.EndsWith("that gives 1.125 a, 0.375 b", ReactionWords.Rows(sweep).Single(row => row[0] == "start")[1]);
    }
}
