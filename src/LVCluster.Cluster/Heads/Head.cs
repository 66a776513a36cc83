using System.Diagnostics;
using System.Net;
using Akka.Actor;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// The one process that writes a result folder. It holds the folder's lease from <see cref="RunAsync"/> until it is disposed.
/// </summary>
internal sealed class Head : IDisposable
{
    /// <summary>A journal that is lost after working for this long has a new outage, with the whole patience again.</summary>
    private static readonly TimeSpan TimeBetweenOutages = TimeSpan.FromSeconds(30);

    private readonly HeadOptions options;
    private readonly Journal journal;
    private readonly Takeover takeover;
    private MetricsEndpoint? metrics;
    private volatile bool hasOpened;

    /// <summary>Refuses what cannot work, while nothing has been written.</summary>
    public Head(HeadOptions options)
    {
        this.options = options with { Show = status => Show(options, status) };
        if (options.Listen is { } listen)
        {
            options.Security.Require(listen, "--listen");
            // A port that is taken by the folder's own head is not the fault to name.
            var mayBeInUse = options.IsStandby || FolderLease.HolderOf(options.Folder) is not null;
            if (!mayBeInUse) Node.RequireFree(listen.Binding(options.Security));
        }
        FolderCheck.Require(options.Folder, options.Sweep.Settings);
        DiskEstimate.RequireRoom(options.Folder, options.Sweep);
        journal = Journal.Of(options.Journal, options.Folder);
        journal.RequireReachable();
        takeover = new Takeover(options, journal);
    }

    /// <returns>Null if stopped before it became the active head.</returns>
    public async Task<SweepStatus?> RunAsync(CancellationToken stop)
    {
        if (options.Metrics is not null && !options.IsStandby) metrics = new MetricsEndpoint(options.Metrics);
        var engines = new EngineThreads(options.Own.Threads, options.Folder);
        using var state = new WorkerState(options.Own, new ModelCatalog([options.Sweep.Model]), options.Notify, engines);
        var outage = new Stopwatch();
        for (var wasActive = false; ;)
        {
            var term = Stopwatch.StartNew();
            try
            {
                var mayWait = options.IsStandby || wasActive;
                if (await takeover.BecomeWriterAsync(mayWait, stop).ConfigureAwait(false) is not { } folderId) return null;
                wasActive = true;
                term.Restart();
                if (options.Metrics is not null) metrics ??= new MetricsEndpoint(options.Metrics);
                return await LeadAsync(folderId, state, stop).ConfigureAwait(false);
            }
            catch (JournalLostException lost)
            {
                // An embedded journal does not come back by itself: its disk is full or failing.
                if (journal is not PostgresJournal || PostgresJournal.IsLasting(lost)) throw new IOException($"{journal.Description}: {lost.Message}", lost);
                var patience = options.Settings.JournalPatience;
                if (!outage.IsRunning || term.Elapsed > TimeBetweenOutages)
                {
                    outage.Restart();
                    options.Notify($"{journal.Description} cannot be reached ({lost.Message}). "
                        + $"Trying again for {Quantities.Time(patience.TotalSeconds)}.");
                }
                if (outage.Elapsed > patience) throw new IOException($"{journal.Description} did not come back: {lost.Message}", lost);
                await Task.Delay(options.Settings.Heartbeat, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (stop.IsCancellationRequested) return null;
            }
        }
    }

    public void Dispose()
    {
        metrics?.Dispose();
        journal.Dispose();
        takeover.Dispose();
    }

    private void Show(HeadOptions given, SweepStatus status)
    {
        hasOpened = true;
        metrics?.Show(status);
        given.Show(status);
    }

    /// <summary>Says where workers may join.</summary>
    private NodeAddress Announce(NodeAddress listen, IPEndPoint bound)
    {
        var isEverywhere = NodeAddress.IsEveryInterface(bound.Address);
        var host = listen.IsWildcard ? Dns.GetHostName() : listen.Host;
        var own = isEverywhere ? new NodeAddress(host, bound.Port) : NodeAddress.Of(bound);
        var advertised = options.Advertise is { Port: 0 } portless ? portless with { Port = bound.Port } : options.Advertise;
        var warning = listen.IsName && NodeAddress.IsLoopback(bound)
            ? $" Here {listen.Host} names a loopback address, which other machines cannot reach. "
                + $"For them, use --listen 0.0.0.0:{bound.Port} with --tls."
            : "";
        var reach = isEverywhere ? " (every interface)" : "";
        var alias = advertised is null ? "" : $", known to them as {advertised}";
        options.Notify($"Listening for workers on {own}{reach}{alias}.{warning}");
        return advertised ?? own;
    }

    /// <returns>Null if stopped while the journal or the folder was still being opened.</returns>
    private async Task<SweepStatus?> LeadAsync(string folderId, WorkerState state, CancellationToken stop)
    {
        var listen = options.Listen;
        var address = listen is null ? new IPEndPoint(IPAddress.Loopback, 0) : Node.RequireFree(listen.Binding(options.Security));
        var security = listen is null || options.Security.AllowsNetwork ? options.Security : new Security(FolderSecret.Ensure(options.Folder));
        var system = Node.Start(options.Settings, security, address, "head", journal.Config, listen is null ? null : HeadDialer.HeadName);
        try
        {
            var outcome = new TaskCompletionSource<SweepStatus>(TaskCreationOptions.RunContinuationsAsynchronously);
            system.AddJournalWatcher(failure => outcome.TrySetException(failure));
            hasOpened = false;
            var leading = listen is null ? options : options with { Listen = Announce(listen, address) };
            var coordinator = system.ActorOf(Props.Create(() => new Coordinator(leading, journal, folderId, outcome)), Node.CoordinatorName);
            var cluster = Akka.Cluster.Cluster.Get(system);
            cluster.Join(cluster.SelfAddress);

            // Without these, an actor that cannot start or that fails would leave the head waiting for ever.
            const string NoCoordinator = "the coordinator did not start (akka.loglevel = INFO in --cluster-config shows why)";
            _ = coordinator.WatchAsync(CancellationToken.None)
                .ContinueWith(_ => outcome.TrySetException(new IOException(NoCoordinator)), TaskScheduler.Default);
            if (options.Own.Threads > 0)
            {
                _ = system.AddWorker(state, coordinator.Path, options.Settings).Outcome.ContinueWith(
                    worker => outcome.TrySetException(worker.Exception!.InnerExceptions),
                    CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
            }

            using var stopping = stop.Register(() => coordinator.Tell(new Coordinator.StopSweep()));
            return await AwaitOpeningAsync(outcome.Task, stop).ConfigureAwait(false) ? await outcome.Task.ConfigureAwait(false) : null;
        }
        finally
        {
            // The result store may be in mid-write, and must have ended before the locks can pass on.
            await system.Terminate().ConfigureAwait(false);
        }
    }

    /// <summary>A slow journal or disk is given as long as it takes, but is mentioned, and cannot hold up a stop for ever.</summary>
    /// <returns>False if stopped first.</returns>
    private async Task<bool> AwaitOpeningAsync(Task outcome, CancellationToken stop)
    {
        var interval = TimeSpan.FromSeconds(Math.Clamp(options.Settings.StopGrace.TotalSeconds / 2, 1, 10));
        for (var waits = 1; ; waits++)
        {
            var wasStopped = stop.IsCancellationRequested;
            await outcome.WaitAsync(interval, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (hasOpened || outcome.IsCompleted) return true;
            if (wasStopped) return false;
            if (waits == 1) options.Notify($"Still reading {journal.Description} and checking the stored parts.");
        }
    }
}
