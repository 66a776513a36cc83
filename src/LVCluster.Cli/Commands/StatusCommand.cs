using System.CommandLine;
using LVCluster.Cluster;
using LVCluster.Runner;
using LVCluster.Sweeps;
using static LVCluster.Cli.SharedOptions;

namespace LVCluster.Cli;

internal static class StatusCommand
{
    private const int LeasesShown = 20;

    public static Command Create()
    {
        var command = new Command("status", "Show the progress, workers and failures of a running or stopped sweep") { FolderPath, Json, Plugin };
        command.SetAction(given =>
        {
            var folder = given.Folder();
            var status = FolderStatus.Of(folder, given.Models());
            foreach (var warning in folder.Checks.Warnings(folder)) Console.Error.WriteLine(warning);
            if (given.GetValue(Json)) Console.WriteLine(status.ToJson());
            else Print(status);
        });
        return command;
    }

    private static void Print(SweepStatus status)
    {
        Console.WriteLine($"{status.Model}, {status.State.ToString().ToLowerInvariant()}: "
            + $"{(status.TotalRuns == 0 ? "no runs yet" : Wording.Progress(status))}");
        if (status is { State: SweepState.Running, Head: not null })
        {
            var age = (DateTime.UtcNow - status.UpdatedAt).TotalSeconds;
            Console.WriteLine($"Head {status.Head}{(status.Listen is null ? "" : $", listening on {status.Listen}")}{(age > 10 ? $", last heard {Quantities.Time(age)} ago" : "")}");
        }
        if (status is { State: SweepState.Running, Waiting: { } reason }) Console.WriteLine(reason);
        if (status.State == SweepState.Stopped) Console.WriteLine("The same `lvcluster run` goes on from here.");

        PrintTable(["worker", "threads", "memory", "leases", "runs", "runs/s", "silent"], status.Workers.Select(worker => new[]
        {
            worker.Name, $"{worker.Threads}", Quantities.Bytes(worker.MemoryBytes), $"{worker.Leases}",
            $"{worker.DoneRuns:N0}", Wording.Rate(worker.RunsPerSecond), Quantities.Time(worker.SilentSeconds),
        }));
        PrintTable([status.Leases.Count > LeasesShown ? $"oldest of {status.Leases.Count} leases" : "lease", "worker", "runs", "done", "held"], status.Leases
            .OrderByDescending(lease => lease.Seconds).Take(LeasesShown)
            .Select(lease => new[] { lease.Shard, lease.Worker, $"{lease.Runs:N0}", $"{100 * lease.Progress:0}%", Quantities.Time(lease.Seconds) }));
        foreach (var line in Wording.Remarks(status)) Console.WriteLine(line);
    }

    private static void PrintTable(string[] header, IEnumerable<string[]> rows)
    {
        List<string[]> table = [header, .. rows];
        if (table.Count == 1) return;
        Console.WriteLine();
        TextTable.Print(table);
    }
}
