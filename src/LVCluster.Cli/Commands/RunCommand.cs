using System.Collections.Concurrent;
using System.CommandLine;
using System.Diagnostics;
using LVCluster.Cluster;
using LVCluster.Results;
using LVCluster.Runner;
using LVCluster.Sweeps;
using static LVCluster.Cli.SharedOptions;

namespace LVCluster.Cli;

internal static class RunCommand
{
    private const string JournalVariable = "LVCLUSTER_JOURNAL", StatusFile = ".state/status.json";

    private static readonly Option<string> CheckpointEvery = Text("--checkpoint-every", "TIME", "How often long runs are checkpointed [default: 10m]");
    private static readonly Option<string> Listen =
        Text("--listen", "HOST:PORT", "Let workers join at this address; with --threads 0 the head only coordinates");
    private static readonly Option<string> Journal =
        Text("--journal", "CONNECTION", $"Keep the journal in PostgreSQL, as {JournalVariable} does; a password goes in PGPASSWORD or ~/.pgpass");
    private static readonly Option<bool> Standby = new("--standby") { Description = "If another head has the folder, wait and take over when it dies" };
    private static readonly Option<string> Metrics = Text("--metrics", "HOST:PORT", "Serve Prometheus metrics at /metrics");

    public static Command Create()
    {
        var command = new Command("run", "Run what the result folder lacks: start, resume or extend a sweep")
        {
            SweepPath, Out, Set, Threads, Memory, MaxTime, StopGrace, CheckpointEvery, Plugin,
            Listen, Advertise, Tls, Insecure, Journal, Standby, Metrics, ClusterConfig, Json,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult given)
    {
        var watch = Stopwatch.StartNew();
        var stop = StopSignal.Listen(given.Time(MaxTime));
        // The folder holds the results, so the exit code does not depend on whether their summary can be printed.
        Console.SetOut(new UnfailingWriter(Console.Out));
        var options = OptionsOf(given);
        var (sweep, folder, isJson) = (options.Sweep, options.Folder, given.GetValue(Json));

        using var display = isJson ? new QueuedDisplay(new JsonDisplay()) : ProgressDisplay.Create();
        var heading = $"{Wording.Size(sweep)} on "
            + $"{(options.Own.Threads == 0 ? "workers alone" : Quantities.Count(options.Own.Threads, "thread"))}, into {folder.Name}";
        foreach (var line in isJson ? [] : SweepSummary.Lines(sweep).Prepend(heading)) display.Notify(line);
        foreach (var note in sweep.Notes) display.Notify(note);
        foreach (var advice in SpeedAdvice.For(sweep)) display.Notify(advice);
        using var stopping = stop.Register(() => display.Notify("Stopping: saving checkpoints and finished runs."));

        var filesInUse = new ConcurrentBag<string>();
        folder.OnFileInUse = file =>
        {
            if (file != StatusFile) filesInUse.Add(file);
        };

        SessionEnding ending;
        try
        {
            ending = await SweepSession.RunAsync(options with { Inform = display.Notify, Notify = display.Notify, Show = display.Show }, stop, display.Dispose);
        }
        catch (Exception failure) when (IsOfTheDisk(failure))
        {
            throw new IOException(DiskTrouble(folder, failure), failure);
        }
        display.Dispose();
        if (isJson) RunJson.Print(sweep, folder, ending);
        if (ending.Status is not { } status) return ExitCode.Stopped;

        Action<string> remark = isJson ? JsonDisplay.WriteLine : Console.Error.WriteLine;
        if (!isJson) Console.WriteLine(Wording.Ending(status, watch.Elapsed));
        foreach (var line in Wording.Remarks(status)) remark(line);
        if (!isJson) Wording.PrintFindings(ending.Findings!, folder);
        foreach (var file in filesInUse.Distinct())
            remark($"{folder.Name}/{file} is open in another program, so it is out of date. Close it, and the same command replaces it.");
        return status.State switch
        {
            SweepState.Done when filesInUse.IsEmpty => ExitCode.Done,
            SweepState.Done or SweepState.Failed => ExitCode.Failed,
            _ => ExitCode.Stopped,
        };
    }

    private static HeadOptions OptionsOf(ParseResult given)
    {
        var listen = given.Address(Listen);
        var own = ProcessLimits.Fit(given.Allocation(leastThreads: 0), given.GetValue(Json) ? JsonDisplay.WriteLine : LogDisplay.WriteLine);
        if (listen is null && own.Threads == 0)
            throw new BadInputException("--threads 0 leaves nobody to do the work. Add --listen HOST:PORT for workers, or use 1 or more.");
        if (listen is null && given.GetValue(Tls) is not null)
            throw new BadInputException("--tls guards the address that workers join. Add --listen HOST:PORT, or leave --tls out.");
        if (listen is null && given.GetValue(Advertise) is not null)
            throw new BadInputException("--advertise needs --listen HOST:PORT. Add it, or leave --advertise out.");

        var sweep = given.Sweep();
        var settings = given.Settings();
        var journal = given.GetValue(Journal);
        if (journal is not null && PostgresSettings.HoldsPassword(journal))
        {
            throw new BadInputException("--journal holds a password, which every user of this machine could read in the process list. "
                + $"Leave it out and put it in PGPASSWORD or ~/.pgpass, or give the whole connection in {JournalVariable}.");
        }
        journal ??= Environment.GetEnvironmentVariable(JournalVariable) is { Length: > 0 } variable ? variable : settings.Journal;
        return new HeadOptions(sweep, SweepSession.FolderOf(sweep, given.GetValue(Out)),
            settings with { CheckpointEvery = given.Time(CheckpointEvery) ?? settings.CheckpointEvery }, own)
        {
            Listen = listen,
            Advertise = given.Address(Advertise),
            Security = given.Security(),
            Journal = journal,
            IsStandby = given.GetValue(Standby),
            Metrics = given.Address(Metrics),
        };
    }

    private static bool IsOfTheDisk(Exception failure) =>
        (failure is IOException or UnauthorizedAccessException || failure.InnerException is IOException) && ProcessLimits.Explain(failure) is null;

    private static string DiskTrouble(ResultFolder folder, Exception failure)
    {
        if (FolderLease.WasLost(folder))
        {
            return $"This head no longer holds {folder.Name}: another took over while it was frozen or cut off, or .state was deleted. "
                + "Stored runs are safe, and `lvcluster status` shows who has the folder.";
        }
        var cause = (failure is AggregateException ? failure.GetBaseException() : failure).Message.TrimEnd('.');
        string[] signsOfFullness = ["No space left", "disk is full", "quota exceeded"];
        var isFull = signsOfFullness.Any(sign => cause.Contains(sign, StringComparison.OrdinalIgnoreCase)) || DiskEstimate.FreeBytes(folder) == 0;
        return isFull
            ? $"The disk that holds {folder.Name} is full ({cause}). Stored runs are safe. Free some space, and the same command goes on."
            : $"The sweep cannot go on in {folder.Name}: {cause}. Stored runs are safe. Once that is mended, the same command goes on.";
    }
}
