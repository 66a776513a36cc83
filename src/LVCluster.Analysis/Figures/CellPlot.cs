using ScottPlot;
using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Draws <see cref="Cells"/>. ScottPlot's own heat map needs cells of equal size, and a sweep's seldom are.</summary>
internal sealed class CellPlot : IPlottable, IHasColorAxis
{
    // Beyond this an SVG of rectangles grows too large, and the cells go in as one image.
    private const int MostRectangles = 2500, FullImageSide = 1200;

    private readonly Cells cells;
    private readonly double[] xEdges, yEdges;
    private readonly CellColours colours;
    private readonly int shrinkage;

    /// <param name="shrinkage">How many times smaller each side is than in a figure of one plot.</param>
    public CellPlot(Cells cells, Scale x, Scale y, int shrinkage = 1)
    {
        (this.cells, this.shrinkage, colours) = (cells, shrinkage, new CellColours(cells));
        (xEdges, yEdges) = (Array.ConvertAll(cells.XEdges, x.Project), Array.ConvertAll(cells.YEdges, y.Project));
    }

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IColormap Colormap { get; set; } = Palette.Amounts;

    public IEnumerable<LegendItem> LegendItems => [];

    private int Columns => xEdges.Length - 1;

    private int ImageSide => FullImageSide / shrinkage;

    public static void DrawCross(SKCanvas canvas, float x, float y, float arm, SKPaint paint)
    {
        canvas.DrawLine(x - arm, y - arm, x + arm, y + arm, paint);
        canvas.DrawLine(x - arm, y + arm, x + arm, y - arm, paint);
    }

    /// <summary>White with a black edge, to show on every colour: a triangle for what is fading, a small dot for what is mixed.</summary>
    public static void DrawMark(SKCanvas canvas, float x, float y, float arm, bool isTriangle)
    {
        using var path = new SKPath();
        if (isTriangle) path.AddPoly([new(x - arm, y - 0.8f * arm), new(x + arm, y - 0.8f * arm), new(x, y + arm)]);
        else path.AddCircle(x, y, arm / 2);
        using var paint = new SKPaint { IsAntialias = true, Color = SKColors.White };
        canvas.DrawPath(path, paint);
        (paint.Color, paint.IsStroke, paint.StrokeWidth) = (SKColors.Black, true, arm / 5);
        canvas.DrawPath(path, paint);
    }

    public ScottPlot.Range GetRange() => new(colours.Least, colours.Most);

    public AxisLimits GetAxisLimits() => new(xEdges[0], xEdges[^1], yEdges[0], yEdges[^1]);

    public void Render(RenderPack rp)
    {
        var (xs, ys) = (Array.ConvertAll(xEdges, Axes.GetPixelX), Array.ConvertAll(yEdges, Axes.GetPixelY));
        if (cells.Values.Length > MostRectangles / (shrinkage * shrinkage))
        {
            DrawImage(rp.Canvas, new SKRect(xs[0], ys[^1], xs[^1], ys[0]));
            MarkCells(rp.Canvas, xs, ys);
            return;
        }

        // Each cell reaches under its later neighbours, or viewers of the SVG would show seams.
        using var paint = new SKPaint();
        for (var cell = 0; cell < cells.Values.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, Columns);
            paint.Color = colours.Of(cells.Values[cell]);
            rp.Canvas.DrawRect(new SKRect(xs[column], ys[row + 1] - 1, xs[column + 1] + 1, ys[row]), paint);
        }
        (paint.Color, paint.IsAntialias, paint.IsStroke, paint.StrokeWidth) = (new SKColor(150, 150, 150), true, true, 1);
        foreach (var (row, column) in cells.Unfinished.Select(cell => Math.DivRem(cell, Columns)))
        {
            var (x, y) = ((xs[column] + xs[column + 1]) / 2, (ys[row] + ys[row + 1]) / 2);
            DrawCross(rp.Canvas, x, y, Math.Min(4, Math.Min(xs[column + 1] - xs[column], ys[row] - ys[row + 1]) / 3), paint);
        }
        MarkCells(rp.Canvas, xs, ys);
    }

    /// <summary>Cells too small for a mark each share one.</summary>
    private void MarkCells(SKCanvas canvas, float[] xs, float[] ys)
    {
        const float Spacing = 9;
        var isRoomy = xs[^1] - xs[0] > 2 * Spacing * Columns && ys[0] - ys[^1] > 2 * Spacing * (ys.Length - 1);
        var taken = new HashSet<(int, int)>();
        foreach (var (i, cell) in cells.Fading.Concat(cells.Mixed).Index())
        {
            var (row, column) = Math.DivRem(cell, Columns);
            var (x, y) = ((xs[column] + xs[column + 1]) / 2, (ys[row] + ys[row + 1]) / 2);
            if (taken.Add(((int)(x / Spacing), (int)(y / Spacing)))) DrawMark(canvas, x, y, isRoomy ? 5 : 3, isTriangle: i < cells.Fading.Length);
        }
    }

    private int[] CellOfPixel(double[] edges) => [.. Enumerable.Range(0, ImageSide).Select(pixel =>
    {
        var found = Array.BinarySearch(edges, edges[0] + (pixel + 0.5) / ImageSide * (edges[^1] - edges[0]));
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, edges.Length - 2);
    })];

    private void DrawImage(SKCanvas canvas, SKRect place)
    {
        var (columns, rows) = (CellOfPixel(xEdges), CellOfPixel(yEdges));
        var filled = Array.ConvertAll(cells.Values, colours.Of);
        var isUnfinished = new bool[filled.Length];
        foreach (var cell in cells.Unfinished) isUnfinished[cell] = true;

        var pixels = new SKColor[ImageSide * ImageSide];
        for (var y = 0; y < ImageSide; y++)
        {
            for (var x = 0; x < ImageSide; x++)
            {
                var cell = rows[ImageSide - 1 - y] * Columns + columns[x];
                var isHatched = isUnfinished[cell] && ((x + y) % 16 < 2 || (x - y + ImageSide) % 16 < 2);
                pixels[y * ImageSide + x] = isHatched ? SKColors.Gray : filled[cell];
            }
        }
        using var image = Png.ImageOf(pixels, ImageSide, ImageSide);
        canvas.DrawImage(image, place);
    }
}
