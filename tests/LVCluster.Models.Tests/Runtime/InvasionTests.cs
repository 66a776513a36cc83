using LVCluster.Models.Exclusion;
using LVCluster.Models.Seasonal;

namespace LVCluster.Models.Tests;

/// <summary>Each kind of trial against ordinary runs from a founder, on a lattice that they do not outgrow.</summary>
public class InvasionTests
{
    private const int Steps = 4, Trials = 20_000, Runs = 4000;

    private const string Hunt = """species = [a, b], reactions = ["a + b -> 2a : 2.5 * k", "b + 0 -> 2b : 2", "a -> 0 : 1", "b + 0 -> 0 + b : 1"]""";
    private const string Crowded = """species = [a, b], reactions = ["a + b' -> a + a' : 0.8 * k", "b -> b + b' : 0.5", "a -> 0 : 1", "2a -> a : 0.3"]""";

    /// <summary>The rule, its parameters, and what ordinary runs have in place of its end, from `|` on.</summary>
    public static TheoryData<string, string, string> Rules => new()
    {
        { """species = [a], reactions = ["a -> 2a : 2 * k", "a -> 0 : 1"]|, start.a = 1""", "", "" },
        { Hunt + ", space.lattice = honeycomb, |start { a = 0.3, b = 0.3 }", "", "start.b = 1" },
        { """species = [a, b, c], reactions = ["b + a -> c + a : 3 * k", "c -> a : 2", "a -> 0 : 1"], |start { a = 0.1, b = 0.9 }""", "", "start.b = 1" },
        { """species = [a], reactions = ["0 + a + 0 -> 3a : k", "0 + 0 + a -> a + 0 + a : k", "a -> 0 : 0.7"], space.lattice = triangular""", "", "" },
        { """species = [a, b, c], reactions = ["a + b -> 2a : 5 * k", "a -> c : 1"], start { b = 0.6, c = 0.2 }""", "", "" },
        { """species = [a], reactions = ["0 -> a : 0.5 * k * near(a)^2", "a -> 0 : 1 / (1 + near(a))"], space.lattice = honeycomb""", "", "" },
        { """species = [a, b], reactions = ["b -> a : 0.3 * k * (4 - near(b))", "a -> 0 : 1", "0 -> b : 2"], start.b = 1""", "", "" },
        { """species = [a], reactions = ["0 + 0 -> a + 0 : k * near(a)'", "a -> 0 : 1"]""", "dimensions = 1", "" },
        { Crowded + ", capacity = 3, |start.b = 1", "", "start.b = 3" },
        { """species = [a, b], reactions = ["a + b -> 2a : 0.5 * k", "a -> a' : 1", "a -> 0 : 1"], capacity = inf, start.b = 2""", "", "" },
        { """species = [a, b], reactions = ["a + b' -> a + a' : k", "a -> 0 : 1"], capacity = 4, start.b = 2""", "", "" },
        { """species = [a], |reactions = ["a -> 2a : seasonal(0.2, 3) * k", "a -> 0 : 1"]""", "period = 2", """reactions = ["a -> 2a : seasonal(3, 0.2) * k", "a -> 0 : 1"]""" },
        { """species = [a], reactions = ["a -> 2a : k * (2 + 2 * sin(pi * time / 2))", "a -> 0 : 1"], cycle = 4""", "", "" },
        { Crowded + """, |capacity = "seasonal(1, 3)", start.b = 1""", "period = 2", """capacity = "seasonal(3, 1)", start.b = 3""" },
    };

    [Theory]
    [MemberData(nameof(Rules))]
    public void Written_rule_spreads_as_from_a_founder(string rule, string parameters, string ordinary)
    {
        var size = parameters.Contains("dimensions", StringComparison.Ordinal) ? 80 : 20;
        var asked = Written.Parse($"{string.Concat(rule.Split('|'))}\nfounder = a", $"k = 1, size = {size}\n{parameters}", Steps);
        var founded = Written.Parse($"{rule.Split('|')[0]}{ordinary}\nfounder = a", $"k = 1, size = {size}\n{parameters}", Steps);
        var sites = founded.Model.GeometryOf(founded.Grid.Origin).Sites;
        Compare(asked.Model, asked.Grid.Origin, "k", founded.Settings.Replicas(founded.Grid.Origin, Runs).Select(run => Math.Round(sites * run.Cell(founded.Model, "a_final"))));
    }

