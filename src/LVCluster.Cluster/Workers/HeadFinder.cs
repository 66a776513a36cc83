using System.Diagnostics;
using System.Net;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

internal sealed record FoundHead(IPEndPoint Endpoint, Security Security);

/// <summary>Watches the addresses at which a head may be, until one can be joined. It says once what stands in the way.</summary>
/// <param name="given">What the user has chosen.</param>
internal sealed class HeadFinder(Security given, ClusterSettings settings, Action<string> notify)
{
    /// <summary>A head that starts along with its workers is up in a second or two, so at first a worker asks more often.</summary>
    private const int EagerHeartbeats = 5, TriesPerEagerHeartbeat = 4;

    private readonly HashSet<string> said = [];
    private readonly Stopwatch age = Stopwatch.StartNew();

    public string? LastObjection { get; set; }

    /// <summary>Whether a head that looked right has not answered, so that the next should be given time to refuse the worker's certificate.</summary>
    public bool IsWary { get; set; }

    public TimeSpan Pause => age.Elapsed < EagerHeartbeats * settings.Heartbeat ? settings.Heartbeat / TriesPerEagerHeartbeat : settings.Heartbeat;

    /// <param name="isOver">Whether no head is to be waited for any more.</param>
    /// <returns>Null if none came in time.</returns>
    /// <exception cref="BadInputException">The head is another user's.</exception>
    public async Task<FoundHead?> FindAsync(IReadOnlyList<IPEndPoint> endpoints, TimeSpan patience, Func<bool> isOver, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(patience);
        // Each by itself, so that a frozen head, which still accepts connections, cannot hide its standby.
        var first = await Task.WhenAny(endpoints.Select(endpoint => WatchAsync(endpoint, isOver, limit.Token))).ConfigureAwait(false);
        await limit.CancelAsync().ConfigureAwait(false);
        return await first.ConfigureAwait(false);
    }

    private async Task<FoundHead?> WatchAsync(IPEndPoint endpoint, Func<bool> isOver, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested && !isOver())
        {
            var probe = await HeadProbe.AskAsync(endpoint, given.Tls, IsWary, stop).ConfigureAwait(false);
            if (probe is not null && SecurityFor(probe) is { } security) return new FoundHead(endpoint, security);
            await Task.Delay(Pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        return null;
    }

    private Security? SecurityFor(HeadProbe probe)
    {
        if (probe.ObjectionTo(given) is not { } objection) return given;
        if (!given.AllowsNetwork && probe.Certificate is { } head && FolderSecret.PlaceOf(head) is { } place)
            return FolderSecret.TryLoad(place) is { } secret && secret.Trusts(head) ? new Security(secret) : throw new BadInputException(objection);

        lock (said)
        {
            LastObjection = objection;
            if (said.Add(objection)) notify(objection);
        }
        return null;
    }
}
