namespace LVCluster.Analysis;

/// <param name="Summary">Plain lines for the terminal.</param>
/// <param name="MainFigure">
/// The local slopes, the phase map or else the first figure, relative to the result folder; null if there is nothing to draw.
/// </param>
internal sealed record Findings(IReadOnlyList<string> Summary, string? MainFigure, Extent Extent)
{
    /// <summary>True if a stop came before everything was written; the summary then says what was left out.</summary>
    public bool IsCutShort { get; init; }

    public RunTally Runs { get; init; }
}

/// <summary>Makes everything in a result folder that derives from the runs.</summary>
internal static class SweepReport
{
    /// <summary>From here on a report takes many seconds and much memory.</summary>
    public const int ManyRuns = 200_000;

    private const int SummaryLines = 25;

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

    /// <summary>Works on whatever is stored, while the sweep runs too. Finished or stopped, it leaves no file that is out of date.</summary>
    public static Findings Write(Sweep sweep, ResultFolder folder, CancellationToken stop = default) => Write(sweep, folder, new(), stop);

    /// <param name="memory">The searches so far, which then need not be replayed from their start.</param>
    public static Findings Write(Sweep sweep, ResultFolder folder, SearchMemory memory, CancellationToken stop)
    {
        var (attempt, basis) = (folder.StoppedBy(stop), "");
        try
        {
            var findings = Inventory.Reading(folder, () =>
            {
                (attempt, basis) = (folder.StoppedBy(stop), DerivedFiles.BasisOf(folder, sweep));
                var found = WriteEverything(sweep, attempt, memory);
                SummaryFile.Write(attempt, found);
                return found;
            });
            DerivedFiles.Remove(folder, sweep.Model, attempt.Written);
            DerivedFiles.NoteComplete(folder, basis);
            return findings;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return new Findings([GiveUp(sweep, folder, basis, attempt.Written)], null, Extent.Of(sweep)) { IsCutShort = true };
        }
    }

    /// <returns>What to tell the user.</returns>
    private static string GiveUp(Sweep sweep, ResultFolder folder, string basis, HashSet<string> written)
    {
        if (DerivedFiles.AreComplete(folder, basis))
            return "The analysis was stopped. The tables, figures and report that the folder had are up to date.";

        var tables = written.Where(path => path.EndsWith(".parquet", StringComparison.Ordinal) && path != CurrentRuns.FileName).Order().ToList();
        // Only refinement, or a list of stored runs alone, makes the list depend on what is stored.
        if (sweep.Threshold is not { AddsRuns: true } && sweep.Runs <= CurrentRuns.MostInAdvance) written.Add(CurrentRuns.FileName);
        written.RemoveWhere(path => !path.EndsWith(".parquet", StringComparison.Ordinal));
        DerivedFiles.Remove(folder, sweep.Model, written);
        var leftOut = tables.Count == 0 ? "points.parquet and the other derived tables" : $"any derived table but {string.Join(", ", tables)}";
        return $"The analysis was stopped, so these are left out: the report, the figures, and {leftOut}. "
            + $"The stored runs are safe. To make them: lvcluster report {folder.InCommand()}";
    }

