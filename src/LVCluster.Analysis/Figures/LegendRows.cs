using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>A figure's legend, in as many centred rows as it needs. ScottPlot's own loses the rows after the first.</summary>
internal sealed class LegendRows : IDisposable
{
    private const float RowHeight = 19, SymbolWidth = 22, TextOffset = 28, Gap = 16;

    private readonly List<List<Entry>> rows = [];
    private readonly float width;

    public LegendRows(Figure figure, float width)
    {
        this.width = width;
        var items = figure.Panels is { } panels
            ? figure.Traces.Select(ItemOf).Concat(ItemsOf(panels.Plots).Distinct())
            : ItemsOf([figure]);
        foreach (var entry in items.Select(item => new Entry(item.Name, item.Mark, item.Colour)))
        {
            if (rows.Count == 0 || WidthOf([.. rows[^1], entry]) > width - Gap) rows.Add([]);
            rows[^1].Add(entry);
        }
    }

    public int Height => rows.Count == 0 ? 0 : (int)(rows.Count * RowHeight) + 6;

    public void Draw(SKCanvas canvas, float top)
    {
        foreach (var (index, row) in rows.Index())
        {
            var (x, y) = ((width - WidthOf(row)) / 2, top + (index + 0.5f) * RowHeight);
            foreach (var entry in row)
            {
                DrawSymbol(canvas, entry, x, y);
                entry.Text.Draw(canvas, x + TextOffset, y + 4);
                x += WidthOf([entry]) + Gap;
            }
        }
    }

    public void Dispose()
    {
        foreach (var entry in rows.SelectMany(row => row)) entry.Text.Dispose();
    }

    private static IEnumerable<(string Name, Mark? Mark, SKColor Colour)> ItemsOf(IReadOnlyList<Figure> plots)
    {
        var maps = plots.Select(plot => plot.Cells).OfType<Cells>().ToList();
        var values = maps.SelectMany(cells => cells.Values).Where(value => maps[0].Categories is not null || float.IsInfinity(value));
        foreach (var category in values.Distinct().Order().Select(value => CellColours.CategoryOf(maps[0], value)).OfType<Category>())
            yield return (category.Name, Mark.Area, SKColor.Parse(category.Colour));
        bool HasPlace(double x, double y) => double.IsFinite(plots[0].X.Project(x) + plots[0].Y.Project(y));
        foreach (var trace in plots.SelectMany(plot => plot.Traces).Where(trace => trace.Name.Length > 0 && trace.X.Zip(trace.Y, HasPlace).Contains(true)))
            yield return ItemOf(trace);
        if (maps.Exists(cells => cells.Fading.Length > 0)) yield return (Cells.FadingName, Mark.Triangles, SKColors.Black);
        if (maps.Exists(cells => cells.Mixed.Length > 0)) yield return (Cells.MixedName, Mark.Triangles, SKColors.Black);
        if (maps.Exists(cells => cells.Unfinished.Length > 0)) yield return ("unfinished", null, SKColors.Gray);
    }

    private static (string Name, Mark? Mark, SKColor Colour) ItemOf(Trace trace) => (trace.Name, trace.Mark, ColourOf(trace));

    private static SKColor ColourOf(Trace trace) => trace.Mark != Mark.Area ? SKColor.Parse(trace.Colour)
        : trace.Colour == Palette.Paper ? SKColor.Parse(Palette.Missing) : SKColor.Parse(trace.Colour).WithAlpha(51);

    private static void DrawSymbol(SKCanvas canvas, Entry entry, float x, float y)
    {
        using var paint = new SKPaint { IsAntialias = true, Color = entry.Colour, StrokeWidth = 2 };
        var middle = x + SymbolWidth / 2;
        if (entry.Mark is Mark.Dots or Mark.LineAndDots) canvas.DrawCircle(middle, y, 3, paint);
        if (entry.Mark is Mark.Area) canvas.DrawRect(x, y - 5, SymbolWidth, 10, paint);
        if (entry.Mark is Mark.Triangles) CellPlot.DrawMark(canvas, middle, y, 5, isTriangle: entry.Name == Cells.FadingName);
        if (entry.Mark is { } mark && TracePlotter.SymbolOf(mark, ScottPlot.Color.FromSKColor(entry.Colour)) is { } symbol)
        {
            using var brush = ScottPlot.Paint.NewDisposablePaint();
            symbol.Render(canvas, new(middle, y), brush);
        }

        paint.IsStroke = true;
        if (entry.Mark is Mark.Line or Mark.LineAndDots) canvas.DrawLine(x, y, x + SymbolWidth, y, paint);
        for (var dash = 0; entry.Mark is Mark.Dashes && dash < 2; dash++) canvas.DrawLine(x + 13 * dash, y, x + 13 * dash + 9, y, paint);

        (paint.Color, paint.StrokeWidth) = (entry.Colour.WithAlpha((byte)(byte.MaxValue * TracePlotter.BarOpacity)), TracePlotter.BarWidth);
        if (entry.Mark is Mark.Bar) canvas.DrawLine(x, y, x + SymbolWidth, y, paint);

        (paint.Color, paint.StrokeWidth) = (SKColors.Gray, entry.Mark is null ? 1 : 0.5f);
        if (entry.Mark is Mark.Area) canvas.DrawRect(x, y - 5, SymbolWidth, 10, paint);
        if (entry.Mark is null) CellPlot.DrawCross(canvas, middle, y, 4, paint);
    }

    private static float WidthOf(List<Entry> row) => row.Sum(entry => TextOffset + entry.Text.Width + Gap) - Gap;

    /// <param name="Mark">Null for the cross on unfinished cells.</param>
    private sealed record Entry(string Name, Mark? Mark, SKColor Colour)
    {
        public Lettering Text { get; } = new(Name, 12);
    }
}
