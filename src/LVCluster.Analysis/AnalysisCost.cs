using System.Diagnostics;

namespace LVCluster.Analysis;

/// <summary>Roughly how long the tables, figures and report of a finished sweep take. The constants are fits to two Xeon cores.</summary>
internal static class AnalysisCost
{
    private const double Fixed = 1, PerRun = 1.1e-5, PerPoint = 3e-5, PerRecording = 0.7, PerRecordedRow = 2e-7;

    /// <summary>For a recording whose rows are read once more, for the numbers of its runs.</summary>
    private const double PerRowWithNumbers = 2.5e-7, PerSumWithNumbers = 1.5e-6;

    private const int Samples = 16;

    public static double SecondsOf(Sweep sweep)
    {
        var sample = sweep.Grid.Sample(Samples).ToList();
        var recordings = sweep.Settings.Recordings.Sum(request => PerRecording + PerRowOf(sweep.Model, request)
            * (request.MeanOnly ? sweep.Grid.Count : sweep.Runs)
            * sample.Average(point => (double)request.Recording.Rows(new Run(sweep.Settings, point, 0), request)));
        return Fixed + PerRun * sweep.Runs + PerPoint * sweep.Grid.Count + recordings + OfMeanField(sweep, sample);
    }

    private static double PerRowOf(Model model, RecordingRequest request) =>
        PerRecordedRow + (request.Recording.Numbers(model).Count == 0 ? 0 : request.MeanOnly ? PerSumWithNumbers : PerRowWithNumbers);

    /// <summary>A growth rate takes from a microsecond to a second, so some are timed.</summary>
    private static double OfMeanField(Sweep sweep, List<ParameterSet> sample)
    {
        var axes = sweep.Grid.Axes.Select(axis => axis.Count).Where(count => count > 1).ToList();
        var theory = new MeanFieldRoots(sweep, sample[0], CancellationToken.None);
        if (axes.Count == 0 || !theory.HasTheory) return 0;

        var (watch, timed) = (Stopwatch.StartNew(), 0);
        while (timed < sample.Count && watch.Elapsed.TotalSeconds < 1) theory.GrowthAt(sample[timed++]);
        var maps = axes.Skip(2).Aggregate(1, (product, count) => product * count);
        var side = MeanFieldBoundary.SamplesFor(sweep.Model, maps) + 2;

        // Each line of a mesh has about one root, which takes about ten growth rates.
        var growthRates = axes.Count == 1 ? side + 10 : (maps > Boundaries.MostMeanFieldMaps ? 1 : maps) * side * (side + 10.0);
        return watch.Elapsed.TotalSeconds / timed * growthRates / Environment.ProcessorCount;
    }
}
