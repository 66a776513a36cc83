using static LVCluster.Models.Tests.Recordings.SmallGeometries;

namespace LVCluster.Models.Tests.Recordings;

public class ProfileTests
{
    [Fact]
    public void A_profile_has_the_mean_over_the_sites_of_each_layer()
    {
        for (var seed = 0; seed < 48; seed++)
        {
            var lattice = seed == 0 ? new LatticeGeometry(Tiling.Square, [40, 600], [true, false]) : Lattice(seed, longRows: true);
            var (model, axis) = (Filled(lattice, seed), seed / 3 % lattice.Dimensions);
            var expected = SitesOf(lattice).GroupBy(site => lattice.Coordinate(site, axis)).OrderBy(layer => layer.Key)
                .Select(layer => (layer.Key * lattice.SpacingOf(axis), (double)layer.Count(), layer.Average(site => model.Count(1, 1, site))));

            Assert.Equal(expected, model.Record("profile", 1, at: [1], options: ("along", axis)).Select(row => (row["position"], row["sites"], row["b"])));
        }
    }

    /// <summary>A straight front moves a quarter of a bond a step, in the true geometry and at right angles to itself.</summary>
    [Theory]
    [InlineData((int)Tiling.Square, 0, 1, 0)]
    [InlineData((int)Tiling.Triangular, 0, 0.8660254037844386, -0.5)]
    [InlineData((int)Tiling.Triangular, 1, 0, 1)]
    [InlineData((int)Tiling.Honeycomb, 0, 1, 0)]
    [InlineData((int)Tiling.Honeycomb, 1, 0, 1)]
    public void A_front_has_its_true_speed(int tiling, int axis, double normalX, double normalY)
    {
        var lattice = new LatticeGeometry((Tiling)tiling, axis == 0 ? [80, 4] : [4, 80], [true, true]);
        bool IsBehind(int step, int site) => PlaceOf(lattice, CoordinatesOf(lattice, site)) is [var x, var y] && x * normalX + y * normalY < 3 + step / 4.0;
        var model = new ScriptedModel { Geometry = lattice, Count = (step, species, site) => IsBehind(step, site) == (species == 0) ? 1 : 0 };

        var last = model.Record("profile", 200, options: ("along", axis))[^1];

        Assert.Equal(53, last["a_front"], 1.5);
        Assert.Equal(0.25, last["a_front_speed"], 0.002);
        Assert.Equal(-0.25, last["b_front_speed"], 0.002);
    }

    /// <summary>Behind the front half the sites are empty, so the last layer is not always held once it has arrived.</summary>
    [Theory]
    [InlineData(true, 0, 1, 5)]
    [InlineData(true, 199, -1, 7)]
    [InlineData(true, 100, 1, 7)]
    [InlineData(false, 0, 1, 5)]
    [InlineData(false, 170, 1, 7)]
    public void A_front_is_followed_until_it_reaches_the_end_or_meets_its_twin(bool isClosed, int founder, int direction, int every)
    {
        int Away(int site) => isClosed ? Math.Abs(site - founder) : Math.Min((site - founder + 200) % 200, (founder - site + 200) % 200);
        var model = Line(200, isClosed, (step, site) => Away(site) == step || (Away(site) < step && ScriptedModel.Noise(step, 0, site) < 0.5));

        var rows = model.Record("profile", 399, options: ("every", every)).Where(row => row["position"] == 0).ToList();

        Assert.All(rows.Where(row => row["step"] < 99), row => Assert.Equal(founder + direction * row["step"], row["a_front"]));
        Assert.All(rows.Where(row => row["step"] > 300), row => Assert.Equal(double.NaN, row["a_front"]));
        Assert.All(rows, row => Assert.Equal(1, row["a_front_speed"], 1e-12));
    }

    [Fact]
    public void A_pulse_is_followed_round_and_round_a_ring()
    {
        var last = Line(30, false, (step, site) => ((site - 2 * step) % 30 + 30) % 30 < 5).Record("profile", 50)[^1];
        Assert.Equal(104, last["a_front"]);
        Assert.Equal(2, last["a_front_speed"], 1e-12);
    }

