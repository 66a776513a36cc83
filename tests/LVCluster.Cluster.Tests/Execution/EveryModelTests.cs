using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

/// <summary>The one test that every model takes, whether or not its author remembers it.</summary>
public sealed class EveryModelTests
{
    private static readonly (string Name, double Value)[] Small = [("size", 11), ("steps", 24), ("trials", 40)];

    public static TheoryData<string> Models => [.. ModelCatalog.BuiltIn.Models.Select(model => model.Name)];

    public static IEnumerable<object[]> WrittenModels =>
        from example in ExampleModel.All
        from setting in new[] { "noise=common", "noise=bundled", "model.level=mean-field" }
        select new object[] { example.Name, setting };

    [Theory]
    [MemberData(nameof(Models))]
    public void Results_do_not_depend_on_sharding_threads_vector_width_or_checkpoints(string name)
    {
        var model = ModelCatalog.BuiltIn.Find(name);
        var origin = Small.Where(entry => model.Coordinates.Any(parameter => parameter.Name == entry.Name))
            .Aggregate(model.DefaultPoint, (point, entry) => point.With(entry.Name, entry.Value));
        var varied = model.Parameters.OfType<RealParameter>().First(parameter => parameter.Default > 0);
        var grid = new Grid(origin, [Axis.Of(varied, Enumerable.Range(0, 6).Select(step => varied.Default * (1 - step / 50.0)))]);
        DeterminismCheck.Verify(model, [.. grid.Points]);
        AssertShardsEqualPlainRuns(new Sweep(new RunSettings(model), grid, Replicas: 2));
        AssertShardsEqualPlainRuns(new Sweep(new RunSettings(model) { Noise = Noise.Bundled }, grid, Replicas: model is LaneModel ? 13 : 1));
    }

    [Theory]
    [MemberData(nameof(WrittenModels))]
    public void Nor_do_those_of_a_model_that_is_written_as_reactions(string name, string setting)
    {
        string[] small = ["parameters.size=7", "steps=12", "discard=0", "replicas=2", "threshold=null", "record=[]", setting];
        var sweep = SweepFile.Parse(ExampleModel.Find(name).Text.Replace("\nclusters {", "\n# clusters {"), name, small, ModelCatalog.BuiltIn);

        DeterminismCheck.Verify(sweep.Model, [.. sweep.Grid.Points.Take(6)]);
        AssertShardsEqualPlainRuns(sweep with { Grid = new Grid(sweep.Grid[0], [sweep.Grid.Axes[0]]) });
    }

    [Theory]
    [InlineData("noise = common")]
    [InlineData("noise = bundled")]
    [InlineData("noise = bundled, model.engine = events")]
    [InlineData("model.traits.eta { start = 0.5, within = [0, 1], mutation = 0.1 }")]
    public void Nor_do_those_of_a_model_with_a_capacity(string setting) => AssertShardsEqualPlainRuns(SweepFile.Parse($$"""
        model {
          name = crowded, species = [a, b], capacity = "seasonal(1, 3)", start { a = 0.5, b = 0.5 }
          reactions = ["a + b' -> a + a' : k", "b -> b + b' : 0.5", "a -> 0 : 0.1"]
        }
        steps = 12, replicas = 3, parameters { size = 7, period = 6, k = [0.1, 0.2, 0.3] }, {{setting}}
        """, "crowded.conf", [], ModelCatalog.BuiltIn));

    private static void AssertShardsEqualPlainRuns(Sweep sweep)
    {
        var whole = new ShardPlanner(Extent.Of(sweep), _ => false, 1000).Shards().ToList();
        var halved = whole.SelectMany(shard => shard.Halve() is var (first, second) ? new[] { second, first } : [shard]);
        foreach (var shard in whole.Concat(halved))
        {
            using var execution = new ShardExecution(ShardCodec.DecodeShard(ShardCodec.Encode(shard), sweep.Settings));
            while (!execution.IsFinished) execution.Advance();
            foreach (var ((id, point), outcome) in shard.Runs.Zip(execution.Outcomes))
                Assert.Equal(BatchExecution.CompletePlain(new Run(sweep.Settings, point, id.Replica)).Summary, outcome.Result.Summary);
        }
    }

