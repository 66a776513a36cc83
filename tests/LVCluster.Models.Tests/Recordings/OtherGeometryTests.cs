using static LVCluster.Models.Tests.Recordings.SmallGeometries;

namespace LVCluster.Models.Tests.Recordings;

public class OtherGeometryTests
{
    [Fact]
    public void Snapshots_have_a_row_for_each_site_and_no_other_cell()
    {
        foreach (var (seed, geometry) in LatticesAndNetworks(24).Index())
        {
            var model = Filled(geometry, seed);
            var expected = SitesOf(geometry).Select(site => (geometry is LatticeGeometry lattice ? CoordinatesOf(lattice, site) : [site])
                .Concat([0, 0, 0]).Take(4).Append(model.Count(1, 1, site)).Select(cell => (double)cell).ToArray());

            Assert.Equal(expected, model.Record("snapshots", 1).Select(row => new[] { row["x"], row["y"], row["z"], row["w"], row["b"] }));
        }
    }

    [Fact]
    public void Autocorrelation_averages_over_the_sites()
    {
        foreach (var (seed, geometry) in LatticesAndNetworks(24).Index())
        {
            var (model, sites) = (Filled(geometry, seed), SitesOf(geometry));
            var row = model.Record("autocorrelation", 2).Single(row => (row["lag"], row["species"], row["other"]) == (2, 1, 0));
            var (later, earlier) = (sites.Average(site => model.Count(2, 1, site)), sites.Average(site => model.Count(0, 0, site)));

            Assert.Equal((later, earlier), (row["density"], row["origin_density"]));
            Assert.Equal(sites.Average(site => (model.Count(2, 1, site) - later) * (model.Count(0, 0, site) - earlier)), row["correlation"], 1e-9);
        }
    }

    [Fact]
    public void Correlation_is_the_covariance_of_the_pairs_at_each_true_distance()
    {
        foreach (var (seed, geometry) in LatticesAndNetworks(60).Index())
        {
            var model = Filled(geometry, seed);
            var pairs = (geometry is LatticeGeometry lattice ? PairsOnLines(lattice) : PairsByLinks(geometry)).ToLookup(pair => pair.Distance);
            double Count(int field, int site) => field < 2 ? model.Count(1, field, site) : model.Count(1, 0, site) + model.Count(1, 1, site) == 0 ? 1 : 0;
            double[] means = [.. Enumerable.Range(0, 3).Select(field => SitesOf(geometry).Average(site => Count(field, site)))];

            var rows = model.Record("correlation", 1);

            Assert.Equal(6 * pairs.Count, rows.Count);
            foreach (var row in rows)
            {
                var (a, b) = ((int)row["species"], (int)row["other"]);
                var expected = pairs[(int)row["distance"]].Average(pair => (Count(a, pair.Here) - means[a]) * (Count(b, pair.There) - means[b]));
                Assert.Equal(expected, row["correlation"], 1e-8);
            }
        }
    }

    [Fact]
    public void Windows_leave_out_those_without_a_site()
    {
        for (var seed = 0; seed < 32; seed++)
        {
            var lattice = Lattice(seed, longRows: true);
            var model = Filled(lattice, seed);
            foreach (var row in model.Record("windows", 4))
            {
                var (side, isWhole) = ((int)row["window"], row["window"] == lattice.Sides.Max());
                var series = SitesOf(lattice)
                    .Where(site => isWhole || CoordinatesOf(lattice, site).Zip(lattice.Sides).All(x => x.First / side < x.Second / side))
                    .GroupBy(site => string.Join(' ', CoordinatesOf(lattice, site).Select(x => x / side)))
                    .Select(window => Enumerable.Range(1, 4).Select(step => (double)window.Sum(site => model.Count(step, 0, site))).ToList()).ToList();
                var variance = series.Average(counts => counts.Average(count => count * count) - counts.Average() * counts.Average());
                Assert.Equal(Math.Sqrt(variance) / series.Average(counts => counts.Average()), row["a_cv"], 1e-9);
            }
        }
    }

