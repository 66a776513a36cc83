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
        foreach (var entry in EntriesOf(figure))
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

    private static IEnumerable<Entry> EntriesOf(Figure figure)
    {
        if (figure.Cells is { Categories: { } categories } cells)
        {
            foreach (var category in cells.Values.Where(float.IsFinite).Distinct().Order().Select(value => categories[(int)value]))
                yield return new Entry(category.Name, Mark.Area, SKColor.Parse(category.Colour));
        }
        bool HasPlace(double x, double y) => double.IsFinite(figure.X.Project(x) + figure.Y.Project(y));
        foreach (var trace in figure.Traces.Where(trace => trace.Name.Length > 0 && trace.X.Zip(trace.Y, HasPlace).Contains(true)))
            yield return new Entry(trace.Name, trace.Mark, ColourOf(trace));
        if (figure.Cells is { Fading.Length: > 0 }) yield return new Entry(Cells.FadingName, Mark.Triangles, SKColors.Black);
        if (figure.Cells is { Mixed.Length: > 0 }) yield return new Entry(Cells.MixedName, Mark.Triangles, SKColors.Black);
        if (figure.Cells is { Unfinished.Length: > 0 }) yield return new Entry("unfinished", null, SKColors.Gray);
    }

    private static SKColor ColourOf(Trace trace) => trace.Mark != Mark.Area ? SKColor.Parse(trace.Colour)
        : trace.Colour == Palette.Paper ? SKColor.Parse(Palette.Missing) : SKColor.Parse(trace.Colour).WithAlpha(51);

    private static void DrawSymbol(SKCanvas canvas, Entry entry, float x, float y)
    {
        using var paint = new SKPaint { IsAntialias = true, Color = entry.Colour, StrokeWidth = 2 };
        var middle = x + SymbolWidth / 2;
        if (entry.Mark is Mark.Dots or Mark.LineAndDots) canvas.DrawCircle(middle, y, 3, paint);
        if (entry.Mark is Mark.Area) canvas.DrawRect(x, y - 5, SymbolWidth, 10, paint);
        if (entry.Mark is Mark.Triangles) CellPlot.DrawMark(canvas, middle, y, 5, isTriangle: entry.Name == Cells.FadingName);

        paint.IsStroke = true;
        if (entry.Mark is Mark.Line or Mark.LineAndDots) canvas.DrawLine(x, y, x + SymbolWidth, y, paint);
        for (var dash = 0; entry.Mark is Mark.Dashes && dash < 2; dash++) canvas.DrawLine(x + 13 * dash, y, x + 13 * dash + 9, y, paint);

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
