namespace LVCluster.Analysis.Tests;

/// <summary>What the figures of a sweep are made from, without the rest of its report.</summary>
internal static class Drawn
{
    /// <summary>Of the runs that are stored.</summary>
    public static MapFigures Maps(TestFolder test, Sweep sweep)
    {
        var runs = new RunIndex(test.Folder, sweep.Settings);
        var search = sweep.Threshold is { } request ? new ThresholdSearch(sweep, request, runs) : null;
        return new MapFigures(test.WritePoints(sweep).Map, search, null, CancellationToken.None);
    }

    /// <summary>Runs the sweep, and draws its featured point.</summary>
    public static Details Recordings(TestFolder test, Sweep sweep)
    {
        var map = test.RunToPoints(sweep).Map;
        var means = new MeanTables(test.Folder, sweep.Settings, MeanRows.Of);
        means.Write(Extent.Of(sweep));
        using var files = new FigureFiles(test.Folder);
        var gallery = new Gallery(test.Folder, map, means, files);
        files.Finish();
        return gallery.DetailsOf(gallery.Featured);
    }
}
