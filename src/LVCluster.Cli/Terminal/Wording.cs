using System.Globalization;
using LVCluster.Analysis;
using LVCluster.Cluster;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cli;

/// <summary>The sentences about a sweep that several commands print.</summary>
internal static class Wording
{
    private const int FailuresShown = 10;

    public static string Size(Sweep sweep) =>
        $"{sweep.Model.Name}: {Quantities.Count(sweep.Grid.Count, "point")} × "
            + $"{Quantities.Count(sweep.Replicas, "replica")} = {Quantities.Count(sweep.Runs, "run")}";

    public static string Rate(double perSecond) => perSecond.ToString(perSecond >= 100 ? "N0" : "G3", CultureInfo.InvariantCulture);

    public static string Progress(SweepStatus status) => $"{Math.Floor(100 * status.Progress)}%, {Counts(status)}";

    public static string Counts(SweepStatus status) =>
        $"{status.DoneRuns:N0} of {Quantities.Count(status.TotalRuns, "run")} stored"
        + (status.FailedRuns > 0 ? $", {status.FailedRuns:N0} failed" : "")
        + (status is { State: not SweepState.Done, Search: { } search } ? $"; {search.Text}" : "")
        + (status is { State: SweepState.Running, SecondsLeft: { } left } ? $", {Rate(status.RunsPerSecond)} runs/s, {Quantities.Time(left)} left" : "");

    public static string Ending(SweepStatus status, TimeSpan elapsed)
    {
        var work = $"{Quantities.Count(status.NewRuns, "new run")} in {Quantities.Time(elapsed.TotalSeconds)}";
        return status.State switch
        {
            SweepState.Done when status.NewRuns == 0 => $"Nothing to run: {Counts(status)} already.",
            SweepState.Done => $"Done: {work}; {Counts(status)}.",
            SweepState.Failed => $"Ended with failures: {work}; {Counts(status)}. The same command tries the failed runs again.",
            _ => $"Stopped: {work}; {Counts(status)}, {Math.Floor(100 * status.Progress)}% done counting checkpoints. The same command goes on from here.",
        };
    }

    public static IEnumerable<string> Remarks(SweepStatus status)
    {
        if (status.OtherRuns > 0) yield return $"The folder also keeps {Quantities.Count(status.OtherRuns, "run")} of earlier sweeps, which `export --all` adds.";
        if (status.LostWorkers > 0) yield return $"{Quantities.Count(status.LostWorkers, "worker")} went silent, and others took over.";
        foreach (var failure in status.Failures.Take(FailuresShown)) yield return $"Failed: {failure.Parameters}, replica {failure.Replica}: {failure.Error}";
        if (status.FailedRuns > FailuresShown)
            yield return $"… and {status.FailedRuns - FailuresShown:N0} more. `lvcluster status --json` lists the first hundred.";
    }

    public static void PrintFindings(Findings findings, ResultFolder folder)
    {
        if (findings.Summary.Count > 0) Console.WriteLine();
        foreach (var line in findings.Summary) Console.WriteLine(line);

        List<(string? Path, string What)> files =
        [
            ($"{ResultFolder.RunsTable}/", "A row for each run, as Parquet"),
            .. findings.Extent.Sweep.Settings.Recordings.SelectMany(request => PathsOf(request).Select(path => ((string?)path, request.Recording.Summary))),
            ("points.parquet", "A row for each point"),
            ("thresholds.parquet", "A row for each crossing"),
            ("critical.parquet", "Critical points and exponents"),
            ("differences.parquet", "How the thresholds of two lines differ"),
            (findings.MainFigure, "The main figure"),
            ("report.html", "Everything, for a browser"),
        ];
        Console.WriteLine();
        TextTable.Print([.. files.Where(file => file.Path is not null && Path.Exists(folder[file.Path]))
            .Select(file => new[] { $"{folder.Name}/{file.Path}", file.What })]);
    }

    private static IEnumerable<string> PathsOf(RecordingRequest request) =>
        request.MeanOnly ? MeanTables.NamesOf(request.Recording).Select(table => $"{table}.parquet") : [$"{request.Recording.Name}/"];
}
