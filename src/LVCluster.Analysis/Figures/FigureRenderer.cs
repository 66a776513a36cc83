using System.Text;
using System.Text.RegularExpressions;
using ScottPlot;
using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Draws a <see cref="Figure"/> with ScottPlot, once for all its formats.</summary>
internal sealed partial class FigureRenderer : IDisposable
{
    private const int Width = 720, FullHeight = 510, PngScale = 2, TitleLetters = 84;
    private const int MostLevelLabelLetters = 70, MostMarkedPoints = 64, MostLargeDots = 200, MostBandPoints = 1000;
    private const float TitleSize = 13, LabelSize = 15;

    /// <summary>Around and within the data of a figure that is to scale.</summary>
    private const int LeftMargin = 64, RightMargin = 26, BottomMargin = 50, TopMargin = 70, SquareSide = FullHeight - BottomMargin - TopMargin;

    /// <summary>ScottPlot leaves no room for white space.</summary>
    private const string Blank = "\u200b";

    private readonly Figure figure;
    private readonly Plot plot;
    private readonly SKPicture picture;
    private readonly (int Width, int Height) area;

    /// <summary>Text that ScottPlot cannot set. It leaves room for it, and it is drawn afterwards.</summary>
    private readonly List<Action<SKCanvas, PixelRect>> ownText = [];

    public FigureRenderer(Figure figure)
    {
        EmbeddedFont.Install();
        (this.figure, plot) = (figure, new Plot());
        area = figure.IsSquare ? AreaToScale(figure.Cells!) : default;
        plot.HideGrid();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        AddTitle([.. Wrap(figure.Title), .. Wrap(figure.Caption)]);
        if (figure.Cells is { } cells) AddCells(cells);
        foreach (var trace in figure.Traces) Add(trace);

        plot.Axes.Margins(0.03, 0.05);
        plot.Axes.AutoScale();
        SetUp(plot.Axes.Bottom, figure.X, figure.Cells?.XEdges);
        SetUp(plot.Axes.Left, figure.Y, figure.Cells?.YEdges);
        if (figure.X.Labels is { } labels && labels.Sum(label => label.Length + 2) > MostLevelLabelLetters)
            TiltLabels(plot.Axes.Bottom, labels.Max(label => label.Length));
        var spare = (FigureWidth - LeftMargin - RightMargin - area.Width) / 2f;
        if (figure.IsSquare) plot.Layout.Fixed(new PixelPadding(LeftMargin + spare, RightMargin + spare, BottomMargin, TopMargin));
        plot.Axes.Right.MinimumSize = figure.Cells is { Categories: null } ? 0 : 24;
        picture = Draw();
    }

    private int FigureWidth => figure.IsSquare ? LeftMargin + Math.Max(SquareSide, area.Width) + RightMargin : Width;

    /// <summary>Without the legend.</summary>
    private int Height => figure.IsSquare ? TopMargin + area.Height + BottomMargin : FullHeight;

    private int FigureHeight => (int)picture.CullRect.Height;

    public byte[] Png()
    {
        using var surface = SKSurface.Create(new SKImageInfo(FigureWidth * PngScale, FigureHeight * PngScale, SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale(PngScale);
        surface.Canvas.DrawPicture(picture);
        using var pixels = surface.PeekPixels();
        return Analysis.Png.Encode(pixels);
    }

    public byte[] Svg()
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new SKRect(0, 0, FigureWidth, FigureHeight), stream)) picture.Playback(canvas);

