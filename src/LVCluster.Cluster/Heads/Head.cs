using System.Diagnostics;
using System.Net;
using Akka.Actor;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>The one process that writes a result folder. It holds the folder's lock from <see cref="RunAsync"/> until it is disposed.</summary>
internal sealed class Head : IDisposable
{
    private readonly HeadOptions options;
    private readonly Journal journal;
    private IDisposable? folderLock;
    private MetricsEndpoint? metrics;

    /// <summary>Refuses what cannot work, while nothing has been written.</summary>
    public Head(HeadOptions options)
    {
        this.options = options with { Show = status => Show(options, status) };
        if (options.Listen is { } listen)
        {
            options.Security.Demand(listen, "--listen");
            if (!options.IsStandby && !FolderLock.IsHeld(options.Folder)) Node.DemandFree(Address);
        }
        FolderCheck.Demand(options.Folder, options.Sweep.Settings);
        DiskEstimate.DemandRoom(options.Folder, options.Sweep);
        journal = Journal.Of(options.Journal, options.Folder);
        journal.DemandReachable();
    }

    private IPEndPoint Address => (options.Listen ?? NodeAddress.FreeLoopbackPort).Resolve()
        ?? throw new BadInputException($"--listen: the name {options.Listen!.Host} is unknown. Use a name or address of this machine.");

    /// <returns>Null if stopped before it became the active head.</returns>
    public async Task<SweepStatus?> RunAsync(CancellationToken stop)
    {
        if (options.Metrics is not null && !options.IsStandby) metrics = new MetricsEndpoint(options.Metrics);
        var folderId = FolderMark.Ensure(options.Folder, options.Sweep.Model.Name).Id;
        using var workshop = new Workshop(options.Own, new ModelCatalog([options.Sweep.Model]), options.Notify);
        var outage = new Stopwatch();
        for (var wasActive = false; ;)
        {
            var term = Stopwatch.StartNew();
            try
            {
                if (!await BecomeWriterAsync(folderId, mayWait: options.IsStandby || wasActive, stop).ConfigureAwait(false)) return null;
                wasActive = true;
                term.Restart();
                if (options.Metrics is not null) metrics ??= new MetricsEndpoint(options.Metrics);
                return await LeadAsync(folderId, workshop, stop).ConfigureAwait(false);
            }
            catch (JournalLostException lost)
            {
                // An embedded journal does not come back by itself: its disk is full or failing.
                if (!journal.HasOwnLock) throw new IOException($"{journal.Description}: {lost.Message}", lost);
                if (!outage.IsRunning || term.Elapsed > TimeSpan.FromSeconds(30))
                {
                    outage.Restart();
                    options.Notify($"{journal.Description} cannot be reached ({lost.Message}). Trying again for {Quantities.Time(options.Settings.JournalPatience.TotalSeconds)}.");
                }
                if (outage.Elapsed > options.Settings.JournalPatience) throw new IOException($"{journal.Description} did not come back: {lost.Message}", lost);
                if (!await PauseAsync(options.Settings.Heartbeat, stop).ConfigureAwait(false)) return null;
            }
        }
    }

    public void Dispose()
    {
        metrics?.Dispose();
        journal.Dispose();
        folderLock?.Dispose();
    }

    private void Show(HeadOptions given, SweepStatus status)
    {
        metrics?.Show(status);
        given.Show(status);
    }

    private async Task<bool> BecomeWriterAsync(string folderId, bool mayWait, CancellationToken stop)
    {
        // `status` holds the lock for an instant when it looks, and a killed head's takes an instant to go.
        const int BriefTries = 10;
        for (var tries = 1; ; tries++)
        {
            folderLock ??= FolderLock.TryTake(options.Folder);
            if (folderLock is not null && journal.TryOpen(folderId, options.Notify)) break;
            if (tries == BriefTries)
            {
                var holder = SweepStatus.Read(options.Folder)?.Head is { } name ? $" ({name})" : "";
                if (!mayWait) throw new BadInputException($"{options.Folder.Name} is in use by another run{holder}. Wait for it, stop it, or choose another folder with --out.");
                options.Notify($"Standing by: another head{holder} holds {options.Folder.Name}.");
            }
            if (!await PauseAsync(tries < BriefTries ? TimeSpan.FromMilliseconds(50) : options.Settings.Heartbeat, stop).ConfigureAwait(false)) return false;
        }

        if (!journal.HasOwnLock && !FolderLock.IsHeld(options.Folder))
        {
            throw new BadInputException(
                $"{options.Folder.Name} is on a file system without locks, so a second run could not be kept out. Use another disk, or PostgreSQL with --journal.");
        }
        return true;
    }

    private async Task<SweepStatus> LeadAsync(string folderId, Workshop workshop, CancellationToken stop)
    {
        var address = Address;
        var system = Node.Start(options.Settings, options.Security, address, "head", journal.Config);
        try
        {
            var outcome = new TaskCompletionSource<SweepStatus>(TaskCreationOptions.RunContinuationsAsynchronously);
            var coordinator = system.ActorOf(Props.Create(() => new Coordinator(options, journal, folderId, outcome)), Node.CoordinatorName);
            var cluster = Akka.Cluster.Cluster.Get(system);
            cluster.Join(cluster.SelfAddress);
            if (options.Listen is { } listen)
            {
                var isHiddenLoopback = IPAddress.IsLoopback(address.Address) && listen.Host != "localhost" && !IPAddress.TryParse(listen.Host, out _);
                options.Notify($"Listening for workers on {cluster.SelfAddress.Host}:{cluster.SelfAddress.Port}."
                    + (isHiddenLoopback ? $" Here {listen.Host} names a loopback address, which other machines cannot reach. For them, give --listen this machine's IP address." : ""));
            }

            // Without these, an actor that cannot start or that fails would leave the head waiting for ever.
            _ = coordinator.WatchAsync(CancellationToken.None).ContinueWith(
                _ => outcome.TrySetException(new IOException("the coordinator did not start (akka.loglevel = INFO in --cluster-config shows why)")), TaskScheduler.Default);
            if (options.Own.Threads > 0)
            {
                _ = system.AddWorker(workshop, [coordinator.Path], options.Settings).Farewell.ContinueWith(
                    worker => outcome.TrySetException(worker.Exception!.InnerExceptions), CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
            }

            using var stopping = stop.Register(() => coordinator.Tell(new Coordinator.StopSweep()));
            return await outcome.Task.ConfigureAwait(false);
        }
        finally
        {
            // The storekeeper may be in mid-write, and must have ended before the locks can pass on.
            await system.Terminate().ConfigureAwait(false);
        }
    }

    /// <returns>False if stopped meanwhile.</returns>
    private static async Task<bool> PauseAsync(TimeSpan time, CancellationToken stop)
    {
        await Task.Delay(time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !stop.IsCancellationRequested;
    }
}
