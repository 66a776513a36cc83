using ScottPlot;
using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Draws a <see cref="Figure"/> of one plot with ScottPlot.</summary>
internal sealed class SinglePlot
{
    public const float TitleSize = 13, LabelSize = 15;

    private const int Width = 720, FullHeight = 510, MostLevelLabelLetters = 70;
    private const float LineSpacing = 1.17f;

    /// <summary>Around and within the data of a figure that is to scale.</summary>
    private const int LeftMargin = 64, BareRightMargin = 26, ColourBarRoom = 84, BottomMargin = 50, LeastTopMargin = 70;
    private const int SquareSide = FullHeight - BottomMargin - LeastTopMargin;

    /// <summary>ScottPlot leaves no room for white space.</summary>
    private const string Blank = "\u200b";

    private readonly Figure figure;
    private readonly Plot plot;
    private readonly (int Width, int Height) area;

    /// <summary>Text that ScottPlot cannot set. It leaves room for it, and it is drawn afterwards.</summary>
    private readonly List<Action<SKCanvas, PixelRect>> ownText = [];

    private SinglePlot(Figure figure, Plot plot)
    {
        (this.figure, this.plot) = (figure, plot);
        area = figure.IsSquare ? AreaToScale(figure.Cells!) : default;
        plot.HideGrid();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        AddTitle(figure.TitleLines(FigureWidth));
        if (figure.Cells is { } cells) AddCells(cells);
        var traces = new TracePlotter(plot, figure);
        foreach (var trace in figure.Traces) traces.Add(trace);

        plot.Axes.Margins(0.03, 0.05);
        plot.Axes.AutoScale();
        SetUp(plot.Axes.Bottom, figure.X, figure.Cells?.XEdges);
        SetUp(plot.Axes.Left, figure.Y, figure.Cells?.YEdges);
        if (figure.X.Labels is { } labels && labels.Sum(label => label.Length + 2) > MostLevelLabelLetters)
            TiltLabels(plot.Axes.Bottom, labels.Max(label => label.Length));
        var spare = (FigureWidth - LeftMargin - RightMargin - area.Width) / 2f;
        if (figure.IsSquare) plot.Layout.Fixed(new PixelPadding(LeftMargin + spare, RightMargin + spare, BottomMargin, TopMargin));
        plot.Axes.Right.MinimumSize = figure.Cells is { Categories: null } ? 0 : 24;
    }

    private int TopMargin => Math.Max(LeastTopMargin, (int)((figure.TitleLines(FigureWidth).Count + 1.3f) * LineSpacing * TitleSize));

    private int RightMargin => BareRightMargin + (figure.Cells is { Categories: null } ? ColourBarRoom : 0);

    private int FigureWidth => figure.IsSquare ? LeftMargin + Math.Max(SquareSide, area.Width) + RightMargin : Width;

    /// <summary>Without the legend.</summary>
    private int Height => figure.IsSquare ? TopMargin + area.Height + BottomMargin : FullHeight;

    public static SKPicture Draw(Figure figure)
    {
        using var plot = new Plot();
        return new SinglePlot(figure, plot).Draw();
    }

    private static (int Width, int Height) AreaToScale(Cells cells)
    {
        var aspect = (cells.XEdges[^1] - cells.XEdges[0]) / (cells.YEdges[^1] - cells.YEdges[0]);
        var width = Math.Min(Width - LeftMargin - BareRightMargin, SquareSide * aspect);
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
            AddOwn(line, TitleSize, data => new(data.HorizontalCenter, data.Top - 14 - (lines.Count - 1 - row) * LineSpacing * TitleSize));
    }

    /// <param name="middle">Of its baseline, given the area of the data.</param>
    private void AddOwn(string text, float size, Func<PixelRect, SKPoint> middle, float degrees = 0) =>
        ownText.Add((canvas, data) => Lettering.DrawCentred(canvas, text, size, middle(data), degrees));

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
}
