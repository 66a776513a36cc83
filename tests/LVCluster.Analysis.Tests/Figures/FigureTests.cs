using System.Text;
using System.Xml.Linq;
using SkiaSharp;
using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class FigureTests : IDisposable
{
    /// <summary>The host a alone has the density 1 − mu / lambda, and b grows where that exceeds one half.</summary>
    private const string HostAndParasite = """
        model {
          name = parasite, species = [a, b], start { a = 0.5, b = 0.1 }
          reactions = ["a + 0 -> a + a : lambda", "a -> 0 : mu", "b + a -> b + b : 2", "b -> a : 1"]
        }
        parameters { lambda = { from = 0.5, to = 5, count = 10 }, mu = { from = 1, to = 2, count = 6 } }
        """;

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void A_map_has_labelled_axes_a_colour_bar_boundaries_and_unfinished_cells()
    {
        Axis[] axes = [Linear(CoinModel.X, 0, 1, 6), Axis.Of(CoinModel.Y, [1, 10, 100], isLogarithmic: true)];
        var sweep = SweepOf(new CoinModel(), 8, 16, axes) with { Threshold = new(CoinModel.X, "predator") };
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Skip(3));
        SweepReport.Write(sweep, test.Folder);
        string[] expected =
        [
            "x", "y", "Mean density of predator", "at size 64 and 16 steps, 8 replicas, unfinished",
            "unfinished", "95% interval", "mean-field boundary", "2", "20",
        ];
        Assert.Empty(expected.Except(TextsOf(test.Bytes("figures/phase-map.svg"))));
        using var image = SKBitmap.Decode(test.Bytes("figures/phase-map.png"));
        Assert.Equal(SKColors.White, image.GetPixel(0, image.Height - 1));
        Assert.True(test.Has("figures/map-outcome.png") && test.Has("figures/map-beyond.png"));
        Assert.False(test.Has("figures/map-coexistence.png"), "It is the same as the predator's survival.");
    }

    [Theory]
    [InlineData(2)]
    [InlineData(60)]
    public void Cells_are_drawn_where_their_values_lie(int side)
    {
        var edges = Enumerable.Range(0, side + 1).Select(i => (double)i).ToArray();
        var values = Enumerable.Range(0, side * side).Select(cell => cell % side >= side / 2 && cell / side >= side / 2 ? 1f : 0).ToArray();
        var cells = new Cells("z", edges, edges, values);
        using var renderer = new FigureRenderer(new Figure("", "", "", new Scale("x"), new Scale("y")) { Cells = cells });
        using var image = SKBitmap.Decode(renderer.Png());
        (int X, int Y)[] quarters = [(1, 1), (3, 1), (1, 3), (3, 3)];
        var corners = quarters.Select(quarter => image.GetPixel(image.Width * quarter.X / 4, image.Height * quarter.Y / 4));
        Assert.Equal([false, true, false, false], corners.Select(colour => colour.Green > 200));
    }

    [Fact]
    public void The_title_of_a_colour_bar_keeps_clear_of_its_numbers()
    {
        Assert.All([0.0047f, 0.21f, 0.42f, 0.47f, 0.52f, 1, 4.7f, 9], most =>
        {
            var cells = new Cells("Mean density of a species with a long name", [0, 1, 2], [0, 1], [0, most]);
            using var renderer = new FigureRenderer(new Figure("", "Title", "Caption", new Scale("x"), new Scale("y")) { Cells = cells });
            using var image = SKBitmap.Decode(renderer.Png());
            bool HasInk(int x) => Enumerable.Range(0, image.Height).Any(y => image.GetPixel(x, y) != SKColors.White);
            var rightmostInk = Enumerable.Range(0, image.Width).Reverse().SkipWhile(x => !HasInk(x)).TakeWhile(HasInk).Count();
            Assert.InRange(rightmostInk, 1, 36); // one line of text, at two pixels a point
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-30f)]
    [InlineData(1e8f)]
    [InlineData(-3e38f)]
    public void The_colour_bar_of_a_map_with_one_value_has_a_few_numbers(float value)
    {
        var range = new CellPlot(new Cells("z", [0, 1, 2], [0, 1], [value, value]), new Scale("x"), new Scale("y")).GetRange();
        Assert.True(range.Max > range.Min);
        var ticks = Ticks.OfColourBar(range.Min, range.Max);
        ticks.Regenerate(new(range.Min, range.Max), ScottPlot.Edge.Right, new(400), ScottPlot.Paint.NewDisposablePaint(), new());
        Assert.InRange(ticks.Ticks.Length, 4, 11);
    }

    [Fact]
    public void No_cell_reaches_beyond_what_its_parameter_may_be()
    {
        var probability = Parameter.Probability("p", 0.5, "");
        Assert.Equal([0, 0.25, 0.75, 1], new MapAxis(Axis.Of(probability, [0, 0.5, 1]), 1, 1).Edges);
        Assert.Equal(1, new MapAxis(Axis.Of(probability, [0.01, 0.1, 0.9], isLogarithmic: true), 1, 1).Edges[^1]);
        Assert.Equal([-1, 0, 1], new MapAxis(Axis.Of(new RealParameter("r", 0, "") { Min = -1, Max = 1 }, [-1, 1]), 1, 1).Edges);
    }

    [Fact]
    public void A_recording_is_drawn_along_the_sweep_for_every_species_and_pair()
    {
        test.Run(Parse("""
            model = seasonal, replicas = 1, steps = 40, record = [series, strobe, correlation]
            parameters { size = 16, period = 10, lambda = [0.1, 0.2] }
            """));
        foreach (var recording in new[] { "series", "strobe" })
        {
            Assert.Contains("predator (density)", TextsOf(test.Bytes($"figures/{recording}-sweep.svg")));
            Assert.Contains("prey (density)", TextsOf(test.Bytes($"figures/{recording}-sweep-prey.svg")));
        }
        Assert.Equal(6, Directory.GetFiles(test.Folder["figures"], "correlation-sweep*.png").Length);
        Assert.True(test.Has("figures/correlation-sweep-predator-prey.png"));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(80)]
    public void Fading_cells_are_marked_on_small_and_large_maps(int side)
    {
        var edges = Enumerable.Range(0, side + 1).Select(i => (double)i).ToArray();
        var cells = new Cells("", edges, edges, new float[side * side]) { Categories = [new Category("alive", Palette.Ink)] };
        int WhitePixelsAtTheLeft(params int[] fading)
        {
            var figure = new Figure("", "", "", new Scale("x"), new Scale("y")) { Cells = cells with { Fading = fading } };
            using var renderer = new FigureRenderer(figure);
            using var image = SKBitmap.Decode(renderer.Png());
            return Enumerable.Range(200, 500).Sum(x => Enumerable.Range(200, 600).Count(y => image.GetPixel(x, y) == SKColors.White));
        }
        var middleRow = side * side / 2;
        Assert.Equal(0, WhitePixelsAtTheLeft(middleRow + side * 3 / 4));
        Assert.NotEqual(0, WhitePixelsAtTheLeft(middleRow + side / 4));
    }

    [Fact]
    public void Markup_and_Greek_in_a_label_stay_text()
    {
        using var renderer = new FigureRenderer(new Figure("", "<b>δ′ & θ</b>", "", new Scale("x"), new Scale("y")));
        Assert.Contains("<b>δ′ & θ</b>", TextsOf(renderer.Svg()));
    }

    [Theory]
    [InlineData(true, 2, 10, 30, 100)]
    [InlineData(false, 10, 20, 30, 40)]
    [InlineData(false, 0, 1, 10, 100)]
    public void A_list_that_is_roughly_geometric_gets_a_logarithmic_axis(bool isLog, params int[] values) =>
        Assert.Equal(isLog, new MapAxis(Axis.Of(CoinModel.Y, values.Select(value => (double)value)), 1, 1).Scale.IsLog);

    [Fact]
    public void The_mean_field_boundary_lies_where_growth_vanishes()
    {
        var sweep = SweepOf(new CoinModel(), 1, 4, Linear(CoinModel.X, 0, 1, 5), Axis.Of(CoinModel.Y, [1, 10, 100]));
        var trace = Assert.Single(new Boundaries(new MapData(sweep), null, null, CancellationToken.None).Of(0));
        var points = trace.X.Zip(trace.Y).Where(point => double.IsFinite(point.First)).ToList();
        var edges = new MapData(sweep).Axes[1].Edges;
        Assert.Equal((edges[0], edges[^1]), (points.Min(point => point.Second), points.Max(point => point.Second)));
        Assert.All(points, point => Assert.Equal(CoinModel.ThresholdAt(sweep.Grid[0].With("y", point.Second)) / 2, point.First, 1e-6));
    }

    [Theory]
    [InlineData("a", 1)]
    [InlineData("coexistence", 2)]
    public void The_mean_field_boundary_of_reactions_lies_within_a_pixel(string of, double lambdaOverMu)
    {
        var map = new MapData(Parse(HostAndParasite, "threshold.axis=lambda", $"threshold.of={of}"));
        var points = Assert.Single(Assert.Single(new Boundaries(map, null, null, CancellationToken.None).MeanField).Pieces);
        Assert.All([points[0], points[^1]], end => Assert.True(end.X == map.Axes[0].Edges[0] || end.X == map.Axes[0].Edges[^1] || map.Axes[1].Edges.Contains(end.Y)));
        Assert.All(points, point => Assert.Equal(lambdaOverMu * point.Y, point.X, 1e-3));
    }

    [Fact]
    public void A_stop_ends_the_search_for_the_mean_field_boundary() =>
        Assert.Throws<OperationCanceledException>(() => new Boundaries(new MapData(Parse(HostAndParasite)), null, null, new(canceled: true)).Of(0));

    [Fact]
    public void A_huge_grid_is_thinned_onto_its_own_points()
    {
        var map = new MapData(SweepOf(new CoinModel(), 1, 4, Linear(CoinModel.X, 0, 0.999, 1000), Linear(CoinModel.Y, 1, 1000, 1000)));
        Assert.InRange(map.CellCount, MapData.MostCells / 2, MapData.MostCells);
        var point = map.PointOf(7 * map.Axes[0].Count + 5);
        Assert.Equal((map.Axes[0].Places[5], map.Axes[1].Places[7]), (point[CoinModel.X], point[CoinModel.Y]));
    }

    private static HashSet<string> TextsOf(byte[] svg) =>
    [
        .. XDocument.Parse(Encoding.UTF8.GetString(svg)).Descendants()
            .Where(element => element.Name.LocalName == "text").Select(text => text.Value.Trim()),
    ];
}
