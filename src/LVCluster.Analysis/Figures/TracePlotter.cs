using ScottPlot;

namespace LVCluster.Analysis;

/// <summary>Puts a figure's traces into a plot.</summary>
internal sealed class TracePlotter(Plot plot, Figure figure)
{
    private const int MostMarkedPoints = 64, MostLargeDots = 200, MostBandPoints = 1000;

    public const float BarWidth = 4.5f, BarOpacity = 0.7f;

    /// <summary>Null for a mark that is no bare symbol.</summary>
    public static MarkerStyle? SymbolOf(Mark mark, Color colour) => mark switch
    {
        Mark.LeftArrows or Mark.RightArrows => new(MarkerShape.FilledCircle, 8, colour) { CustomRenderer = new Arrowhead(mark == Mark.LeftArrows ? -1 : 1) },
        Mark.Crosses => new(MarkerShape.Eks, 6, colour) { LineWidth = 1.8f },
        Mark.Rings => new(MarkerShape.OpenCircle, 6, colour) { LineWidth = 1.5f },
        _ => null,
    };

    public void Add(Trace trace)
    {
        var colour = Color.FromHex(trace.Colour);
        var (xs, ys) = (Array.ConvertAll(trace.X, figure.X.Project), Array.ConvertAll(trace.Y, figure.Y.Project));
        var pieces = Pieces(xs, ys).ToList();
        foreach (var piece in pieces)
        {
            if (trace.Mark == Mark.Area) AddArea(xs[piece], ys[piece], colour.WithAlpha(trace.Colour == Palette.Paper ? 0.45 : 0.2));
            else if (trace is { Low: { } low, High: { } high })
                AddErrors(trace.Mark, xs[piece], ys[piece], low[piece], high[piece], colour);
        }
        foreach (var piece in trace.Mark == Mark.Area ? [] : pieces)
        {
            // An edge keeps a line visible on every colour of a map.
            var (edgeColour, edgeWidth) = trace.Mark == Mark.Dashes ? (Colors.Black, 1.2f) : (Colors.White, 1.6f);
            if (figure.Cells is not null) AddLine(trace.Mark, xs[piece], ys[piece], edgeColour, edgeWidth);
            AddLine(trace.Mark, xs[piece], ys[piece], colour, 0);
        }
    }

    private void AddLine(Mark mark, double[] xs, double[] ys, Color colour, float extraWidth)
    {
        var line = plot.Add.Scatter(xs, ys, colour);
        if (mark == Mark.Triangles)
        {
            (line.LineWidth, line.MarkerSize, line.MarkerShape) = (0, 10, MarkerShape.FilledTriangleDown);
            (line.MarkerStyle.FillColor, line.MarkerStyle.OutlineColor, line.MarkerStyle.OutlineWidth) = (Colors.White, colour, 1);
            return;
        }
        if (SymbolOf(mark, colour) is { } symbol)
        {
            (line.LineWidth, line.MarkerStyle) = (0, symbol);
            return;
        }
        if (mark == Mark.Bar)
        {
            (line.LineWidth, line.LineColor, line.MarkerSize) = (BarWidth, colour.WithAlpha(BarOpacity), 0);
            return;
        }
        line.LineWidth = mark == Mark.Dots ? 0 : (mark == Mark.Dashes ? 2.2f : 1.6f) + extraWidth;
        line.LinePattern = mark == Mark.Dashes ? LinePattern.DenselyDashed : LinePattern.Solid;
        line.MarkerSize = (mark, xs.Length) switch
        {
            (Mark.Dots, > MostLargeDots) => 2 + extraWidth,
            (Mark.Dots, _) => 6 + extraWidth,
            (_, 1) or (Mark.LineAndDots, <= MostMarkedPoints) => 5.5f + extraWidth,
            _ => 0,
        };
    }

    private void AddArea(double[] xs, double[] ys, Color colour)
    {
        var area = plot.Add.Polygon([.. xs.Zip(ys, (x, y) => new Coordinates(x, y))]);
        (area.FillColor, area.LineWidth) = (colour, 0);
    }

    private void AddErrors(Mark mark, double[] xs, double[] ys, double[] low, double[] high, Color colour)
    {
        var (below, above) = (Ends(low), Ends(high));
        if (xs.Length > MostBandPoints)
        {
            // Filling a zigzag that is finer than the pixels takes seconds, and looks like its envelope.
            var stretches = Enumerable.Range(0, xs.Length).Chunk(1 + 2 * xs.Length / MostBandPoints).ToList();
            below = [.. stretches.SelectMany(stretch => Enumerable.Repeat(stretch.Min(i => below[i]), 2))];
            above = [.. stretches.SelectMany(stretch => Enumerable.Repeat(stretch.Max(i => above[i]), 2))];
            xs = [.. stretches.SelectMany(stretch => new[] { xs[stretch[0]], xs[stretch[^1]] })];
        }
        if (mark == Mark.Line || xs.Length > MostMarkedPoints)
        {
            AddArea([.. xs, .. xs.Reverse()], [.. below, .. above.Reverse()], colour.WithAlpha(0.14));
            return;
        }
        double[] upwards = [.. above.Zip(ys, (end, y) => end - y)], downwards = [.. below.Zip(ys, (end, y) => y - end)];
        plot.Add.Plottable(new ScottPlot.Plottables.ErrorBar(xs, ys, null, null, upwards, downwards)
        {
            Color = colour.WithAlpha(0.6),
            CapSize = 2,
        });

        double[] Ends(double[] ends) => [.. ends.Select(figure.Y.Project).Select((end, i) => double.IsNaN(end) ? ys[i] : end)];
    }

    private static IEnumerable<System.Range> Pieces(double[] xs, double[] ys)
    {
        for (int start = 0, end = 0; end <= xs.Length; end++)
        {
            if (end < xs.Length && double.IsFinite(xs[end] + ys[end])) continue;
            if (end > start) yield return start..end;
            start = end + 1;
        }
    }

    /// <summary>ScottPlot's triangles point only up or down.</summary>
    private sealed class Arrowhead(int direction) : IMarker
    {
        public void Render(SkiaSharp.SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
        {
            var (x, y, arm) = (center.X, center.Y, size / 2);
            using var path = new SkiaSharp.SKPath();
            path.AddPoly([new(x, y - arm), new(x + direction * size, y), new(x, y + arm)]);
            Drawing.FillPath(canvas, paint, path, markerStyle.FillStyle, new PixelRect(center, size));
        }
    }
}
