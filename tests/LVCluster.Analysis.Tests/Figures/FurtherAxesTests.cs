using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class FurtherAxesTests : IDisposable
{
    /// <summary>At size 2 the threshold is 0.81 or more; at 8 from 0.44 to 0.62 with y; and at 1000 from 0.31 to 0.50. `late` adds 0.1.</summary>
    private const string FourAxes = """
        model = coin, steps = 4, replicas = 8, threshold { axis = x }
        parameters { x = [0.35, 0.45, 0.55, 0.65, 0.75], y = [1, 3, 10, 100], size = [2, 8, 1000], kind = [plain, late], blur = 0.0001 }
        """;

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Each_combination_has_its_own_map_on_one_colour_scale()
    {
        var figure = FiguresOf(Parse(FourAxes))["phase-map-panels"];

        var plots = figure.Panels.Plots;
        Assert.Equal(["size = 2", "size = 8", "size = 1000", "", "", ""], plots.Select(plot => plot.Title));
        Assert.Equal([["kind = plain"], ["kind = late"]], figure.Panels.RowLabels);
        Assert.Equal([0, 4, 5, 0, 3, 4], plots.Select(plot => plot.Cells.Values[..5].Count(density => density > 0.35)));
        Assert.Single(plots.DistinctBy(plot => (plot.Cells.Range[0], plot.Cells.Range[1])));
        Assert.Equal([false, true, true], plots.Take(3).Select(plot => plot.Traces.Any(trace => trace.Name == "threshold of predator survival")));
    }

    [Fact]
    public void Thresholds_lie_over_each_other_and_a_row_without_one_says_why()
    {
        var figure = FiguresOf(Parse(FourAxes))["thresholds-by-size"];

        Assert.Equal(["kind = plain", "kind = late"], figure.Panels.Plots.Select(plot => plot.Title));
        Assert.Equal(["size = 2", "size = 8", "size = 1000"], figure.Traces.Take(3).Select(trace => trace.Name));
        double[] Places(int size, Mark mark) => [.. figure.Panels.Plots[0].Traces
            .Where(trace => trace.Mark == mark && trace.Colour == figure.Traces[size].Colour)
            .SelectMany(trace => trace.X).Where(double.IsFinite).Select(x => Math.Round(x, 2))];
        Assert.Equal(4, Places(0, Mark.Crosses).Count(x => x < 0.35));
        Assert.Empty(Places(0, Mark.Bar).Concat(Places(0, Mark.LineAndDots)));
        Assert.Equal([0.4, 0.5, 0.5, 0.6], Places(1, Mark.LineAndDots));
        Assert.Equal([Palette.Kind(1), Palette.Kind(2)], figure.Traces.Skip(1).Take(2).Select(trace => trace.Colour));
        Assert.Equal(
            [Palette.Paled(Palette.Kind(1), 1, 2), Palette.Paled(Palette.Kind(2), 1, 2)],
            figure.Panels.Plots[0].Traces.Where(trace => trace.Mark == Mark.Area).Select(trace => trace.Colour));
        Assert.Equal([0.4, 0.4, 0.5], Places(2, Mark.LineAndDots));
        Assert.Equal([0.35, 0.75, 0.4, 0.75, 0.4, 0.75, 0.5, 0.75], Places(2, Mark.Bar));
        Assert.Equal([0.35], Places(2, Mark.LeftArrows));
    }

    [Fact]
    public void A_row_that_lacks_runs_gets_a_ring_and_no_bar()
    {
        var figure = FiguresOf(Parse(FourAxes), point => point[CoinModel.X] < 0.7)["thresholds-by-size"];

        var marks = figure.Panels.Plots.SelectMany(plot => plot.Traces).Select(trace => trace.Mark).ToHashSet();
        Assert.Contains(Mark.Rings, marks);
        Assert.Empty(marks.Intersect([Mark.Bar, Mark.Crosses, Mark.LeftArrows, Mark.RightArrows]));
        Assert.Contains("undecided or unfinished", figure.Traces.Select(trace => trace.Name));
    }

    [Fact]
    public void A_region_lies_between_a_rising_and_a_falling_threshold()
    {
        Crossing[] window = [new(true, new Estimate(1, 0, 2)), new(false, new Estimate(5, 4, 6))];
        Assert.Equal([(1, 5)], ThresholdOverlay.StretchesOf(new Reading(-1, window, [])));
        Assert.Equal([(double.NegativeInfinity, 5)], ThresholdOverlay.StretchesOf(new Reading(1, window[1..], [])));
    }

    [Fact]
    public void Too_many_panels_and_colours_are_thinned_and_the_caption_says_so()
    {
        var figures = FiguresOf(Parse("""
            model = coin, steps = 1, replicas = 1, threshold { axis = x }
            parameters { x = [0.1, 0.9], y = { from = 1, to = 10, count = 10 }, size = { from = 2, to = 11, step = 1 } }
            parameters.blur = { from = 0.01, to = 0.09, count = 9 }
            """));

        var panels = figures["phase-map-panels"];
        Assert.Contains("48 of the 90 panels", panels.Caption, StringComparison.Ordinal);
        Assert.Equal(["blur = 0.01", "blur = 0.09"], [panels.Panels.RowLabels[0][0], panels.Panels.RowLabels[^1][0]]);
        Assert.Contains("6 of the 9 values of blur", figures["thresholds-by-blur"].Caption, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("size = 8", new string[0])]
    [InlineData("size = [4, 8]", new[] { "phase-map-panels" })]
    public void Panels_need_a_third_axis_and_overlays_a_threshold(string size, string[] expected) =>
        Assert.Equal(expected, FiguresOf(Parse($"model = coin, steps = 1, replicas = 1, parameters {{ x = [0.1, 0.9], y = [1, 2], {size} }}")).Keys);

    private Dictionary<string, Figure> FiguresOf(Sweep sweep, Func<ParameterSet, bool> isStored = null)
    {
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Where(run => isStored?.Invoke(run.Point) ?? true));
        return Drawn.Maps(test, sweep).AcrossSlices().ToDictionary(figure => figure.Name);
    }
}
