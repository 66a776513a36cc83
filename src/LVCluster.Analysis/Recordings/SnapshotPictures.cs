using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Draws `snapshots`: a labelled figure and an animation of the featured point, and bare pictures of as many as fit.</summary>
internal static class SnapshotPictures
{
    private const int MostPoints = 256, MostFrames = 512, FewestFrames = 4, MostFramesOfOthers = 512, MostLines = 2048;
    private const int FeaturedPixels = 1 << 23, OtherPixels = 1 << 22, AnimationSide = 256, MostAspect = 16;

    public static void Draw(Gallery gallery, RecordingRequest request)
    {
        var (map, sweep) = (gallery.Map, gallery.Map.Sweep);
        if (sweep.Model is not ILatticeModel) return;
        var layouts = new Dictionary<Geometry, SiteLayout>();
        var largest = new[] { 0, map.CellCount - 1, gallery.Featured }.Max(cell => PixelsOf(LayoutOf(map.PointOf(cell))));
        var cells = gallery.Choose(Math.Min(MostPoints, OtherPixels / largest));
        var points = cells.ConvertAll(map.PointOf);
        var framesOfOthers = Math.Max(FewestFrames, MostFramesOfOthers / cells.Count);
        var runs = points.Select(LayoutOf).Select((layout, i) => new Frames(sweep.Model, layout, i == 0
            ? FramesAllowed(layout, FeaturedPixels, MostFrames)
            : FramesAllowed(layout, OtherPixels / cells.Count, framesOfOthers))).ToList();
        foreach (var block in RecordingReader.Shown(gallery, request, points)) runs[block.Owner].Add(block);

        var name = request.Recording.Name;
        var categories = Palette.Mixtures(sweep.Model.Species, new Category("empty", Palette.Paper));
        if (runs[0].Layout.Backdrop is { } backdrop) categories = [.. categories, backdrop];
        var colours = categories.Select(category => SKColor.Parse(category.Colour)).Append(SKColor.Parse(Palette.Missing)).ToArray();
        var found = cells.Zip(runs, (cell, frames) => (Cell: cell, Frames: frames)).Where(entry => entry.Frames.All.Count > 0).ToList();
        var pictures = found.AsParallel().AsOrdered().Select(entry => Pictures(entry.Frames, colours, 1)).ToList();
        List<(string Name, byte[] Bytes)> bare = [];
        foreach (var ((cell, frames), images) in found.Zip(pictures))
        {
            var steps = frames.All.TakeLast(images.Count).Select(frame => frame.Step).ToList();
            var axes = frames.Layout.IsLine ? $"position across, steps {frames.All[0].Step} to {steps[0]} downwards" : "";
            var title = Words.Join(name, axes, frames.Thinning, frames.Layout.Note, gallery.Caption(request, cell));
            gallery.DetailsOf(cell).Films.Add(new Film(title, steps, images, categories) { IsToScale = !frames.Layout.IsLine });
            var pointId = RunId.PointId(sweep.Model, map.PointOf(cell));
            bare.AddRange(steps.Zip(images, (step, image) => ($"{name}/{pointId}-{step}.png", image)));
        }
        if (found.Count == 0) return;
        gallery.Files.AddPictures(bare);

        var featured = found[0].Frames;
        gallery.Files.Add(Labelled(name, sweep.Model, featured, gallery.Caption(request, found[0].Cell), categories), isInReport: false);
        if (featured.Layout.IsLine || featured.All.Count == 1) return;
        if (featured.Thinning.Length > 0) gallery.Remarks.Add($"The animation shows {featured.Thinning}, evenly spaced. The table {name} has them all.");
        var zoom = AnimationSide / Math.Max(featured.Layout.Width, featured.Layout.Height);
        gallery.Files.AddPictures([($"{name}-animation.png", Png.Animate(zoom > 1 ? Pictures(featured, colours, zoom) : pictures[0]))]);

        SiteLayout LayoutOf(ParameterSet point)
        {
            var geometry = sweep.Model.GeometryOf(point);
            return layouts.TryGetValue(geometry, out var known) ? known : layouts[geometry] = SiteLayout.Of(geometry);
        }
    }

    private static long PixelsOf(SiteLayout layout) => layout.IsLine ? 128L * layout.Width : layout.Weight;

    private static int FramesAllowed(SiteLayout layout, int pixels, int most) =>
        layout.IsLine ? Math.Min(MostLines, pixels / layout.Width) : (int)Math.Clamp(pixels / PixelsOf(layout), 1, most);

    /// <summary>Time runs down the picture of a line; y runs up that of a plane.</summary>
    /// <param name="colours">Of the categories, and then of what lies outside the lattice.</param>
    private static List<byte[]> Pictures(Frames frames, SKColor[] colours, int zoom)
    {
        var (width, height) = (frames.Layout.Width, frames.Layout.Height);
        SKColor ColourAt(Frame frame, int pixel) => colours[frames.CategoryAt(frame, pixel) ?? colours.Length - 1];
        return frames.Layout.IsLine
            ? [Picture(width, frames.All.Count, zoom, (x, y) => ColourAt(frames.All[y], x))]
            : [.. frames.All.Select(frame => Picture(width, height, zoom, (x, y) => ColourAt(frame, (height - 1 - y) * width + x)))];
    }

    private static byte[] Picture(int width, int height, int zoom, Func<int, int, SKColor> colourAt)
    {
        var pixels = new SKColor[width * zoom * height * zoom];
        for (int y = 0, pixel = 0; y < height * zoom; y++)
            for (var x = 0; x < width * zoom; x++) pixels[pixel++] = colourAt(x / zoom, y / zoom);
        using var image = Png.ImageOf(pixels, width * zoom, height * zoom);
        using var pixmap = image.PeekPixels();
        return Png.Encode(pixmap);
    }

    private static Figure Labelled(string name, Model model, Frames frames, string caption, IReadOnlyList<Category> categories)
    {
        var layout = frames.Layout;
        var shown = layout.IsLine ? frames.All : [frames.All[^1]];
        var title = layout.IsLine ? "space and time" : $"the {(layout is NetworkLayout ? "network" : "lattice")} at step {shown[0].Step}";
        var (columns, rows) = layout.Edges;
        if (layout.IsLine) rows = Cells.EdgesAround([.. shown.Select(frame => (double)frame.Step)]);
        var isToScale = !layout.IsLine && Math.Max(layout.Width, layout.Height) <= MostAspect * Math.Min(layout.Width, layout.Height);
        var remark = layout.IsLine ? frames.Thinning : isToScale ? "" : "not to scale";
        var (across, up) = layout is NetworkLayout
            ? (new Scale("", Labels: []), new Scale("", Labels: []))
            : (new Scale("x"), new Scale(layout.IsLine ? "step" : "y"));
        var values = shown.SelectMany(frame => Enumerable.Range(0, layout.Width * layout.Height).Select(pixel => frames.CategoryAt(frame, pixel) ?? float.NaN));
        return new Figure(name, $"{model.Name}: {title}", Words.Join(caption, remark, layout.Note), across, up)
        {
            Cells = new Cells("", columns, rows, [.. values]) { Categories = categories },
            IsSquare = isToScale,
        };
    }
}
