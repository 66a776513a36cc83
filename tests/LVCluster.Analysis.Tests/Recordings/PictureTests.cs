using SkiaSharp;
using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class PictureTests : IDisposable
{
    private static readonly SKColor[] Colours = [.. Palette.Mixtures(["predator", "prey"], new Category("", Palette.Paper)).Select(category => SKColor.Parse(category.Colour))];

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

    [Fact]
    public void A_long_film_keeps_evenly_spaced_frames_and_the_last()
    {
        Snapshots("plain", steps: 301);
        var steps = Directory.GetFiles(test.Folder["figures/snapshots"]).Select(path => int.Parse(Path.GetFileNameWithoutExtension(path).Split('-')[1], null)).Order();
        Assert.Equal([.. Enumerable.Range(0, 76).Select(i => 4 * i), 301], steps);
    }

    [Theory]
    [InlineData("")]
    [InlineData("keep = mean")]
    public void Every_recording_of_a_model_gets_a_figure(string options)
    {
        var model = ModelCatalog.BuiltIn.Find("seasonal");
        var blocks = string.Join('\n', model.Recordings.Where(recording => recording.Name != "snapshots").Select(recording => $"{recording} {{ {options} }}"));
        test.Run(Parse($"model = seasonal\nsteps = 64\nreplicas = 2\nparameters {{ size = 16, period = 8 }}\nrecord = [{string.Join(", ", model.Recordings)}]\n{blocks}"));
        Assert.All(model.Recordings, recording => Assert.True(test.Has($"figures/{recording}.png") && test.Has($"figures/{recording}.svg"), recording.Name));
    }

    private byte[] Snapshots(string kind, int steps)
    {
        var sweep = Parse($"model = coin\nsteps = {steps}\nreplicas = 1\nparameters {{ size = 8, kind = {kind} }}\nrecord = [snapshots]\nsnapshots {{ every = 1 }}");
        test.Run(sweep);
        return test.Bytes($"figures/snapshots/{RunId.PointId(sweep.Model, sweep.Grid[0])}-{steps}.png");
    }
}
