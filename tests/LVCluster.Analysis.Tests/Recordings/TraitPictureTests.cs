using SkiaSharp;

namespace LVCluster.Analysis.Tests;

public sealed class TraitPictureTests : IDisposable
{
    private static readonly LatticeGeometry Square = LatticeGeometry.Of(new(2, 2));

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData("bins = 20")]
    [InlineData("bins = 20, keep = mean")]
    public void A_distribution_against_time_has_the_share_in_each_bin_and_none_after_extinction(string options)
    {
        var details = Drawn.Recordings(test, new CrowdModel(Square).Sweep($"steps = 4, record = [traits], traits {{ {options} }}"));

        var figure = Assert.Single(details.Figures, figure => figure.Cells is not null);
        var cells = figure.Cells;
        float[] AtStep(int step) => [.. cells.Values.Where((_, cell) => cell % 5 == step)];
        Assert.Equal([0, 0.5, 1.5, 2.5, 3.5, 4], cells.XEdges);
        Assert.Equal((0, 2), (cells.YEdges[0], cells.YEdges[^1]));
        Assert.Equal([0, 1 / 6f, 2 / 6f, 3 / 6f, 0], AtStep(0)[..5]);
        Assert.Equal([0, 0, 0, 1 / 6f, 2 / 6f, 3 / 6f, 0], AtStep(2)[..7]);
        Assert.All(AtStep(4), share => Assert.Equal(float.NaN, share));
        Assert.EndsWith("grey where none live", figure.Caption, StringComparison.Ordinal);
        Assert.True(test.Has("figures/traits-time-predator-eta.png"));
        Assert.Empty(Directory.GetFiles(test.Folder["figures"], "*prey*"));
    }

    [Fact]
    public void Fine_bins_are_added_up_and_the_caption_says_so()
    {
        var details = Drawn.Recordings(test, new CrowdModel(Square).Sweep("steps = 1, record = [traits], traits.bins = 401"));

        var figure = details.Figures[0];
        Assert.Contains("3 bins drawn as one", figure.Caption, StringComparison.Ordinal);
        Assert.Equal((135, 2), (figure.Cells.YEdges.Length, figure.Cells.YEdges[^1]));
        Assert.Equal(2, figure.Cells.Values.Sum(), 1e-6);
    }

    [Theory]
    [InlineData("square")]
    [InlineData("triangular with a hole")]
    [InlineData("line")]
    [InlineData("network")]
    public void Numbers_and_traits_are_colours_in_every_geometry(string kind)
    {
        Geometry geometry = kind switch
        {
            "square" => Square,
            "line" => LatticeGeometry.Of(new(4, 1)),
            "network" => new NetworkGeometry(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3)]),
            _ => new LatticeGeometry(Tiling.Triangular, [2, 2], [true, true], [true, true, false, true]),
        };
        var films = Drawn.Recordings(test, new CrowdModel(geometry).Sweep("steps = 1, record = [snapshots]")).Films;

        var layout = SiteLayout.Of(geometry);
        SKColor ColourOf(Film film, int slot)
        {
            using var image = SKBitmap.Decode(film.Frames[0]);
            var (row, column) = Math.DivRem(Array.IndexOf(layout.Pixels, slot), layout.Width);
            return image.GetPixel(column, layout.Height - 1 - row);
        }
        SKColor Amount(double share) => Palette.Amounts.GetColor(share).ToSKColor();
        var (occupants, predators, eta) = (films[0], films[1], films[3]);
        Assert.Equal([SKColors.White, Amount(1 / 3.0), Amount(1)], [ColourOf(predators, 0), ColourOf(predators, 1), ColourOf(predators, 3)]);
        Assert.Equal([SKColors.White, Amount(0), Amount(1)], [ColourOf(eta, 0), ColourOf(eta, 1), ColourOf(eta, 3)]);
        Assert.Equal(("number of predator on a site", 0, 3000), (predators.Bar.Title, predators.Bar.Least, predators.Bar.Most));
        Assert.Equal((0.2f, 0.4f), (eta.Bar.Least, eta.Bar.Most));
        Assert.Equal("predator: 406 to 3,000", occupants.Categories.Single(category => SKColor.Parse(category.Colour) == ColourOf(occupants, 3)).Name);
        if (layout.Backdrop is { } backdrop) Assert.Equal(SKColor.Parse(backdrop.Colour), ColourOf(eta, SiteLayout.OnBackdrop));
        var labelled = File.ReadAllText(test.Folder["figures/snapshots-predator-eta.svg"]);
        Assert.All(["mean eta of predator on a site", "no predator"], text => Assert.Contains(text, labelled, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("seasonal", true)]
    [InlineData("exclusion", false)]
    public void Only_shared_sites_get_pictures_of_numbers(string model, bool isShared)
    {
        Drawn.Recordings(test, TestFolder.Parse($"model = {model}, replicas = 1, steps = 2, parameters.size = 8, record = [snapshots], snapshots.every = 1"));

        Assert.All(["prey.png", "prey-animation.png"], name => Assert.Equal(isShared, test.Has($"figures/snapshots-{name}")));
        Assert.Equal(isShared, File.ReadAllText(test.Folder["figures/snapshots.svg"]).Contains("shaded by the number", StringComparison.Ordinal));
    }
}
