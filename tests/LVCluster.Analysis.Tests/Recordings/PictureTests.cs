using SkiaSharp;
using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class PictureTests : IDisposable
{
    private static readonly SKColor[] Colours =
        [.. Palette.Mixtures(["predator", "prey"], new Category("", Palette.Paper)).Select(category => SKColor.Parse(category.Colour))];

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void A_snapshot_has_a_pixel_for_each_site()
    {
        using var image = SKBitmap.Decode(Snapshots("plain", steps: 3));
        Assert.Equal((8, 8), (image.Width, image.Height));
        Assert.Equal([3, 1, 3, 0, 2, 0, 2, 0], Enumerable.Range(0, 8).Select(x => Array.IndexOf(Colours, image.GetPixel(x, 5))));
    }

    [Fact]
    public void A_line_is_drawn_with_time_running_down()
    {
        using var image = SKBitmap.Decode(Snapshots("late", steps: 5));
        Assert.Equal([0, 0, 0, 0, 1, 1], Enumerable.Range(0, image.Height).Select(step => Array.IndexOf(Colours, image.GetPixel(3, step))));
        Assert.True(test.Has("figures/snapshots.svg"));
    }

    [Theory]
    [InlineData(300, 1, false)]
    [InlineData(1201, 4, true)]
    public void A_long_film_keeps_evenly_spaced_frames_and_the_last_and_says_so(int last, int every, bool isThinned)
    {
        Snapshots("plain", steps: last);
        var steps = Directory.GetFiles(test.Folder["figures/snapshots"])
            .Select(path => int.Parse(Path.GetFileNameWithoutExtension(path).Split('-')[1], null)).Order();
        Assert.Equal(Enumerable.Range(0, 301).Select(i => every * i).Union([last]), steps);
        Assert.Equal(isThinned, File.ReadAllText(test.Folder["report.html"]).Contains("The animation shows 302 of the 1,202 snapshots", StringComparison.Ordinal));
    }

    [Fact]
    public void Each_trait_of_each_species_has_its_figure_and_prey_have_no_mu()
    {
        test.Run(TestFolder.Parse("model = evolving, replicas = 1, steps = 20, record = [traits], traits.every = 5, parameters { size = 16, sigma = [0.5, 1] }"));

        Assert.All(["traits", "traits-prey-eta", "traits-predator_b-mu", "traits-time-prey-eta", "traits-time-predator_b-mu"],
            name => Assert.True(test.Has($"figures/{name}.png"), name));
        Assert.Empty(Directory.GetFiles(test.Folder["figures"], "*prey-mu*"));
    }

    [Fact]
    public void A_correlation_that_is_averaged_in_time_is_not_labelled_with_one_step()
    {
        test.Run(TestFolder.Parse("model = exclusion, steps = 20, discard = 10, record = [correlation], correlation { every = 2, average = true }, parameters.size = 8"));

        var figure = File.ReadAllText(test.Folder["figures/correlation.svg"]);
        Assert.Contains("averaged over", figure, StringComparison.Ordinal);
        Assert.DoesNotContain("step 20", figure, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("keep = mean")]
    public void Every_recording_of_a_model_gets_a_figure(string options)
    {
        var model = ModelCatalog.BuiltIn.Find("seasonal");
        var blocks = string.Join('\n', model.Recordings.Where(recording => recording.Name is not ("snapshots" or "lattices"))
            .Select(recording => $"{recording} {{ {options} }}"));
        test.Run(Parse($$"""
            model = seasonal, steps = 64, replicas = 2, parameters { size = 16, period = 8 }
            record = [{{string.Join(", ", model.Recordings)}}]
            {{blocks}}
            """));
        Assert.All(model.Recordings, recording =>
            Assert.True(test.Has($"figures/{recording}.png") && test.Has($"figures/{recording}.svg"), recording.Name));
    }

    [Fact]
    public void A_field_over_space_and_time_gets_a_figure_for_each_species()
    {
        test.Run(Parse("model = patches\nsteps = 10\nrecord = [patch_series]"));
        Assert.True(test.Has("figures/patch_series-predator.png") && test.Has("figures/patch_series-prey.svg"));
    }

    [Theory]
    [InlineData("exclusion-mean-field", true)]
    [InlineData("two-predator-mean-field", false)]
    public void The_series_of_two_species_get_a_phase_portrait(string model, bool isDrawn)
    {
        test.Run(Parse($"model = {model}\nsteps = 20\ndiscard = 5\nparameters.sigma = [1, 2]\nrecord = [series]"));
        Assert.Equal(isDrawn, test.Has("figures/phase-portrait.png"));
    }

    [Fact]
    public void A_small_spreading_sweep_leads_with_its_local_slopes()
    {
        var findings = test.Run(Parse(
            "model = exclusion-spreading\nsteps = 300\nreplicas = 4\nparameters { trials = 50, lambda = [0.05, 0.15, 0.22] }"));
        Assert.Equal("figures/local-slope-theta.png", findings.MainFigure);
        Assert.Equal((0.15, 0.22), (test.Read("critical").Numbers("low")[0], test.Read("critical").Numbers("high")[0]));
    }

    private byte[] Snapshots(string kind, int steps)
    {
        var sweep = Parse(
            $"model = coin\nsteps = {steps}\nreplicas = 1\nparameters {{ size = 8, kind = {kind} }}\nrecord = [snapshots]\nsnapshots {{ every = 1 }}");
        Assert.Equal("figures/snapshots.png", test.Run(sweep).MainFigure);
        return test.Bytes($"figures/snapshots/{RunId.PointId(sweep.Model, sweep.Grid[0])}-{steps}.png");
    }
}