        // Skia numbers its clips throughout the process, so equal figures would differ.
        var clips = new Dictionary<string, string>();
        string Renumbered(Match clip) => clips[clip.Value] = clips.GetValueOrDefault(clip.Value, $"cl_{clips.Count}");
        return Encoding.UTF8.GetBytes(ClipName.Replace(Encoding.UTF8.GetString(stream.ToArray()), Renumbered)
            .Replace("<svg ", $"<svg viewBox=\"0 0 {FigureWidth} {FigureHeight}\" ", StringComparison.Ordinal)
            .Replace($"font-family=\"{EmbeddedFont.Name}", $"font-family=\"{EmbeddedFont.Name}, Verdana, sans-serif", StringComparison.Ordinal));
    }

    public void Dispose()
    {
        plot.Dispose();
        picture.Dispose();
    }

    private static (int Width, int Height) AreaToScale(Cells cells)
    {
        var aspect = (cells.XEdges[^1] - cells.XEdges[0]) / (cells.YEdges[^1] - cells.YEdges[0]);
        var width = Math.Min(Width - LeftMargin - RightMargin, SquareSide * aspect);
        return ((int)Math.Round(width), (int)Math.Round(width / aspect));
    }

    private SKPicture Draw()
    {
        using var legend = new LegendRows(figure, FigureWidth);
        using var recorder = new SKPictureRecorder();
        var canvas = recorder.BeginRecording(new SKRect(0, 0, FigureWidth, Height + legend.Height));
        canvas.Clear(SKColors.White);
        canvas.Save();
        plot.Render(canvas, FigureWidth, Height);
        canvas.RestoreToCount(1);
        legend.Draw(canvas, Height);
        foreach (var draw in ownText) draw(canvas, plot.LastRender.DataRect);
        return recorder.EndRecording();
    }

    private void AddTitle(List<string> lines)
    {
        var isPlain = lines.TrueForAll(Lettering.IsPlain);
        plot.Title(string.Join('\n', isPlain ? lines : lines.Select(_ => Blank)), TitleSize);
        foreach (var (row, line) in isPlain ? [] : lines.Index())
            AddOwn(line, TitleSize, data => new(data.HorizontalCenter, data.Top - 14 - (lines.Count - 1 - row) * 1.17f * TitleSize));
    }

    /// <param name="middle">Of its baseline, given the area of the data.</param>
    private void AddOwn(string text, float size, Func<PixelRect, SKPoint> middle, float degrees = 0) => ownText.Add((canvas, data) =>
    {
        using var lettering = new Lettering(text, size);
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate(middle(data));
        canvas.RotateDegrees(degrees);
        lettering.Draw(canvas, -lettering.Width / 2, 0);
    });

    private IEnumerable<string> Wrap(string text)
    {
        var line = "";
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && line.Length + word.Length >= TitleLetters * FigureWidth / Width)
            {
                yield return line;
                line = "";
            }
            line += line.Length == 0 ? word : $" {word}";
        }
        if (line.Length > 0) yield return line;
    }

    private void SetUp(IAxis axis, Scale scale, double[]? edges)
    {
        if ((edges ?? scale.Range) is { } limits) (axis.Min, axis.Max) = (scale.Project(limits[0]), scale.Project(limits[^1]));
        axis.TickGenerator = Ticks.Of(scale with { Labels = scale.Labels?.Select((label, i) => TickLabel(axis, label, i)).ToList() }, axis.Min, axis.Max);
        Label(axis, scale.Title);
    }

    /// <summary>Only the upright axis can have users' names, as outcomes.</summary>
    private string TickLabel(IAxis axis, string label, int place)
    {
        if (Lettering.IsPlain(label) || axis.Edge != ScottPlot.Edge.Left) return label;
        using var lettering = new Lettering(label, TitleSize);
        var width = lettering.Width;
        if (place >= axis.Min && place <= axis.Max) AddOwn(label, TitleSize, data => new(data.Left - 7 - width / 2, axis.GetPixel(place, data) + 4));
        return Blank + new string('\u00a0', (int)(width / 4)) + Blank;
    }

    private void Label(IAxis axis, string title)
    {
        var isPlain = Lettering.IsPlain(title);
        (axis.Label.Text, axis.Label.FontSize, axis.TickLabelStyle.FontSize, axis.TickLabelStyle.OffsetY) = (isPlain ? title : Blank, LabelSize, 13, 2.5f);
        if (isPlain) return;
        if (axis.Edge == ScottPlot.Edge.Bottom) AddOwn(title, LabelSize, data => new(data.HorizontalCenter, Height - 10));
        else if (axis.Edge == ScottPlot.Edge.Left) AddOwn(title, LabelSize, data => new(17, data.VerticalCenter), degrees: -90);
        else AddOwn(title, LabelSize, data => new(FigureWidth - 17, data.VerticalCenter), degrees: 90);
    }

    private static void TiltLabels(IAxis axis, int letters) =>
        (axis.TickLabelStyle.Rotation, axis.TickLabelStyle.Alignment, axis.MinimumSize) = (-45, Alignment.MiddleRight, 45 + 6 * letters);

    private void AddCells(Cells cells)
    {
        var layer = new CellPlot(cells, figure.X, figure.Y);
        plot.Add.Plottable(layer);
        if (cells.Categories is not null) return;
        var bar = plot.Add.ColorBar(layer);
        (bar.Width, bar.Axis.TickGenerator) = (16, Ticks.OfColourBar(layer.GetRange().Min, layer.GetRange().Max));
        Label(bar.Axis, cells.Title);
    }

    private void Add(Trace trace)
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

    [GeneratedRegex("""(?<=<clipPath id="|url\(#)cl_[0-9a-f]+""")]
    private static partial Regex ClipName { get; }

    private static IEnumerable<System.Range> Pieces(double[] xs, double[] ys)
    {
        for (int start = 0, end = 0; end <= xs.Length; end++)
        {
            if (end < xs.Length && double.IsFinite(xs[end] + ys[end])) continue;
            if (end > start) yield return start..end;
            start = end + 1;
        }
    }
}
