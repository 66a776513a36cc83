using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class LabelTests : IDisposable
{
    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData("兔子", "狐狸")]
    [InlineData("토끼", "여우")]
    [InlineData("शेर", "शोर")]
    public void Names_that_the_main_font_lacks_are_told_apart_in_pictures_and_in_file_names(string first, string second)
    {
        test.Run(Parse($$"""
            model { name = m, species = [a, {{first}}, {{second}}], reactions = ["a -> {{first}} : j", "a -> {{second}} : k"], start.a = 1 }
            steps = 2, replicas = 1, parameters { size = 8, j = [1, 2], k = [1, 2] }
            """));

        Assert.All([first, second], name => Assert.True(test.Has($"figures/map-{name}_mean.png"), name));
        Assert.NotEqual(PictureOf(first), PictureOf(second));
    }

    [Fact]
    public void Chinese_is_drawn_a_square_to_a_letter_and_Arabic_joined()
    {
        static float WidthOf(string text)
        {
            using var lettering = new Lettering(text, 20);
            return lettering.Width;
        }

        Assert.Equal(40, WidthOf("兔子"), 0.5);
        Assert.InRange(WidthOf("سسسس"), 2 * WidthOf("س"), 3.5 * WidthOf("س"));
        Assert.Equal(WidthOf("x"), WidthOf("x\u0302"), 0.5);
    }

    [Fact]
    public void A_map_in_mean_field_says_so()
    {
        test.Run(Parse("""
            model { name = m, level = mean-field, species = [a], reactions = ["a -> 2a : j", "a -> 0 : k"], start.a = 1 }
            steps = 20, parameters { j = [1, 2], k = [1, 3] }
            """));

        Assert.Contains("m in mean field: phase map", File.ReadAllText(test.Folder["figures/phase-map.svg"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Sizes_get_a_curve_each_and_the_drift_says_which_way_the_threshold_moves()
    {
        var summary = test.Run(Parse("""
            model { name = m, species = [a], reactions = ["a -> 0 : mu * low"], start.a = 1 }
            steps = 10, replicas = 32, parameters { size = [4, 64], low = [1, 1.1], mu = { from = 0.1, to = 1.2, count = 23 } }
            threshold.axis = mu
            """)).Summary;

        Assert.All(test.Read("drift").Numbers("shift_low"), shift => Assert.True(shift > 0));
        Assert.Equal(2, summary.Count(line => line.Contains("rises", StringComparison.Ordinal)));
        Assert.Contains(summary, line => line.Contains("your low is the column model_low", StringComparison.Ordinal));
        var figure = File.ReadAllText(test.Folder["figures/survival-by-size.svg"]);
        Assert.All(["size = 4", "size = 64"], curve => Assert.Contains(curve, figure, StringComparison.Ordinal));
    }

    private static byte[] PictureOf(string name)
    {
        using var renderer = new FigureRenderer(new Figure("", name, "", new Scale(name), new Scale(name)));
        return renderer.Png();
    }
}
