using System.Diagnostics;
using System.Net;
using Akka.Actor.Setup;
using Akka.Remote.Transport;

namespace LVCluster.Cluster;

/// <summary>
/// Akka drops a message unless it is addressed with the very text by which its node calls itself. So every head calls itself
/// <see cref="HeadName"/>, and this connects a worker to that name by trying the real addresses in turn.
/// </summary>
internal sealed class HeadDialer(ClusterSettings settings) : Setup
{
    public static readonly NodeAddress HeadName = new("head.invalid", 1);

    /// <summary>Akka gives an attempt only a few seconds, so after this long the other addresses are left to the next.</summary>
    private static readonly TimeSpan LatestStart = TimeSpan.FromSeconds(1);

    // It goes on from one attempt to the next, so that a frozen head, which still accepts connections, cannot hide its standby.
    private uint turn;

    /// <summary>Never empty while an actor system uses it.</summary>
    public IReadOnlyList<IPEndPoint> Endpoints { get; set; } = [];

    public IPEndPoint? Connected { get; private set; }

    public async Task<AssociationHandle> DialAsync(Func<NodeAddress, Task<AssociationHandle>> connect)
    {
        var (endpoints, watch) = (Endpoints, Stopwatch.StartNew());
        for (var tries = 1; ; tries++)
        {
            var endpoint = endpoints[(int)((Interlocked.Increment(ref turn) - 1) % endpoints.Count)];
            try
            {
                var connection = await connect(NodeAddress.Of(endpoint)).ConfigureAwait(false);
                Connected = endpoint;
                return new ReadFirstHandle(connection, longestPause: 2 * settings.RetryAfter, TimeProvider.System);
            }
            catch (Exception) when (tries < endpoints.Count && watch.Elapsed < LatestStart)
            {
                // No head is at this address. Akka hears of the last failure.
            }
        }
    }
}
