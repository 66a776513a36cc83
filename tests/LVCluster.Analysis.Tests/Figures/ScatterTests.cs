using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class ScatterTests : IDisposable
{
    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Each_result_is_drawn_against_each_parameter_that_varies()
    {
        var sweep = Sample(40);
        var points = test.RunToPoints(sweep).Points;
        var maps = Drawn.Maps(test, sweep);

        Assert.Empty(maps.All());
        Assert.Equal(["phase-map", "scatter-prey_mean"], maps.Scatters().Select(figure => figure.Name).Intersect(["phase-map", "scatter-prey_mean"]));
        var plots = maps.Scatters().Single(figure => figure.Name == "scatter-prey_mean").Panels.Plots;
        Assert.Equal([("lambda (probability)", true), ("mu (probability)", false), ("excess", false)], plots.Select(plot => (plot.X.Title, plot.X.IsLog)));
        var (dots, means) = (plots[1].Traces[0], plots[1].Traces[1]);
        var expected = points.Numbers("mu").Zip(points.Numbers("prey_mean").Select(mean => (double)(float)mean)).Order().ToList();
        Assert.Equal(expected, dots.X.Zip(dots.Y).SkipLast(1).Order());
        Assert.Equal(expected.Chunk(10).Select(bin => bin.Average(point => point.Second)), means.Y.SkipLast(1));
    }

    [Theory]
    [InlineData(4, 0)]
    [InlineData(12, 1)]
    public void A_short_list_keeps_its_curves(int count, int scatters)
    {
        var sweep = Sample(count);
        test.RunToPoints(sweep);
        var maps = Drawn.Maps(test, sweep);

        Assert.Equal("phase-map", maps.All().First().Name);
        Assert.Equal(scatters, maps.Scatters().Count(figure => figure.Name == "scatter-predator_mean"));
    }

    [SkippableFact]
    public async Task The_report_opens_with_them_and_has_the_methods()
    {
        Assert.Equal("figures/phase-map.png", test.Run(Sample(40)).MainFigure);
        await using var browser = await Chromium.Open(test.Folder["report.html"]);

        Assert.InRange(await browser.Read<int>("[...document.querySelectorAll('main > :first-child img')].filter(image => image.naturalWidth > 0).length"), 2, 5);
        Assert.True(await browser.Read<bool>("overview.hidden"));
        Assert.Contains("a list of 40 distinct points", await browser.Text("#methods"), StringComparison.Ordinal);
        Assert.Empty(browser.Complaints);
    }

    private static Sweep Sample(int count)
    {
        var points = Enumerable.Range(0, count).Select(i =>
            $"{{ lambda = {Math.Pow(0.85, i):R}, mu = {(i * 7 % count + 1) / 100.0:R}, sigma = 0.3, excess = {(i % 2 == 0 ? "keep" : "cull")} }}");
        return Parse($"model = seasonal, replicas = 1, steps = 10, parameters.size = 8, points = [{string.Join(", ", points)}]");
    }
}
