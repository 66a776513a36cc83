namespace LVCluster.Analysis;

/// <param name="Summary">Plain lines for the terminal.</param>
/// <param name="MainFigure">The local slopes, the phase map or else the first figure, relative to the result folder; null if there is nothing to draw.</param>
internal sealed record Findings(IReadOnlyList<string> Summary, string? MainFigure, Extent Extent);

/// <summary>Makes everything in a result folder that derives from the runs.</summary>
internal static class SweepReport
{
    private const int SummaryLines = 25, ManyRuns = 200_000;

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
        ReturnMemory(sweep);
        using var runs = new RunIndex(folder, sweep.Settings);
        ReturnMemory(sweep);
        var search = sweep.Threshold is { } request ? new ThresholdSearch(sweep, request, runs) : null;
        var extent = search?.Extent ?? Extent.Of(sweep);
        var map = PointsTable.Write(folder, extent, runs);
        ReturnMemory(sweep);

        // Figures are drawn in the background from here on.
        var (files, maps) = (new FigureFiles(folder), new MapFigures(map, search));
        if (map.StoredRuns > 0)
            foreach (var figure in maps.All()) files.Add(figure, isInReport: false);

        List<string> tables = [PointsTable.Name];
        List<Section> sections = search is null && sweep.Grid.Count <= PointWords.MostPoints ? [PointWords.Describe(map)] : [];
        var critical = new CriticalTable(sweep);
        if (search is not null)
        {
            ThresholdsTable.Write(folder, search);
            sections.Add(ThresholdWords.Describe(search));
            DensityFit.Run(search, runs, critical, files);
            if (new Drift(search) is { IsEmpty: false } drift)
            {
                drift.Write(folder);
                sections.Add(drift.Section);
                foreach (var figure in drift.Figures) files.Add(figure);
            }
        }
        SpreadingSearch.Run(folder, map, critical, files);
        if (!critical.IsEmpty)
        {
            critical.Write(folder);
            sections.Add(critical.Section);
        }
        if (sweep.Replicas > 1)
        {
            foreach (var figure in LifetimeFigures.Of(map, runs)) files.Add(figure);
            LifetimeTables.Write(folder, extent, runs);
            tables.AddRange(LifetimeTables.Summaries, LifetimeTables.Curves);
        }
        MeanTables.Write(folder, extent);
        var gallery = new Gallery(folder, map, files);

        folder.Write(ReportPage.FileName, new ReportPage(maps, gallery, sections).Write, sync: false);
        files.Finish();
        foreach (var stale in AnalysisSchemas.Of(sweep.Model).Select(schema => schema.Table).Except([.. tables, .. sections.Select(section => section.Table)]))
            File.Delete(folder[$"{stale}.parquet"]);

        var rowsEach = Math.Max(4, (SummaryLines - sections.Sum(section => 3 + section.Remarks.Count)) / Math.Max(1, sections.Count));
        return new Findings([.. sections.SelectMany(section => section.Lines(rowsEach))], files.Main, extent);
    }

    /// <summary>Each stage of a large sweep leaves big arrays behind, which would otherwise add to the peak of the next.</summary>
    private static void ReturnMemory(Sweep sweep)
    {
        if (sweep.Runs >= ManyRuns) GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