    [Theory]
    [InlineData("seasonal")]
    [InlineData("exclusion")]
    [InlineData("evolving")]
    [InlineData("two-predator")]
    public void A_full_engine_of_points_that_differ_in_every_rate_equals_the_plain_one(string name)
    {
        var (model, random) = (ModelCatalog.BuiltIn.Find(name), new Random(1));
        var origin = model.DefaultPoint.With("size", 9).With("steps", 6);
        var rates = model.Parameters.OfType<RealParameter>().Where(parameter => parameter.Refuse(0.01) is null && parameter.Refuse(0.3) is null).ToList();
        ParameterSet Draw(int _) => rates.Aggregate(origin, (point, rate) => point.With(rate.Name, 0.01 + 0.29 * random.NextDouble()));
        var group = Enumerable.Range(0, 400).Select(Draw).Where(point => model.Check(point) is null).GroupBy(model.LaneGroupOf).MaxBy(alike => alike.Count());
        var points = group.Take(group.Key.Lanes).ToList();
        Assert.True(points.Count == group.Key.Lanes && points.Count >= 16 && rates.Count >= 3, $"{points.Count} points over {rates.Count} rates");

        var settings = new RunSettings(model);
        foreach (var (point, result) in points.Zip(BatchExecution.Complete(settings, points, 0)))
            Assert.Equal(BatchExecution.CompletePlain(new Run(settings, point, 0)).Summary, result.Summary);
    }

    [Theory]
    [InlineData("seasonal", "sigma")]
    [InlineData("exclusion", "mu")]
    [InlineData("evolving", "sigma")]
    [InlineData("two-predator", "sigma")]
    public void A_lattice_engine_allocates_nothing_as_it_steps(string name, string axis)
    {
        var model = ModelCatalog.BuiltIn.Find(name);
        long Allocated(int lanes, int steps)
        {
            var origin = model.DefaultPoint.With("size", 48).With("steps", steps);
            var points = Enumerable.Range(0, lanes).Select(lane => origin.With(axis, origin.Number(axis) * (1 - lane / 1000.0))).ToList();
            var before = GC.GetAllocatedBytesForCurrentThread();
            BatchExecution.Complete(new RunSettings(model), points, 0);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The smallest object takes 24 bytes, so one for each of 300 more steps would show.
        foreach (var lanes in new[] { 1, 16 })
        {
            Allocated(lanes, 20); // builds the static tables
            Assert.InRange(Allocated(lanes, 320) - Allocated(lanes, 20), -1000, 300 * 24 - 1);
        }
    }

    [Theory]
    [InlineData(true, false, "resumed from checkpoints")]
    [InlineData(false, true, "engine")]
    public void The_check_catches_state_that_is_not_saved_and_state_that_is_shared(bool forgets, bool shares, string diagnosis)
    {
        var model = new Careless(forgets, shares);
        Assert.Contains(diagnosis, Assert.Throws<InvalidOperationException>(() =>
            DeterminismCheck.Verify(model, model.DefaultPoint.With("steps", 10))).Message);
    }

    private sealed class Careless(bool forgets, bool shares) : Model
    {
        private int started;

        public override string Name => "careless";

        public override string Summary => "";

        public override IReadOnlyList<string> Species => ["counter"];

        public override IReadOnlyList<Parameter> Parameters => [];

        public override Simulation Start(Run run) => new Counter(forgets, shares ? started++ : 0);

        private sealed class Counter(bool forgets, int count) : Simulation
        {
            public override void Step() => count++;

            public override void ReadDensities(Span<double> densities) => densities[0] = count;

            public override void Transfer(StateArchive archive)
            {
                if (!forgets) archive.Value(ref count);
            }
        }
    }
}
