namespace LVCluster.Analysis;

/// <param name="Summary">Plain lines for the terminal.</param>
/// <param name="MainFigure">The phase map, relative to the result folder; null if there is nothing to draw.</param>
internal sealed record Findings(IReadOnlyList<string> Summary, string? MainFigure, Extent Extent);

/// <summary>Makes everything in a result folder that derives from the runs.</summary>
internal static class SweepReport
{
    /// <summary>Loads the font and compiles the drawing code, for a caller with a thread to spare while the sweep runs.</summary>
    public static void WarmUp()
    {
        var figure = new Figure("", "Warm up", "", new Scale("x", IsLog: true), new Scale("y"))
        {
            Cells = new Cells("z", [1, 10], [0, 1], [0]),
            Traces = [new Trace("line", Mark.LineAndDots, Palette.Ink, [1, 10], [0, 1])],
        };
        using var renderer = new FigureRenderer(figure);
        renderer.Svg();
    }

    /// <summary>Works on whatever is stored, while the sweep runs too.</summary>
    public static Findings Write(Sweep sweep, ResultFolder folder)
    {
        using var runs = new RunIndex(folder, sweep.Settings);
        var search = sweep.Threshold is { } request ? new ThresholdSearch(sweep, request, runs) : null;
        var extent = search?.Extent ?? Extent.Of(sweep);
        MeanTables.Write(folder, extent);
        var map = PointsTable.Write(folder, extent, runs);
        if (search is not null) ThresholdsTable.Write(folder, search);

        var figures = new MapFigures(map, search).All().ToList();
        Parallel.ForEach(figures, figure =>
        {
            using var renderer = new FigureRenderer(figure);
            folder.Write($"figures/{figure.Name}.png", stream => stream.Write(renderer.Png()), sync: false);
            folder.Write($"figures/{figure.Name}.svg", stream => stream.Write(renderer.Svg()), sync: false);
        });
        return new Findings(search is null ? [] : [.. ThresholdWords.Describe(search).Lines(20)], figures.Count > 0 ? $"figures/{figures[0].Name}.png" : null, extent);
    }
}
