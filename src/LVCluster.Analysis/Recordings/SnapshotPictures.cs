namespace LVCluster.Analysis;

/// <summary>Draws `snapshots` or `lattices`: a labelled figure and an animation of the featured point in each view, and pictures of as many points as fit.</summary>
internal static class SnapshotPictures
{
    private const int MostPoints = 256, MostFrames = 512, FewestFrames = 4, MostFramesOfOthers = 512, MostLines = 2048;
    private const int FeaturedPixels = 1 << 23, OtherPixels = 1 << 22;

    /// <summary>For the featured point's pictures of amounts together. They hardly compress.</summary>
    private const int FeaturedPixelsOfAmounts = 1 << 22;

    /// <summary>Frames that hold more amounts than this are fewer in proportion, to bound their memory.</summary>
    private const int AmountsInAFrame = 2;

    public static void Draw(Gallery gallery, RecordingRequest request)
    {
        var (map, model, name) = (gallery.Map, gallery.Map.Sweep.Model, request.Recording.Name);
        if (model is not ILatticeModel lattice) return;
        var views = new SiteViews(model, request, model.ReadingOf(lattice.ShapeOf(map.PointOf(gallery.Featured))).SharesSites);
        var found = Read(gallery, request, views.Amounts);
        if (found.Count == 0) return;

        var occupants = views.Occupants(found.SelectMany(entry => entry.Frames.All));
        var drawn = found.AsParallel().AsOrdered().WithCancellation(gallery.Folder.Stop).Select(entry =>
        {
            var (all, layout, caption) = (entry.Frames.All, entry.Frames.Layout, gallery.Caption(request, entry.Cell));
            var ofAmounts = layout.IsLine ? all : all.Spread(FramesAllowed(layout, FeaturedPixelsOfAmounts / Math.Max(1, views.Amounts.Count), MostFrames));
            return InEachView(entry, all, ofAmounts).ConvertAll(pictures => (Pictures: pictures, Film: pictures.Film(name, caption)));
        }).ToList();
        List<(string Name, byte[] Bytes)> bare = [];
        foreach (var ((cell, _), inViews) in found.Zip(drawn))
        {
            gallery.DetailsOf(cell).Films.AddRange(inViews.Select(view => view.Film));
            var (pointId, film) = (RunId.PointId(model, map.PointOf(cell)), inViews[0].Film);
            bare.AddRange(film.Steps.Zip(film.Frames, (step, image) => ($"{name}/{pointId}-{step}.png", image)));
        }
        gallery.Files.AddPictures(bare);

        var featured = found[0];
        var labelled = featured.Frames.Layout.IsLine ? featured.Frames.All : [featured.Frames.All[^1]];
        foreach (var pictures in InEachView(featured, labelled, labelled))
            gallery.Files.Add(pictures.Labelled(name, model, gallery.Caption(request, featured.Cell)), isInReport: false);
        var animated = drawn[0].FindAll(view => view.Pictures.CanBeAnimated);
        gallery.Files.AddPictures(animated.Select(view => ($"{name}{view.Pictures.Suffix}-animation.png", view.Pictures.Animation(view.Film))));
        foreach (var (pictures, _) in animated.DistinctBy(view => view.Pictures.Thinning).Where(view => view.Pictures.Thinning.Length > 0))
        {
            var subject = pictures.Suffix.Length == 0 ? "The animation shows" : "The animations of numbers and traits show";
            gallery.Remarks.Add($"{subject} {pictures.Thinning}, evenly spaced. The table {name} has them all.");
        }

        List<SitePictures> InEachView((int Cell, Frames Frames) run, IReadOnlyList<Frame> ofOccupants, IReadOnlyList<Frame> ofAmounts) =>
        [
            new(run.Frames, ofOccupants, occupants),
            .. views.Amounts.Select((_, column) => new SitePictures(run.Frames, ofAmounts, views.Amount(column, ofAmounts, map.PointOf(run.Cell)))),
        ];
    }

    /// <summary>The frames of as many points as fit, the featured one first.</summary>
    private static List<(int Cell, Frames Frames)> Read(Gallery gallery, RecordingRequest request, IReadOnlyList<Column> amounts)
    {
        var (map, model) = (gallery.Map, gallery.Map.Sweep.Model);
        var layouts = new Dictionary<Geometry, SiteLayout>();
        var (featuredPixels, otherPixels) = (FeaturedPixels / Math.Max(AmountsInAFrame, amounts.Count) * AmountsInAFrame, OtherPixels / (1 + amounts.Count));
        var largest = new[] { 0, map.CellCount - 1, gallery.Featured }.Max(cell => PixelsOf(LayoutOf(map.PointOf(cell))));
        var cells = gallery.Choose(Math.Min(MostPoints, otherPixels / largest));
        var points = cells.ConvertAll(map.PointOf);
        var framesOfOthers = Math.Max(FewestFrames, MostFramesOfOthers / cells.Count);
        var runs = points.Select(LayoutOf).Select((layout, i) => new Frames(model, layout, amounts, i == 0
            ? FramesAllowed(layout, featuredPixels, MostFrames)
            : FramesAllowed(layout, otherPixels / cells.Count, framesOfOthers))).ToList();
        foreach (var block in RecordingReader.Shown(gallery, request, points)) runs[block.Owner].Add(block);
        return [.. cells.Zip(runs).Where(entry => entry.Second.All.Count > 0)];

        SiteLayout LayoutOf(ParameterSet point)
        {
            var geometry = model.GeometryOf(point);
            return layouts.TryGetValue(geometry, out var known) ? known : layouts[geometry] = SiteLayout.Of(geometry);
        }
    }

    private static long PixelsOf(SiteLayout layout) => layout.IsLine ? 128L * layout.Width : layout.Weight;

    private static int FramesAllowed(SiteLayout layout, int pixels, int most) =>
        layout.IsLine ? Math.Clamp(pixels / layout.Width, 1, MostLines) : (int)Math.Clamp(pixels / PixelsOf(layout), 1, most);
}