    [Fact]
    public void So_does_exclusion()
    {
        var founded = Written.Parse(
            """species = [a, b], reactions = ["a + b -> 2a : 2.5", "b + 0 -> 2b : 2", "a -> 0 : 1"], start.b = 1, founder = a""", "size = 20", Steps);
        var model = new ExclusionModel();
        Compare(model, model.Point(("lambda", 2.5), ("sigma", 2), ("mu", 1)), "lambda",
            founded.Settings.Replicas(founded.Grid.Origin, Runs).Select(run => Math.Round(400 * run.Cell(founded.Model, "a_final"))));
    }

    /// <summary>The paper's own rule, whose periods begin with k_low. A founder comes when the greater capacity does.</summary>
    [Theory]
    [InlineData(3, 3, 0.3)]
    [InlineData(3, 1, 0.3)]
    [InlineData(1, 1, 0.75)]
    public void So_does_seasonal(int first, int second, double lambda)
    {
        const int Size = 18;
        var model = new SeasonalModel();
        var point = model.Point(("size", Size), ("lambda", lambda), ("sigma", 0.6), ("mu", 0.5), ("period", 2), ("start_prey", 0.01), ("start_predator", 0));
        var sites = Enumerable.Repeat(new Site(0, first), Size * Size).ToArray();
        sites[0] = new Site(1, first - 1);

        Compare(model, point.With("k_low", second).With("k_high", first), "lambda", Enumerable.Range(0, 2 * Runs).Select(replica =>
        {
            var simulation = model.Start(new Run(new RunSettings(model), point.With("k_low", first).With("k_high", second), replica));
            using var state = new MemoryStream();
            simulation.Transfer(StateArchive.Saving(state));
            state.Position = 0;
            StateArchive.Saving(state).Values(sites.AsSpan());
            StateArchive.Saving(state).Values<long>([1, first * sites.Length - 1]);
            state.Position = 0;
            simulation.Transfer(StateArchive.Restoring(state));

            for (var step = 0; step < Steps; step++) simulation.Step();
            var densities = new double[2];
            simulation.ReadDensities(densities);
            return Math.Round(densities[0] * sites.Length);
        }));
    }

    [Theory]
    [InlineData("""species = [a], reactions = ["a -> 2a : 3", "a + 0 -> 0 + a : 30"]""", 4, 1)]
    [InlineData("""species = [a], reactions = ["a -> 2a : 0.1", "a -> a' : 60", "a -> 0 : 0.1"], capacity = 2""", 4, 1)]
    public void No_trial_feels_an_edge_or_a_pause(string rule, int dimensions, int steps)
    {
        var sweep = Written.Parse($"{rule}, founder = a", $"size = 4, dimensions = {dimensions}", steps);
        var run = new Run(sweep.Settings, sweep.Grid.Origin.WithErrand(new(ErrandKind.Spreading, Of: 0, Effort: 17)), replica: 0);
        using var small = ((ISpreadingModel)sweep.Model).StartInvasion(sweep.Grid.Origin, 0, growths: 0);
        using var large = ((ISpreadingModel)sweep.Model).StartInvasion(sweep.Grid.Origin, 0, growths: 1);
        var cells = BatchExecution.Complete([run])[0].Summary;

        var (individuals, distances, atTheRim) = (0L, 0.0, 0);
        for (var trial = 0UL; trial < cells[SpreadingTrials.Trials]; trial++)
        {
            if (atTheRim == 0 && Make(small, trial) == Pause.AtTheRim) atTheRim++;
            Assert.NotEqual(Pause.AtTheRim, Make(large, trial));
            (individuals, distances) = (individuals + large.Census().Individuals, distances + large.Census().SquaredDistances);
        }

        Assert.Equal(1, atTheRim);
        Assert.Equal([individuals, distances], cells[^2..]);

        Pause Make(Invasion invasion, ulong trial)
        {
            invasion.Begin(run.Blocks().At(trial).Low);
            var pause = Pause.AsAsked;
            for (var time = 0; time < SpreadingTrials.Times && pause == Pause.AsAsked; time += invasion.Time == SpreadingTrials.TimeAt(steps, time) ? 1 : 0)
                pause = invasion.RunUntil(SpreadingTrials.TimeAt(steps, time), invasion.Events + 7);
            return pause;
        }
    }

