using System.Net;
using Akka.Actor.Setup;
using Akka.Remote.Transport;

namespace LVCluster.Cluster;

/// <summary>
/// Akka drops a message unless it is addressed with the very text by which its node calls itself. So every head calls itself
/// <see cref="HeadName"/>, and this connects a worker to that name at its real address. It does so once: a head would read a second
/// connection from the same actor system, but never answer on it.
/// </summary>
internal sealed class HeadDialer(IPEndPoint head, ClusterSettings settings) : Setup
{
    public static readonly NodeAddress HeadName = new("head.invalid", 1);

    private readonly TaskCompletionSource spent = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int dials;

    /// <summary>Completes when the one connection has failed or ended, and Akka asks for another.</summary>
    public Task Spent => spent.Task;

    public async Task<AssociationHandle> DialAsync(Func<NodeAddress, Task<AssociationHandle>> connect)
    {
        if (Interlocked.Increment(ref dials) == 1)
            return new ReadFirstHandle(await connect(NodeAddress.Of(head)).ConfigureAwait(false), longestPause: 2 * settings.RetryAfter, TimeProvider.System);
        spent.TrySetResult();
        throw new InvalidAssociationException("The head has been dialled already.");
    }
}
