using SkiaSharp;

namespace LVCluster.Analysis.Tests;

public sealed class SpatialFigureTests : IDisposable
{
    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void A_habitat_is_drawn_with_its_own_sides_and_a_colour_for_what_is_no_site()
    {
        var lattice = new LatticeGeometry(Tiling.Square, [5, 2], [true, true], [.. Enumerable.Range(0, 10).Select(cell => cell != 6)]);
        var sweep = new ShapedModel(lattice, (_, species, site) => species == 0 && site is 4 or 6).Sweep("replicas = 1, record = [snapshots]");
        test.Run(sweep);

        using var image = SKBitmap.Decode(test.Bytes($"figures/snapshots/{RunId.PointId(sweep.Model, sweep.Grid[0])}-1.png"));
        Assert.Equal((5, 2), (image.Width, image.Height));
        Assert.Equal(new[] { Palette.NoSite, Palette.Kind(0), Palette.Paper }.Select(SKColor.Parse),
            [image.GetPixel(1, 0), image.GetPixel(4, 1), image.GetPixel(4, 0)]);
    }

    [Theory]
    [InlineData((int)Tiling.Triangular)]
    [InlineData((int)Tiling.Honeycomb)]
    public void Two_cells_share_a_border_in_the_picture_exactly_if_they_are_neighbours(int tiling)
    {
        const int LeastBorder = 5;
        var lattice = new LatticeGeometry((Tiling)tiling, [7, 4], [true, true]);
        var layout = SiteLayout.Of(lattice);

        var touching = new[] { 1, layout.Width }
            .SelectMany(offset => layout.Pixels.Zip(layout.Pixels.Skip(offset)).Where((_, pixel) => (pixel + 1) % layout.Width > 0))
            .Where(pair => pair.First >= 0 && pair.Second >= 0 && pair.First != pair.Second)
            .CountBy(pair => (Math.Min(pair.First, pair.Second), Math.Max(pair.First, pair.Second))).Where(border => border.Value >= LeastBorder);

        var links = Enumerable.Range(0, lattice.Cells)
            .SelectMany(cell => lattice.NeighboursOf(cell).Where(other => other > cell).Select(other => (cell, other)));
        Assert.Equal(links.Order(), touching.Select(border => border.Key).Order());
    }

    [Fact]
    public void A_ring_of_nodes_is_drawn_as_a_circle_and_always_the_same()
    {
        var layout = SiteLayout.Of(Ring(40));

        var nodes = layout.Pixels.Index().Where(pixel => pixel.Item >= 0).GroupBy(pixel => pixel.Item, pixel => pixel.Index).ToList();

        Assert.Equal(40, nodes.Count);
        Assert.All(nodes, pixels => Assert.InRange(
            double.Hypot(pixels.Average(pixel => pixel % layout.Width) / layout.Width - 0.5, pixels.Average(pixel => pixel / layout.Width) / layout.Width - 0.5),
                0.42, 0.5));
        Assert.Equal(layout.Pixels, SiteLayout.Of(Ring(40)).Pixels);
        Assert.Contains("more than 2,000", SiteLayout.Of(Ring(2001)).Note, StringComparison.Ordinal);
    }

    /// <summary>Bundled replicas are summed in several pools, of which some lack a size altogether.</summary>
    [Theory]
    [InlineData("common", 6)]
    [InlineData("bundled", 130)]
    public void A_mean_count_of_clusters_has_a_zero_from_each_run_without_that_size(string noise, int replicas)
    {
        var text = $"model = exclusion, steps = 1, replicas = {replicas}, noise = {noise}, parameters.size = 8, record = [clusters]";
        var (sweep, model) = (TestFolder.Parse($"{text}, clusters.keep = mean"), ModelCatalog.BuiltIn.Find("exclusion"));
        test.Store(sweep.Settings, Enumerable.Range(0, replicas).Select(replica => (sweep.Grid[0], replica)));
        SweepReport.Write(sweep, test.Folder);
        var runs = Enumerable.Range(0, replicas)
            .Select(replica => BatchExecution.CompletePlain(new Run(sweep.Settings, sweep.Grid[0], replica)).Recordings[0].Chunk(6).ToList()).ToList();

        var means = test.Read("clusters_mean");

        Assert.Contains(means.Numbers("replicas"), having => having == 1);
        for (var row = 0; row < means.RowCount; row++)
        {
            var (species, size) = (model.Species.ToList().IndexOf(means.Texts("species")[row]), means.Numbers("cluster_size")[row]);
            var counts = runs.ConvertAll(rows => rows.Where(cells => (cells[1], cells[2]) == (species, size)).Sum(cells => cells[3]));
            Assert.Equal(counts.Average(), means.Numbers("count_mean")[row], 1e-12);
            Assert.Equal(runs.Average(rows => rows.First(cells => cells[1] == species)[4]), means.Numbers("largest_share_mean")[row], 1e-12);
            var error = Math.Sqrt(counts.Sum(count => Math.Pow(count - counts.Average(), 2)) / (replicas * (replicas - 1.0)));
            if (noise == "common") Assert.Equal(error, means.Numbers("count_mean_se")[row], 1e-12);
        }
    }

    [Fact]
    public void Bins_of_cluster_sizes_keep_a_power_law()
    {
        var bins = ClusterFigures.Binned([.. Enumerable.Range(1, 5000).Select(size => ((double)size, Math.Pow(size, -2)))]).SkipLast(1).ToList();
        Assert.InRange(bins.Count, 15, 25);
        Assert.All(bins, bin => Assert.Equal(1, bin.Density * bin.Size * bin.Size, 0.05));
    }

    [Fact]
    public void An_invasion_gets_its_front_against_time_and_its_correlation_with_the_fit()
    {
        test.Run(TestFolder.Parse("""
            model { name = eden, species = [a], reactions = ["a + 0 -> a + a : 1"], start.a = 0, founder = a }
            steps = 40, replicas = 1, parameters.size = 64, record = [profile, correlation]
            """));

        Assert.Contains("speed 0.", File.ReadAllText(test.Folder["figures/profile-front.svg"]), StringComparison.Ordinal);
        Assert.All(["fit", "log-log"], name =>
            Assert.Contains("length ", File.ReadAllText(test.Folder[$"figures/correlation-{name}.svg"]), StringComparison.Ordinal));
    }

    private static NetworkGeometry Ring(int nodes) =>
        new([.. Enumerable.Range(0, nodes).Select(node => $"n{node}")], [.. Enumerable.Range(0, nodes).Select(node => (node, (node + 1) % nodes))]);
}
