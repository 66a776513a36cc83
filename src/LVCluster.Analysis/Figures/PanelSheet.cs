using ScottPlot;
using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Draws a <see cref="Figure"/> of small plots, which share their axes, their colour bar and their legend.</summary>
internal sealed class PanelSheet
{
    private const int LineHeight = 16, Gap = 12, BottomMargin = 52, ColourBarRoom = 110, LeastWidth = 720, MostBarHeight = 360;

    /// <summary>Keeps the last number of an axis apart from the first of the next.</summary>
    private const int ColumnGap = 28;

    /// <summary>The panels of a row share this width, as far as the limits on one allow.</summary>
    private const int RowWidth = 800, LeastPanelWidth = 190, MostPanelWidth = 620;

    /// <summary>Around the data of a plot, for the numbers of its axes.</summary>
    private const int Padding = 200;

    private const float TickSize = 12, LetterWidth = 7.5f, Aspect = 0.75f;

    /// <summary>The letters of a number on an axis, such as 0.005.</summary>
    private const int NumberLetters = 5;

    private readonly Figure figure;
    private readonly PanelGrid grid;
    private readonly List<string> title;

    /// <summary>Of all the panels' data together.</summary>
    private readonly SKRect area;
    private readonly SKSize panel;
    private readonly int width, rowGap;

    /// <summary>Those that give the colour bar its ends; null if there is none.</summary>
    private readonly Cells? amounts;

    public PanelSheet(Figure figure, PanelGrid grid)
    {
        (this.figure, this.grid) = (figure, grid);
        amounts = grid.Plots.Select(plot => plot.Cells).FirstOrDefault(cells => cells is { Categories: null } && cells.Values.Any(float.IsFinite));
        var panelWidth = Math.Clamp(RowWidth / grid.Columns, LeastPanelWidth, MostPanelWidth);
        panel = new(panelWidth, (int)(Aspect * panelWidth));
        rowGap = Gap + (grid.Plots.Skip(grid.Columns).Any(plot => plot.Title.Length > 0) ? LineHeight : 0) + (grid.HasOwnX ? 3 * LineHeight : 0);

        var (left, right) = (2 * LineHeight + (int)LabelWidth(figure.Y), RowLabelRoom + (amounts is null ? Gap : ColourBarRoom));
        var (across, rows) = (grid.Columns * (panelWidth + ColumnGap) - ColumnGap, (grid.Plots.Count + grid.Columns - 1) / grid.Columns);
        width = Math.Max(LeastWidth, left + across + right);
        title = figure.TitleLines(width);
        var top = (title.Count + 2) * LineHeight + (grid.Plots[0].Title.Length > 0 ? Gap : 0);
        area = SKRect.Create((width + left - across - right) / 2, top, across, rows * (panel.Height + rowGap) - rowGap);
    }

    private int RowLabelRoom => Gap + LineHeight * grid.RowLabels.Select(lines => lines.Length).DefaultIfEmpty().Max();

    public SKPicture Draw()
    {
        using var legend = new LegendRows(figure, width);
        using var recorder = new SKPictureRecorder();
        var canvas = recorder.BeginRecording(new SKRect(0, 0, width, area.Bottom + BottomMargin + legend.Height));
        canvas.Clear(SKColors.White);
        foreach (var (row, line) in title.Index()) Lettering.DrawCentred(canvas, line, SinglePlot.TitleSize, new(width / 2f, (row + 1.5f) * LineHeight));
        for (var index = 0; index < grid.Plots.Count; index++) DrawPanel(canvas, index);
        foreach (var (row, lines) in grid.RowLabels.Index())
        {
            var middle = PlaceOf(row * grid.Columns).MidY;
            foreach (var (order, line) in lines.Reverse().Index()) DrawFitted(canvas, line, panel.Height, new(area.Right + 7 + order * LineHeight, middle), 90);
        }
        Lettering.DrawCentred(canvas, figure.X.Title, SinglePlot.LabelSize, new(area.MidX, area.Bottom + BottomMargin - 10));
        Lettering.DrawCentred(canvas, figure.Y.Title, SinglePlot.LabelSize, new(area.Left - LabelWidth(figure.Y) - Gap, area.MidY), -90);
        if (amounts is not null) DrawColourBar(canvas, amounts);
        legend.Draw(canvas, area.Bottom + BottomMargin);
        return recorder.EndRecording();
    }

