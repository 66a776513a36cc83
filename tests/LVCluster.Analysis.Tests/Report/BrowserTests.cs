using System.Diagnostics;
using Xunit.Abstractions;
using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class BrowserTests(ITestOutputHelper output) : IDisposable
{
    private const string Markup = "</script></pre></title><img id=injected src=missing.png onerror=alert(1)><!--";

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [SkippableTheory]
    [InlineData("[0.2, 0.22]")]
    [InlineData("0.22")]
    public async Task Points_that_are_still_fading_are_marked_and_named(string widths)
    {
        test.Run(Parse($$"""
            model = evolving, steps = 3000, discard = 1000
            parameters { size = 48, omega_mu_a = [0.09, 0.11], omega_eta_b = {{widths}} }
            """));
        await using var browser = await Chromium.Open(test.Folder["report.html"]);
        await browser.Choose("show", "predator_b_mean");
        var flagged = test.Read("points").Numbers("predator_b_fading").Count(flag => flag == 1);
        Assert.Equal(flagged, await browser.Read<int>("map.data.find(trace => trace.name === 'still fading').x.length"));
        Assert.Contains("still fadingpredator_b", await browser.Text("#point-values"), StringComparison.Ordinal);
        Assert.StartsWith("Not settled", await browser.Text(".warning"), StringComparison.Ordinal);
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task Five_axes_open_with_their_panels_and_each_has_a_selector()
    {
        test.Run(Parse("""
            model = seasonal, steps = 40, replicas = 1, record = [snapshots], threshold { axis = lambda, of = coexistence }
            parameters { size = 4, lambda = [0.001, 0.01], period = [2, 4, 6], k_low = [1, 2], k_high = [4, 8], mu = [0, 1] }
            """));
        await using var browser = await Chromium.Open(test.Folder["report.html"]);

        Assert.Equal(4, await browser.Read<int>("[...document.querySelectorAll('main > :first-child img')].filter(image => image.naturalWidth > 0).length"));
        await browser.Choose("show", "predator_survival");
        Assert.Equal("0,0", await browser.Read<string>("map.data[0].z[0].join()"));
        foreach (var (axis, value) in new[] { ("mu", "0"), ("k_high", "4"), ("k_low", "1"), ("period", "2") }) await browser.Choose(axis, value);
        Assert.Equal("1,1", await browser.Read<string>("map.data[0].z[0].join()"));
        var caption = await browser.Text(".film figcaption");
        Assert.All(["mu = 0", "k_high = 4", "k_low = 1", "period = 2"], place => Assert.Contains(place, caption, StringComparison.Ordinal));
        Assert.StartsWith("number of predator on a site: 0", await browser.Text("span:has(> .bar)"), StringComparison.Ordinal);
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task A_map_draws_and_answers_to_selectors_hover_and_clicks()
    {
        test.Run(Parse($$"""
            # {{Markup}}
            model = coin
            steps = 8
            parameters { size = 8, x = [0.1, 0.3, 0.5, 0.7, 0.9], y = [1, 10, 100], blur = [0.001, 0.02] }
            record = [series, snapshots]
            snapshots { every = 4 }
            threshold { axis = x }
            """) with
        { Name = Markup });
        await using var browser = await Chromium.Open(test.Folder["report.html"]);

        Assert.Equal(Markup, await browser.Text("h1"));
        Assert.Equal(Markup, await browser.Page.GetTitleAsync());
        Assert.Contains(Markup, await browser.Text("#source"), StringComparison.Ordinal);
        Assert.Null(await browser.Page.QuerySelectorAsync("#injected"));
        Assert.NotNull(await browser.Page.QuerySelectorAsync("#map .heatmaplayer image"));
        Assert.Matches("^95% intervalthreshold of predator survival.*mean-field boundary$", await browser.Text("#map .legend"));
        Assert.Equal("log", await browser.Read<string>("map.layout.yaxis.type"));

        await browser.Choose("show", "beyond");
        Assert.Equal("0,0,0,0,1", await browser.Read<string>("map.data[0].z[0].join()"));
        await browser.Choose("blur", "0.001");
        await browser.Choose("show", "predator_survival");
        await browser.Hover(0.3, 0.85);
        Assert.Equal("x = 0.3, y = 100, blur = 0.001predator_survival: 0 (0 to 0.4)runs: 8", await browser.Text("#tip"));

        await browser.Click();
        Assert.StartsWith("coin: series, x = 0.3, y = 100, blur = 0.001", await browser.Text("#recordings figcaption"), StringComparison.Ordinal);
        Assert.Equal(1 + Math.Sin(8 / 3.0) / 2, await browser.Read<double>("document.querySelector('#recordings .plot').data[1].y.at(-1)"), 1e-6);
        await browser.Until("document.querySelector('.film img').naturalWidth === 8");
        await browser.Page.ClickAsync(".film button");
        await browser.Until("document.querySelector('.film output').textContent === 'step 4'");

        var animation = Convert.ToBase64String(test.Bytes("figures/snapshots-animation.png"));
        Assert.Equal(3, await browser.Page.EvaluateFunctionAsync<int>("""
            async text => {
              const decoder = new ImageDecoder({ type: 'image/png', data: Uint8Array.from(atob(text), letter => letter.charCodeAt(0)) });
              await decoder.decode({ frameIndex: 2 });
              return decoder.tracks.selectedTrack.frameCount;
            }
            """, animation));
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task An_unfinished_curve_draws_and_answers_to_clicks()
    {
        var sweep = Parse("model = coin\nsteps = 8\nparameters { x = [0.1, 0.3, 0.5, 0.7, 0.9] }\nrecord = [series]\nthreshold { axis = x }");
        test.Store(sweep.Settings, RunsOf(Extent.Of(sweep)).Skip(8));
        SweepReport.Write(sweep, test.Folder);
        await using var browser = await Chromium.Open(test.Folder["report.html"]);

        Assert.StartsWith("Unfinished: 32 runs of 40", await browser.Text("#status"), StringComparison.Ordinal);
        await browser.Hover(0.06, 0.5);
        await browser.Click();
        Assert.StartsWith("runs0 of 8", await browser.Text("#point-values"), StringComparison.Ordinal);
        Assert.EndsWith("the nearest that it has: x = 0.3.", await browser.Text("#recorded-note"), StringComparison.Ordinal);
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task A_curve_has_its_refined_points_and_the_page_says_what_a_threshold_is()
    {
        test.Run(Parse("model = coin, steps = 8, parameters.x = [0.1, 0.5, 0.9], threshold { axis = x, tolerance = 0.02 }"));
        await using var browser = await Chromium.Open(test.Folder["report.html"]);

        Assert.Equal(test.Read("points").RowCount, await browser.Read<int>("map.data.find(trace => trace.line?.color === '#0072b2').x.length"));
        Assert.Matches("passes one half.*rising if", await browser.Text("#thresholds .hint"));
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task A_point_without_a_lattice_says_so_and_slices_share_their_colours()
    {
        test.Run(Parse("""
            model = coin, steps = 2, replicas = 1, record = [series, snapshots]
            parameters { size = 4, x = { from = 0.05, to = 1, count = 20 }, y = { from = 1, to = 10, count = 10 }, blur = [0.001, 10] }
            """));
        await using var browser = await Chromium.Open(test.Folder["report.html"]);
        const string Range = "[map.data[0].zmin, map.data[0].zmax].join()";
        var (range, notes) = (await browser.Read<string>(Range), new HashSet<string>());

        await browser.Choose("blur", "0.001");
        foreach (var y in Enumerable.Range(1, 10))
        {
            await browser.Choose("y", $"{y}");
            Assert.NotNull(await browser.Page.QuerySelectorAsync(".film img"));
            notes.Add((await browser.Text("#recorded-note")).Split('.')[0]);
        }

        Assert.Equal(range, await browser.Read<string>(Range));
        Assert.NotEqual(",", range);
        Assert.Equal(["", "This page has no lattices of that point"], notes.Order());
    }

    [SkippableFact]
    public async Task On_a_phone_a_map_has_most_of_the_width_and_marks_its_mixed_cells()
    {
        test.Run(Parse(Fault("three-survivors")));
        await using var browser = await Chromium.Open(test.Folder["report.html"], width: 360);

        foreach (var layer in new[] { "a_mean", "outcome" })
        {
            await browser.Choose("show", layer);
            Assert.InRange(await browser.Read<double>("document.querySelector('#map .nsewdrag').getBoundingClientRect().width"), 250, 360);
        }
        Assert.StartsWith("1 species, no clear winnermixed", await browser.Text("#map .legend"), StringComparison.Ordinal);
        Assert.All(test.Read("points").Numbers("outcome_species"), count => Assert.Equal(1, count));
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    [Trait("Category", "Long")]
    public async Task A_hundred_thousand_points_stay_usable()
    {
        test.Run(Parse("""
            model = coin, steps = 4, replicas = 1
            parameters { x = { from = 0.0025, to = 1, count = 400 }, y = { from = 1, to = 250, step = 1 } }
            record = [series]
            threshold { axis = x }
            """));
        await using var browser = await Chromium.Open(test.Folder["report.html"]);
        output.WriteLine($"{test.Bytes("report.html").Length / 1e6:F1} MB, drawn after {await browser.Read<double>("performance.now()"):F0} ms");

        var clock = Stopwatch.StartNew();
        await browser.Choose("show", "beyond");
        await browser.Hover(0.9, 0.5);
        Assert.Contains("beyond: 1", await browser.Text("#tip"), StringComparison.Ordinal);
        await browser.Click();
        output.WriteLine($"a selection, a hover and a click in {clock.ElapsedMilliseconds} ms");
        Assert.Equal(0.9, await browser.Read<double>("Number(document.querySelector('select[name=x]').value)"), 0.01);
        Assert.NotNull(await browser.Page.QuerySelectorAsync("#recordings .scatterlayer path"));
        Assert.Empty(browser.Complaints);
    }
}