    private static Findings WriteEverything(Sweep sweep, ResultFolder folder, SearchMemory memory)
    {
        ReturnMemory(sweep);
        var means = new MeanTables(folder, sweep.Settings, MeanRows.Of);
        var runs = new RunIndex(folder, sweep.Settings);
        ReturnMemory(sweep);
        var search = sweep.Threshold is { } request ? new ThresholdSearch(sweep, request, runs) : null;
        var extent = search?.Extent ?? Extent.Of(sweep);
        var endless = search is null ? null : EndlessSearch.Of(search, runs, folder, memory);
        var withOtherSizes = endless?.Extent ?? extent;
        var listed = sweep.Runs <= CurrentRuns.MostInAdvance ? withOtherSizes.Points : withOtherSizes.Points.Select(runs.UpToLastStored);
        CurrentRuns.Write(folder, sweep.Settings, listed);
        var numbers = new RecordedNumbers(folder, means);
        var map = PointsTable.Write(folder, extent, runs, numbers);
        ReturnMemory(sweep);

        // Figures are drawn in the background from here on.
        using var files = new FigureFiles(folder);
        List<Section> sections = search is null && sweep.Grid.Count <= PointWords.MostPoints ? [PointWords.Describe(map)] : [];
        var critical = new CriticalTable(sweep);
        if (search is not null)
        {
            ThresholdsTable.Write(folder, search);
            sections.Add(ThresholdWords.Describe(search, map.FadingCount));
            if (endless is null) DensityFit.Run(search, runs, critical, files);
            if (new Drift(search) is { IsEmpty: false } drift)
            {
                drift.Write(folder);
                sections.Add(drift.Section);
                foreach (var figure in drift.Figures) files.Add(figure);
            }
        }
        if (endless is not null)
        {
            foreach (var (line, result) in endless.Results) critical.Add(line, [result]);
            endless.Write(folder);
            foreach (var figure in endless.Figures) files.Add(figure);
        }

        RecordedSpreading.Run(folder, map, runs, critical, files);
        if (!critical.IsEmpty)
        {
            critical.Write(folder);
            sections.Add(critical.Section with { Remarks = endless is null ? [] : [endless.Remark] });
        }

        if (search is not null || !critical.IsEmpty) sections.AddRange(Compare(sweep, folder, critical.Lines!, (search?.Results ?? []).Concat(critical.Results), files));
        if (sweep.Replicas > 1)
        {
            foreach (var figure in LifetimeFigures.Of(map, runs)) files.Add(figure);
            LifetimeTables.Write(folder, extent, runs);
        }
        means.Write(extent);

        // The mean-field boundary can take seconds, so the other tables do not wait for it.
        var maps = new MapFigures(map, search, endless, folder.Stop);
        var ofMeanField = MeanFieldTable.Write(folder, sweep, maps.Boundaries);
        foreach (var (order, figure) in map.StoredRuns > 0 ? maps.All().Index() : []) files.Add(figure, isInReport: false, leads: order == 0 && !files.IsLed);
        foreach (var figure in map.StoredRuns > 0 ? maps.Scatters() : []) files.Add(figure, leads: !files.IsLed);
        foreach (var figure in map.StoredRuns > 0 ? maps.AcrossSlices().Concat(maps.BySize()) : []) files.Add(figure);
        var gallery = new Gallery(folder, map, means, files);
        files.Finish();
        List<string> warnings = [.. search is null ? map.FadingCount.Remarks() : [], .. means.Remarks, .. numbers.Remarks, .. ofMeanField, .. gallery.Remarks];
        var methods = Methods.Of(folder, withOtherSizes, runs);
        folder.Write(DerivedFiles.Report, new ReportPage(maps, gallery, endless, sections, warnings) { Methods = methods }.Write, sync: false);

        var rowsEach = RowsEach(sections);
        return new Findings([.. sections.SelectMany(section => section.Lines(rowsEach)), .. warnings], files.Main, withOtherSizes) { Runs = methods.Runs };
    }

    /// <summary>The most that a section may show. A short one leaves its share to the others.</summary>
    private static int RowsEach(List<Section> sections)
    {
        const int Least = 4;
        var room = SummaryLines - sections.Sum(section => 3 + section.Remarks.Count);
        var lengths = sections.ConvertAll(section => section.Rows.Take(SummaryLines).Count());
        return Enumerable.Range(Least, SummaryLines).LastOrDefault(most => lengths.Sum(length => Math.Min(length, most)) <= room, Least);
    }

    /// <summary>Writes what takes the thresholds of all methods alike.</summary>
    private static IEnumerable<Section> Compare(Sweep sweep, ResultFolder folder, GridLines lines, IEnumerable<(int Line, CriticalResult Result)> results, FigureFiles files)
    {
        var thresholds = results.Where(entry => entry.Result.Quantity == CriticalResult.CriticalValue);
        EstimatesTable.Write(folder, sweep.Model, lines, thresholds);
        if (new Comparisons(sweep, lines, thresholds) is not { IsEmpty: false } comparisons) return [];

        comparisons.Write(folder);
        foreach (var figure in comparisons.Figures) files.Add(figure);
        return comparisons.Section is { } section ? [section] : [];
    }

    /// <summary>Each stage of a large sweep leaves big arrays behind, which would otherwise add to the peak of the next.</summary>
    private static void ReturnMemory(Sweep sweep)
    {
        if (sweep.Runs >= ManyRuns) GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