    private static float LabelWidth(Scale scale) => LetterWidth * (1 + (scale.Labels?.Max(label => label.Length) ?? NumberLetters));

    /// <summary>A long name is set smaller, so that it keeps clear of the next panel's.</summary>
    private static void DrawFitted(SKCanvas canvas, string text, float room, SKPoint middle, float degrees = 0)
    {
        using var natural = new Lettering(text, SinglePlot.TitleSize);
        Lettering.DrawCentred(canvas, text, SinglePlot.TitleSize * Math.Min(1, room / natural.Width), middle, degrees);
    }

    /// <param name="labelShare">How much of the axis' length one label needs.</param>
    private static void SetUp(IAxis axis, Scale scale, double[]? edges, float labelShare, bool isLabelled)
    {
        var limits = edges ?? scale.Range!;
        (axis.Min, axis.Max) = (scale.Project(limits[0]), scale.Project(limits[^1]));
        axis.TickGenerator = Ticks.Of(scale, axis.Min, axis.Max, labelShare * (axis.Max - axis.Min));
        (axis.TickLabelStyle.FontSize, axis.TickLabelStyle.OffsetY, axis.TickLabelStyle.IsVisible) = (TickSize, 2.5f, isLabelled);
    }

    /// <summary>ScottPlot resets the canvas that it draws on, so it gets one of its own.</summary>
    private static void Place(SKCanvas canvas, Plot plot, SKRect data)
    {
        plot.HideGrid();
        (plot.RenderManager.ClearCanvasBeforeEachRender, plot.FigureBackground.Color) = (false, Colors.Transparent);
        plot.Layout.Fixed(new PixelPadding(Padding));
        var (width, height) = ((int)data.Width + 2 * Padding, (int)data.Height + 2 * Padding);
        using var recorder = new SKPictureRecorder();
        plot.Render(recorder.BeginRecording(new SKRect(0, 0, width, height)), width, height);
        using var picture = recorder.EndRecording();
        canvas.DrawPicture(picture, data.Left - Padding, data.Top - Padding);
    }

    private SKRect PlaceOf(int index)
    {
        var (row, column) = Math.DivRem(index, grid.Columns);
        return SKRect.Create(new SKPoint(area.Left + column * (panel.Width + ColumnGap), area.Top + row * (panel.Height + rowGap)), panel);
    }

    private void DrawPanel(SKCanvas canvas, int index)
    {
        var (shown, place) = (grid.Plots[index], PlaceOf(index));
        using var plot = new Plot();
        if (shown.Cells is { } cells) plot.Add.Plottable(new CellPlot(cells, figure.X, figure.Y, shrinkage: MostPanelWidth / (int)panel.Width));
        var traces = new TracePlotter(plot, shown);
        foreach (var trace in shown.Traces) traces.Add(trace);
        var x = grid.HasOwnX ? shown.X : figure.X;
        SetUp(plot.Axes.Bottom, x, shown.Cells?.XEdges, LabelWidth(x) / panel.Width, isLabelled: grid.HasOwnX || index + grid.Columns >= grid.Plots.Count);
        SetUp(plot.Axes.Left, figure.Y, shown.Cells?.YEdges, LineHeight / panel.Height, isLabelled: index % grid.Columns == 0);
        Place(canvas, plot, place);
        if (grid.HasOwnX) DrawFitted(canvas, x.Title, panel.Width, new(place.MidX, place.Bottom + 2.5f * LineHeight));
        if (shown.Title.Length > 0) DrawFitted(canvas, shown.Title, panel.Width, new(place.MidX, place.Top - 6));
    }

    private void DrawColourBar(SKCanvas canvas, Cells cells)
    {
        using var plot = new Plot();
        var scale = new CellPlot(cells, figure.X, figure.Y);
        var bar = plot.Add.ColorBar(scale);
        (bar.Width, bar.Axis.TickGenerator, bar.Axis.TickLabelStyle.FontSize) = (16, Ticks.OfColourBar(scale.GetRange().Min, scale.GetRange().Max), TickSize);
        foreach (var axis in plot.Axes.GetAxes()) axis.IsVisible = false;
        var (left, height) = (area.Right + RowLabelRoom, Math.Min(MostBarHeight, area.Height));
        Place(canvas, plot, SKRect.Create(left, area.MidY - height / 2, 1, height));
        DrawFitted(canvas, cells.Title, area.Height + BottomMargin, new(left + ColourBarRoom - Gap - LineHeight / 2, area.MidY), 90);
    }
}