    [Theory]
    [InlineData("windows", "Take windows out of record")]
    [InlineData("structure", "Record correlation instead")]
    [InlineData("profile", "profile { by = quality }")]
    public void What_has_no_meaning_on_a_network_is_refused(string name, string remedy)
    {
        var model = new ScriptedModel { Geometry = Network(5) };
        var request = model.Request(name);
        Assert.Contains(remedy, request.Recording.Check(model.RunOf(request, 10), request).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_large_network_is_refused_the_distances_that_cost_too_much_and_told_which_do_not()
    {
        const int Nodes = 50_000;
        var model = new ScriptedModel
        {
            Geometry = Network(Nodes, Enumerable.Range(0, 2 * Nodes).Select(link => (link / 2, (link / 2 + 1 + link % 2 * 222) % Nodes))),
        };
        Objection Check(int distance) => model.Request("correlation", null, ("max_distance", distance)) is var request
            ? request.Recording.Check(model.RunOf(request, 1), request) : null;

        Assert.Contains("Use max_distance = 8,", Check(128).Message, StringComparison.Ordinal);
        Assert.NotNull(Check(9));
        Assert.Null(Check(8));
    }

    [Fact]
    public void Every_number_of_a_run_names_a_column_and_labels_of_its_recording()
    {
        var model = new ScriptedModel();
        var numbers = model.Recordings.SelectMany(recording => recording.Numbers(model).Select(number => (Recording: recording, Number: number))).ToList();

        Assert.Equal(
            ["b_peak_frequency", "b_peak_width", "b_second_moment_length", "b_correlation_length",
                "b_largest_cluster", "b_spans", "b_front_speed", "response_period"],
            numbers.Select(entry => entry.Number.Column.Name).Where(name => !name.StartsWith("a_", StringComparison.Ordinal)));
        Assert.All(numbers, entry =>
        {
            Assert.Contains(entry.Recording.Values(model), column => column.Name == entry.Number.Source);
            Assert.Equal(
                entry.Recording.Keys(model).Where(key => key.Labels is not null)
                    .Select(key => (key.Name, key.Labels.ToList().IndexOf(entry.Number.Column.Name[..1]))),
                entry.Number.Labels);
        });
    }

    private static IEnumerable<Geometry> LatticesAndNetworks(int lattices) =>
        [.. Enumerable.Range(0, lattices).Select(seed => Lattice(seed)), .. Enumerable.Range(0, lattices / 4).Select(seed => Network(3 * seed))];

    /// <summary>Every ordered pair within half a side whose true separation lies along a bond; on the Moore lattice, along an axis.</summary>
    private static IEnumerable<(int Here, int There, int Distance)> PairsOnLines(LatticeGeometry lattice)
    {
        var displacements = lattice.Sides.Aggregate((IEnumerable<int[]>)[[]], (shorter, side) =>
            shorter.SelectMany(start => Enumerable.Range(-(side / 2), side / 2 * 2 + 1).Select(step => (int[])[.. start, step]))).ToList();
        foreach (var (site, displacement) in SitesOf(lattice).SelectMany(site => displacements.Select(displacement => (site, displacement))))
        {
            int[] here = CoordinatesOf(lattice, site), there = [.. here.Zip(displacement, (x, step) => x + step)];
            if (there.Where((x, axis) => lattice.IsClosed(axis) && (x < 0 || x >= lattice.Sides[axis])).Any()) continue;
            var other = there.Select((x, axis) => (x + lattice.Sides[axis]) % lattice.Sides[axis] * lattice.StrideOf(axis)).Sum();
            double[] apart = [.. PlaceOf(lattice, there).Zip(PlaceOf(lattice, here), (to, from) => to - from)];
            var distance = Math.Sqrt(apart.Sum(x => x * x));
            var isOnALine = lattice.Tiling is Tiling.Square or Tiling.Moore ? displacement.Count(step => step != 0) <= 1
                : distance == 0 || Math.Abs(Math.Sin(3 * Math.Atan2(apart[1], apart[0]) + (lattice.Tiling == Tiling.Honeycomb ? Math.PI / 2 : 0))) < 1e-9;
            if (!isOnALine || !lattice.IsSite(other)) continue;
            Assert.Equal(Math.Round(distance), distance, 1e-9);
            yield return (site, other, (int)Math.Round(distance));
        }
    }

    private static IEnumerable<(int Here, int There, int Distance)> PairsByLinks(Geometry network)
    {
        foreach (var origin in SitesOf(network))
        {
            HashSet<int> seen = [origin];
            for (var (shell, distance) = (seen.ToList(), 0); shell.Count > 0;
                (shell, distance) = ([.. shell.SelectMany(network.NeighboursOf).Where(seen.Add)], distance + 1))
                foreach (var node in shell) yield return (origin, node, distance);
        }
    }
}
