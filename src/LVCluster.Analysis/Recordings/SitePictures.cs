using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Some frames of one run in one view: as bare pictures, as the page's film, or as a labelled figure.</summary>
/// <param name="shown">Some of <paramref name="frames"/>.</param>
internal sealed class SitePictures(Frames frames, IReadOnlyList<Frame> shown, SiteView view)
{
    private const int AnimationSide = 256, MostAspect = 16, ColoursInABar = 9;

    /// <summary>A flatter picture is too low for the numbers and the title of a colour bar.</summary>
    private const int MostAspectWithBar = 3;

    private readonly Cells key = view.Key with { Backdrop = frames.Layout.Backdrop };

    public string Suffix => view.Suffix;

    public string Thinning => frames.ThinningTo(shown.Count);

    public bool CanBeAnimated => !Layout.IsLine && shown.Count > 1;

    public IEnumerable<Category> Categories => (key.Categories ?? []).Append(key.Vacancy).Append(key.Backdrop).OfType<Category>();

    private SiteLayout Layout => frames.Layout;

    public Film Film(string name, string caption)
    {
        var (images, colours) = (Pictures(zoom: 1), new CellColours(key));
        var steps = shown.TakeLast(images.Count).Select(frame => frame.Step).ToList();
        var axes = Layout.IsLine ? $"position across, steps {shown[0].Step} to {steps[0]} downwards" : "";
        var ramp = Enumerable.Range(0, ColoursInABar).Select(level => Palette.Amounts.GetColor(level / (ColoursInABar - 1.0)).ToHex()[..7]);
        return new Film(Words.Join(name, key.Title, axes, Thinning, Layout.Note, caption), steps, images, [.. Categories])
        {
            IsToScale = !Layout.IsLine,
            Bar = key.Categories is null ? new ColourBar(key.Title, colours.Least, colours.Most, [.. ramp]) : null,
        };
    }

    /// <param name="film">Its own, whose pictures serve if they are large enough.</param>
    public byte[] Animation(Film film) => Png.Animate(AnimationSide / Math.Max(Layout.Width, Layout.Height) is > 1 and var zoom ? Pictures(zoom) : film.Frames);

    /// <summary>A line against time, or else the only frame.</summary>
    public Figure Labelled(string name, Model model, string caption)
    {
        var title = Layout.IsLine ? "space and time" : $"the {(Layout is NetworkLayout ? "network" : "lattice")} at step {shown[0].Step}";
        var (columns, rows) = Layout.Edges;
        if (Layout.IsLine) rows = Cells.EdgesAround([.. shown.Select(frame => (double)frame.Step)]);
        var isToScale = !Layout.IsLine && Math.Max(Layout.Width, Layout.Height) <= MostAspect * Math.Min(Layout.Width, Layout.Height)
            && (key.Categories is not null || Layout.Width <= MostAspectWithBar * Layout.Height);
        var remark = Layout.IsLine ? Thinning : isToScale ? "" : "not to scale";
        var (across, up) = Layout is NetworkLayout
            ? (new Scale("", Labels: []), new Scale("", Labels: []))
            : (new Scale("x"), new Scale(Layout.IsLine ? "step" : "y"));
        var shading = key.Categories is null ? "" : key.Title;
        float[] values = [.. shown.SelectMany(frame => Layout.Pixels.Select(slot => view.ValueOfPixel(frame, slot)))];
        return new Figure(name + Suffix, $"{model.Name}: {title}", Words.Join(shading, caption, remark, Layout.Note), across, up)
        {
            Cells = key with { XEdges = columns, YEdges = rows, Values = values },
            IsSquare = isToScale,
        };
    }

    /// <summary>Time runs down the one picture of a line; y runs up those of a plane.</summary>
    public IEnumerable<Pixels> Enlarged(int zoom)
    {
        var (width, height, slots, colours) = (Layout.Width, Layout.Height, Layout.Pixels, new CellColours(key));
        SKColor ColourAt(Frame frame, int pixel) => colours.Of(view.ValueOfPixel(frame, slots[pixel]));
        return Layout.IsLine
            ? [Picture(width, shown.Count, zoom, (x, y) => ColourAt(shown[y], x))]
            : shown.Select(frame => Picture(width, height, zoom, (x, y) => ColourAt(frame, (height - 1 - y) * width + x)));
    }

    private static Pixels Picture(int width, int height, int zoom, Func<int, int, SKColor> colourAt)
    {
        var pixels = new SKColor[width * zoom * height * zoom];
        for (int y = 0, pixel = 0; y < height * zoom; y++)
            for (var x = 0; x < width * zoom; x++) pixels[pixel++] = colourAt(x / zoom, y / zoom);
        return new Pixels(pixels, width * zoom, height * zoom);
    }

    private List<byte[]> Pictures(int zoom) => [.. Enlarged(zoom).Select(Png.Encode)];
}