    [Fact]
    public void Waits_are_logarithms()
    {
        var (random, model) = (new Random(1), new ExclusionModel());
        using var invasion = model.StartInvasion(model.DefaultPoint, 0, growths: 0);
        for (var i = 0; i < 10_000; i++)
        {
            var bits = (ulong)random.NextInt64() << 1 >> random.Next(40);
            Assert.Equal(-Math.Log((bits >> 1 | 1) / Math.Pow(2, 63)), invasion.Exponential(bits), 1e-12);
        }
    }

    [Theory]
    [InlineData("""species = [a, b], reactions = ["a + b -> 2a : 1", "b -> 2b : 2", "b -> 0 : 0.1", "a -> 0 : 1"], start.b = 1""", "does not stand still")]
    [InlineData("""species = [a, b], reactions = ["a + b -> 2a : 1", "b + 0 -> 0 + b : 2", "a -> 0 : 1"], start.b = 0.5""", "does not stand still")]
    [InlineData("""species = [a, b], reactions = ["a + b -> 2a : 1", "0 -> b : near(b) == 0", "a -> 0 : 1"]""", "does not stand still")]
    [InlineData("""species = [a, b], reactions = ["a + b -> 2a : 1", "b -> 2b : 1", "a -> 0 : 1"], capacity = 3, start.b = 1""", "does not stand still")]
    [InlineData("""species = [a], reactions = ["a -> 2a : 1", "0 -> a : 0.01 + near(a)", "a -> 0 : 1"]""", "also arises")]
    [InlineData("""species = [a], reactions = ["0 -> a : density(a)", "a -> 0 : 1"]""", "any distance")]
    [InlineData("""species = [a], reactions = ["a -> 2a : patchy(1, 2)", "a -> 0 : 1"]""", "rare good regions")]
    [InlineData("""species = [a], reactions = ["a -> 2a : 2", "a -> 0 : 1"], space.sides = [size, 4]""", "an edge")]
    public void What_has_no_still_background_is_told_why(string rule, string reason)
    {
        var sweep = Written.Parse($"{rule}, founder = a", "", Steps);
        Assert.Contains(reason, ((ISpreadingModel)sweep.Model).LackOfBackground(sweep.Grid.Origin, 0), StringComparison.Ordinal);
    }

    /// <param name="rate">A parameter by which the trials are made wrong.</param>
    private static void Compare(Model model, ParameterSet point, string rate, IEnumerable<double> ordinary)
    {
        var (expected, found) = (ordinary.ToList(), NumbersAt(point));
        Estimate.Of(found).AssertAgreesWith(Estimate.Of(expected));
        Estimate.Of(found.Select(number => Math.Min(1, number))).AssertAgreesWith(Estimate.Of(expected.Select(number => Math.Min(1, number))));
        Estimate.Of(NumbersAt(point.With(rate, 1.25 * point.Number(rate)))).AssertDiffersFrom(Estimate.Of(expected));

        List<double> NumbersAt(ParameterSet at)
        {
            Assert.Null(((ISpreadingModel)model).LackOfBackground(at, 0));
            using var invasion = ((ISpreadingModel)model).StartInvasion(at, 0, growths: 0);
            return [.. Enumerable.Range(0, Trials).Select(trial =>
            {
                invasion.Begin(StableHash.Mix((ulong)trial));
                for (var step = 0; step < Steps; step++)
                {
                    invasion.BeginStep(step);
                    if (invasion.RunUntil(step + 1, long.MaxValue) == Pause.Extinct) break;
                }

                return (double)invasion.Census().Individuals;
            })];
        }
    }
}
