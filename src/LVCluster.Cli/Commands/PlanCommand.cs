using System.CommandLine;
using System.Globalization;
using LVCluster.Analysis;
using LVCluster.Cluster;
using LVCluster.Results;
using LVCluster.Runner;
using LVCluster.Sweeps;
using static LVCluster.Cli.SharedOptions;

namespace LVCluster.Cli;

internal static class PlanCommand
{
    private const int MostWarnings = 3;

    private static readonly Option<bool> CheckpointBytes = new("--checkpoint-bytes")
    {
        Description = "Print only the bytes of one thread's checkpoint, for job scripts",
    };

    public static Command Create()
    {
        var command = new Command("plan", "Check a sweep file and say what it will take, from a trial of a few seconds")
        {
            SweepPath, Out, Set, Threads, Plugin, CheckpointBytes, Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult given)
    {
        var sweep = given.Sweep();
        if (given.GetValue(CheckpointBytes))
        {
            Console.WriteLine(Forecast.CheckpointBytesOf(sweep));
            return ExitCode.Done;
        }

        using var json = given.GetValue(Json) ? new PlanJson() : null;
        List<string> warnings = [];
        var (folder, own) = (SweepSession.FolderOf(sweep, given.GetValue(Out)), given.Allocation(leastThreads: 1));
        var forecast = Forecast.Of(sweep, own.MemoryBytes, warnings.Add);
        var threads = (int)Math.Min(own.Threads, sweep.Runs);
        var peak = forecast.PeakBytes(sweep, threads, own, new ClusterSettings());
        var search = SearchCost.Of(sweep, forecast.Seconds);
        var (perThread, offered) = (Quantities.Bytes(forecast.BytesPerThread), Quantities.Bytes(own.MemoryBytes));

        TextTable.Print(
        [
            ["model", sweep.Model.Name],
            .. ReactionWords.Rows(sweep),
            .. SweepSummary.Rows(sweep),
            ["points", $"{sweep.Grid.Count:N0}"],
            ["runs", $"{sweep.Runs:N0} ({Quantities.Count(sweep.Replicas, "replica")} of each point)"],
            ["memory", $"up to {Quantities.Bytes(peak)} on {Quantities.Count(threads, "thread")}, of which {perThread} for each; this machine offers {offered}"],
            ["checkpoints", $"up to {Quantities.Bytes(forecast.CheckpointBytes)} a thread"],
            ["disk", DescribeDisk(sweep, folder)],
            ["time", DescribeTime(forecast.Seconds, threads)],
            .. search is null ? Array.Empty<string[]>() : [["search", DescribeSearch(search, own.Threads)]],
            ["analysis", $"about {Quantities.Time(AnalysisCost.SecondsOf(sweep))} more, for the tables, figures and report"],
        ]);
        if (sweep.Threshold is { Tolerance: not null } threshold)
            Console.WriteLine($"Refinement adds up to {Quantities.Count(threshold.Budget, "run")} for each combination of the other parameters.");
        if (sweep.Threshold is { Extrapolation: { } extrapolation } request) Console.WriteLine(Describe(extrapolation, request.Budget));
        foreach (var note in sweep.Notes) Console.WriteLine(note);
        foreach (var advice in SpeedAdvice.For(sweep)) Console.WriteLine(advice);
        foreach (var warning in warnings.Distinct().Take(MostWarnings)) Console.Error.WriteLine(warning);
        // The file may be meant for a cluster, so this machine's memory is no reason to refuse it.
        if (SweepSession.LackOfMemory(sweep, own) is { } lack) Console.Error.WriteLine($"`run` will refuse this here, unless workers join: {lack}");
        FolderCheck.Require(folder, sweep.Settings);
        DiskEstimate.RequireRoom(folder, sweep);
        json?.Print(sweep, folder, forecast, search, threads, peak);
        return ExitCode.Done;
    }

    private static string Describe(Extrapolation extrapolation, int budget) =>
        $"The time is that of the grid alone. {(extrapolation.IsBySpreading ? "Spreading" : "Extrapolation")} adds up to {Quantities.Count(budget, "run")} and "
        + $"{Quantities.Rough(extrapolation.MostUpdates)} {(extrapolation.IsBySpreading ? "events" : "site updates (sites × steps)")} for each combination of the other parameters.";

    private static string DescribeSearch(SearchCost search, int threads) =>
        $"from about {Quantities.Time(search.LeastSeconds / threads)} more, if the tolerance is met at once, to {Quantities.Time(search.MostSeconds / threads)} "
        + $"if the budget is spent, on {Quantities.Count(threads, "thread")}";

    private static string DescribeDisk(Sweep sweep, ResultFolder folder)
    {
        var tables = DiskEstimate.Of(sweep);
        var (total, free) = (Quantities.Bytes(tables.Sum(table => table.Bytes)), Quantities.Bytes(DiskEstimate.FreeBytes(folder)));
        var eachTable = string.Join(", ", tables.Select(table => $"{table.Table} {Quantities.Bytes(table.Bytes)}"));
        return tables.Count == 1 ? $"about {total}; {free} is free" : $"about {total} ({eachTable}); {free} is free";
    }

    private static string DescribeTime(double seconds, int threads)
    {
        if (seconds < 1) return "under 0.001 core-hours; a moment";
        var hours = seconds / TimeSpan.SecondsPerHour;
        var coreHours = hours.ToString(hours < 10 ? "0.0###" : "N0", CultureInfo.InvariantCulture);
        return $"about {coreHours} core-hours; {Quantities.Time(seconds / threads)} on {Quantities.Count(threads, "thread")} here";
    }
}
