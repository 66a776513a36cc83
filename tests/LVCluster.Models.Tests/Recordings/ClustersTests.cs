using static LVCluster.Models.Tests.Recordings.SmallGeometries;

namespace LVCluster.Models.Tests.Recordings;

public class ClustersTests
{
    [Fact]
    public void Clusters_are_those_that_a_flood_finds()
    {
        var outcomes = new HashSet<double>();
        for (var seed = 0; seed < 260; seed++)
        {
            Geometry geometry = seed < 240 ? Lattice(seed, longRows: true) : Network(seed);
            var (model, along) = (Filled(geometry, seed), seed % 5 % (1 + ((geometry as LatticeGeometry)?.Dimensions ?? 0)));
            foreach (var rows in model.Record("clusters", 1, options: ("along", along)).GroupBy(row => (int)row["species"]))
            {
                var (sizes, spanned) = Flood(geometry, site => model.Count(1, rows.Key, site) > 0);
                var spans = geometry is NetworkGeometry ? double.NaN : spanned.Any(axis => along == 0 || axis == along - 1) ? 1 : 0;

                Assert.Equal(
                    sizes.Append(1).Distinct().Order()
                        .Select(size => (size, sizes.Count(other => other == size), (double)sizes.DefaultIfEmpty().Max() / geometry.Sites, spans)),
                    rows.Select(row => ((int)row["cluster_size"], (int)row["count"], row["largest_share"], row["spans"])));
                outcomes.Add(spans);
            }
        }
        Assert.Equal(3, outcomes.Count);
    }

    /// <summary>
    /// At the threshold a closed square is crossed one given way with the chance 1/2, as is a rhombus of the triangular lattice.
    /// A square torus is wrapped some way with the chance 0.690474 (Pinson 1994). Each lattice fails at the other's threshold.
    /// </summary>
    [Theory]
    [InlineData(false, true, 0.5)]
    [InlineData(false, false, 0.690474)]
    [InlineData(true, true, 0.5)]
    public void Site_percolation_spans_from_its_threshold(bool isTriangular, bool isClosed, double chance)
    {
        const int Samples = 1200;
        var lattice = new LatticeGeometry(isTriangular ? Tiling.Triangular : Tiling.Square, [48, 48], [isClosed, isClosed]);
        double[] densities = isTriangular ? [0.5, 0.592746] : [0.592746, 0.5];
        var model = new ScriptedModel
        {
            Geometry = lattice,
            Count = (step, species, site) => ScriptedModel.Noise(step, species, site) < densities[species] ? 1 : 0,
        };
        var request = model.Request("clusters", null, ("every", 1), ("along", isClosed ? 1 : 0));

        var firstRows = BatchExecution.CompletePlain(model.RunOf(request, Samples - 1)).Recordings[0].Chunk(6)
            .Where(row => row[2] == 1).ToLookup(row => row[1], row => row[5]);

        var error = Math.Sqrt(chance * (1 - chance) / Samples);
        Assert.Equal(chance, firstRows[0].Average(), 3.5 * error);
        Assert.NotEqual(chance, firstRows[1].Average(), 10 * error);
    }

    [Fact]
    public void A_cluster_spans_a_habitat_that_has_a_margin_without_data()
    {
        var lattice = new LatticeGeometry(Tiling.Square, [6, 3], [true, true], [.. Enumerable.Range(0, 18).Select(cell => cell % 6 is > 0 and < 5)]);
        var model = new ScriptedModel { Geometry = lattice, Count = (_, species, site) => site is > 6 and < 11 && (species == 0 || site < 10) ? 1 : 0 };

        Assert.Equal([(1, 4.0 / 12), (0, 3.0 / 12)], model.Record("clusters", 1)
            .Where(row => row["count"] > 0).Select(row => (row["spans"], row["largest_share"])));
    }

    [Fact]
    public void An_axis_that_the_lattice_lacks_is_refused()
    {
        var model = new ScriptedModel(4, 2);
        var request = model.Request("clusters", null, ("along", 3));
        Assert.Equal(new("along", "the lattice has no axis z. Use along = x or y."), request.Recording.Check(model.RunOf(request, 1), request));
    }

    /// <summary>Each site gets its coordinates as they would be without wrapping. A site that is reached with two lies on a loop around the lattice.</summary>
    private static (List<int> Sizes, HashSet<int> Spanned) Flood(Geometry geometry, Func<int, bool> isOccupied)
    {
        var (lattice, places) = (geometry as LatticeGeometry, new Dictionary<int, int[]>());
        var (sizes, spanned, axes) = (new List<int>(), new HashSet<int>(), Enumerable.Range(0, lattice?.Dimensions ?? 0).ToList());
        var layers = axes.ConvertAll(axis => SitesOf(geometry).Select(site => lattice.Coordinate(site, axis)).ToHashSet());
        foreach (var start in SitesOf(geometry).Where(site => isOccupied(site) && !places.ContainsKey(site)))
        {
            List<int> cluster = [start];
            places[start] = lattice is null ? [] : CoordinatesOf(lattice, start);
            for (var next = 0; next < cluster.Count; next++)
            {
                for (int site = cluster[next], direction = 0; direction < geometry.DirectionsAt(site); direction++)
                {
                    var other = geometry.Neighbour(site, direction);
                    if (!geometry.IsSite(other) || !isOccupied(other)) continue;
                    int[] place = [.. axes.Select(axis => places[site][axis] + lattice.StepOf(site, direction)[axis])];
                    if (places.TryAdd(other, place)) cluster.Add(other);
                    spanned.UnionWith(axes.Where(axis => places[other][axis] != place[axis]));
                }
            }
            sizes.Add(cluster.Count);
            spanned.UnionWith(axes.Where(axis => lattice.IsClosed(axis) && layers[axis].Count > 1
                && cluster.Select(site => places[site][axis]).ToHashSet().IsSupersetOf([layers[axis].Min(), layers[axis].Max()])));
        }
        return (sizes, spanned);
    }
}
