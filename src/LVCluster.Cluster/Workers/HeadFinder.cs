using System.Net;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Finds the certificates with which a worker can join its head, and says once what stands in the way.</summary>
/// <param name="given">What the user has chosen.</param>
internal sealed class HeadFinder(Security given, ClusterSettings settings, Action<string> notify)
{
    private readonly HashSet<string> said = [];

    public string? LastObjection { get; set; }

    /// <returns>Null while no head shows where its secret is.</returns>
    /// <exception cref="BadInputException">The head is another user's.</exception>
    public async Task<Security?> SecurityForAsync(IReadOnlyList<IPEndPoint> heads, TimeSpan patience, CancellationToken stop)
    {
        if (given.AllowsNetwork) return given;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (patience < settings.LeaseTimeout) limit.CancelAfter(patience);
        await foreach (var probe in HeadProbe.AskAsync(heads, own: null, limit.Token).ConfigureAwait(false))
        {
            var place = probe.Certificate is { } head ? FolderSecret.PlaceOf(head) : null;
            if (place is null) Say(probe.ObjectionTo(given));
            else if (FolderSecret.TryLoad(place) is { } secret && secret.Trusts(probe.Certificate)) return new Security(secret);
            else throw new BadInputException(probe.ObjectionTo(given)!);
        }
        return null;
    }

    /// <summary>Looks for the cause while no head welcomes the worker.</summary>
    public async Task ExplainAsync(IReadOnlyList<IPEndPoint> heads, Security security, CancellationToken welcomed)
    {
        for (var pause = settings.Heartbeat; ; pause = settings.RetryAfter)
        {
            await Task.Delay(pause, welcomed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (welcomed.IsCancellationRequested) return;
            await foreach (var probe in HeadProbe.AskAsync(heads, security.Tls, welcomed).ConfigureAwait(false)) Say(probe.ObjectionTo(security));
        }
    }

    private void Say(string? objection)
    {
        if (objection is null) return;
        LastObjection = objection;
        if (said.Add(objection)) notify(objection);
    }
}
