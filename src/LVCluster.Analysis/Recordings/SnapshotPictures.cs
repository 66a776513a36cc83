using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Draws `snapshots`: a labelled figure and an animation of the featured point, and bare pictures of as many as fit.</summary>
internal static class SnapshotPictures
{
    private const int MostPoints = 256, MostFrames = 512, FewestFrames = 4, MostFramesOfOthers = 512, MostLines = 2048;
    private const int FeaturedPixels = 1 << 23, OtherPixels = 1 << 22, AnimationSide = 256;

    public static void Draw(Gallery gallery, RecordingRequest request)
    {
        var (map, sweep) = (gallery.Map, gallery.Map.Sweep);
        if (sweep.Model is not ILatticeModel lattice) return;
        var largest = new[] { 0, map.CellCount - 1, gallery.Featured }.Max(cell => PixelsOf(lattice.ShapeOf(map.PointOf(cell))));
        var cells = gallery.Choose(Math.Min(MostPoints, OtherPixels / largest));
        var points = cells.ConvertAll(map.PointOf);
        var framesOfOthers = Math.Max(FewestFrames, MostFramesOfOthers / cells.Count);
        var runs = points.Select(lattice.ShapeOf).Select((shape, i) => new Frames(sweep.Model, shape, i == 0
            ? FramesAllowed(shape, FeaturedPixels, MostFrames)
            : FramesAllowed(shape, OtherPixels / cells.Count, framesOfOthers))).ToList();
        foreach (var block in RecordingReader.Shown(gallery, request, points)) runs[block.Owner].Add(block);

        var name = request.Recording.Name;
        var categories = Palette.Mixtures(sweep.Model.Species, new Category("empty", Palette.Paper));
        var colours = categories.Select(category => SKColor.Parse(category.Colour)).ToArray();
        var found = cells.Zip(runs, (cell, frames) => (Cell: cell, Frames: frames)).Where(entry => entry.Frames.All.Count > 0).ToList();
        var pictures = found.AsParallel().AsOrdered().Select(entry => Pictures(entry.Frames, colours, 1)).ToList();
        List<(string Name, byte[] Bytes)> bare = [];
        foreach (var ((cell, frames), images) in found.Zip(pictures))
        {
            var steps = frames.All.TakeLast(images.Count).Select(frame => frame.Step).ToList();
            var axes = frames.IsLine ? $"position across, steps {frames.All[0].Step} to {steps[0]} downwards" : "";
            var title = Words.Join(name, axes, frames.Thinning, frames.Note, gallery.Caption(request, cell));
            gallery.DetailsOf(cell).Films.Add(new Film(title, steps, images, categories));
            var pointId = RunId.PointId(sweep.Model, map.PointOf(cell));
            bare.AddRange(steps.Zip(images, (step, image) => ($"{name}/{pointId}-{step}.png", image)));
        }
        if (found.Count == 0) return;
        gallery.Files.AddPictures(bare);

        var featured = found[0].Frames;
        gallery.Files.Add(Labelled(name, sweep.Model, featured, gallery.Caption(request, found[0].Cell), categories), isInReport: false);
        if (featured.IsLine || featured.All.Count == 1) return;
        if (featured.Thinning.Length > 0) gallery.Remarks.Add($"The animation shows {featured.Thinning}, evenly spaced. The table {name} has them all.");
        var zoom = AnimationSide / featured.Width;
        gallery.Files.AddPictures([($"{name}-animation.png", Png.Animate(zoom > 1 ? Pictures(featured, colours, zoom) : pictures[0]))]);
    }

    private static long PixelsOf(LatticeShape shape) => (long)Frames.SideOf(shape) * (shape.Dimensions == 1 ? 128 : Frames.SideOf(shape));

    private static int FramesAllowed(LatticeShape shape, int pixels, int most) =>
        shape.Dimensions == 1 ? Math.Min(MostLines, pixels / Frames.SideOf(shape)) : (int)Math.Clamp(pixels / PixelsOf(shape), 1, most);

    /// <summary>Time runs down the picture of a line; y runs up that of a plane.</summary>
    private static List<byte[]> Pictures(Frames frames, SKColor[] colours, int zoom) => frames.IsLine
        ? [Picture(frames.Width, frames.All.Count, zoom, (x, y) => colours[frames.All[y].Sites[x]])]
        : [.. frames.All.Select(frame =>
            Picture(frames.Width, frames.Height, zoom, (x, y) => colours[frame.Sites[(frames.Height - 1 - y) * frames.Width + x]]))];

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
        var sites = Cells.EdgesAround([.. Enumerable.Range(0, frames.Width).Select(site => (double)site * frames.Stride)]);
        var shown = frames.IsLine ? frames.All : [frames.All[^1]];
        var title = frames.IsLine ? "space and time" : $"the lattice at step {shown[0].Step}";
        var rows = frames.IsLine ? Cells.EdgesAround([.. shown.Select(frame => (double)frame.Step)]) : sites;
        return new Figure(name, $"{model.Name}: {title}", Words.Join(caption, frames.IsLine ? frames.Thinning : "", frames.Note), new Scale("x"), new Scale(frames.IsLine ? "step" : "y"))
        {
            Cells = new Cells("", sites, rows, [.. shown.SelectMany(frame => frame.Sites).Select(site => (float)site)]) { Categories = categories },
            IsSquare = !frames.IsLine,
        };
    }
}