    [Fact]
    public void The_speed_is_fitted_from_discard_on_and_the_start_has_no_rows_unless_chosen()
    {
        var rows = Line(100, true, (step, site) => site <= Math.Min(3 * step, 20 + step)).Record("profile", 40, discard: 10, at: [5, 10, 40]);
        Assert.Equal([(5, 15, 1), (10, 30, 1), (40, 60, 1)], rows.Select(row => (row["step"], row["a_front"], row["a_front_speed"])).Distinct());
    }

    [Fact]
    public void A_failed_invasion_has_no_speed_but_a_resident_that_is_driven_out_has()
    {
        Assert.Equal(double.NaN, Line(100, true, (step, site) => site < 10 - step).Record("profile", 60)[0]["a_front_speed"]);
        Assert.Equal(-1, Line(100, true, (step, site) => site < 50 - step).Record("profile", 60)[0]["a_front_speed"], 1e-12);
    }

    [Fact]
    public void A_level_tells_a_front_from_a_background()
    {
        var model = new ScriptedModel(20, 2) { Count = (step, _, site) => site % 20 <= step || site < 40 ? 1 : 0 };
        Assert.Equal(double.NaN, model.Record("profile", 10)[^1]["a_front"]);
        Assert.Equal(10, model.Record("profile", 10, options: ("level", 0.5))[^1]["a_front"]);
    }

    [Fact]
    public void A_field_with_few_values_has_a_row_for_each_on_a_network_too()
    {
        var model = new ScriptedModel { Geometry = Network(10, []), Quality = (_, node) => node < 6 ? 0.8 : 0.33, Count = (_, _, node) => node < 3 ? 1 : 0 };
        var rows = model.Record("profile", 1, at: [1], options: ("by", 1));
        Assert.Equal([(0.33, 4, 0, double.NaN), (0.8, 6, 0.5, double.NaN)], rows.Select(row => (row["position"], row["sites"], row["a"], row["a_front"])));
    }

    [Fact]
    public void Every_replica_has_the_same_bins_of_a_random_field()
    {
        static double Quality(int replica, int cell) => cell == 0 ? 99 : 0.5 + ScriptedModel.Noise(replica, 0, cell) + (cell == 1 ? replica : 0);
        var lattice = new LatticeGeometry(Tiling.Square, [1000], [false], [.. Enumerable.Range(0, 1000).Select(cell => cell > 0)]);
        for (var replica = 0; replica < 3; replica++)
        {
            var model = new ScriptedModel { Geometry = lattice, Quality = Quality, Count = (_, _, site) => Quality(replica, site) >= 1.1 ? 1 : 0 };
            var first = model.RunOf(model.Request("profile", [1], ("by", 1), ("bins", 5)), 1);

            var rows = BatchExecution.CompletePlain(new Run(first.Settings, first.Point, replica)).Recordings[0].Chunk(9).ToList();

            Assert.Equal([(0.6, 0), (0.8, 0), (1, 0), (1.2, 1), (1.4, 1)], rows.Select(row => (row[1], row[3])));
            Assert.Equal(999, rows.Sum(row => row[2]));
        }
    }

    [Theory]
    [InlineData(0, "along", 1)]
    [InlineData(0, "bins", 4)]
    [InlineData(1, "level", 0.5)]
    public void An_option_that_would_do_nothing_is_refused(int by, string option, double value)
    {
        var model = new ScriptedModel();
        var request = model.Request("profile", null, ("by", by), (option, value));
        Assert.Equal(option, request.Recording.Check(model.RunOf(request, 1), request).Key);
    }

    private static ScriptedModel Line(int sites, bool isClosed, Func<int, int, bool> isHeld) =>
        new() { Geometry = new LatticeGeometry(Tiling.Square, [sites], [isClosed]), Count = (step, _, site) => isHeld(step, site) ? 1 : 0 };
}
