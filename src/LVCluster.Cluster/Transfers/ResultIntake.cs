using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Puts results together from their chunks, and admits no more than the head should hold.</summary>
/// <param name="heldBytes">What waits for the disk.</param>
internal sealed class ResultIntake(ClusterSettings rules, Func<long> heldBytes, Action<Guid, IWireMessage> send)
{
    public UploadGate Gate { get; } = new(rules.HeadBufferBytes, heldBytes, 2 * rules.RetryAfter, send);

    /// <param name="enter">Takes a whole result, and gives its receipt.</param>
    public void Take(Upload chunk, Func<Payload, long> enter, TimeSpan now)
    {
        var arrival = Gate.Enter(chunk, chunk.Bytes, now);
        if (arrival.Expects(chunk) && !Gate.IsShut)
        {
            arrival.Add(chunk.Data);
            arrival.Acknowledged = arrival.Received;
            if (arrival.Received == arrival.Chunks) Finish(arrival, new Payload(arrival.TakeChunks()), enter);
        }
        send(chunk.Worker, arrival.Reply);
    }

    private void Finish(Arrival arrival, Payload payload, Func<Payload, long> enter)
    {
        if (!payload.IsWhole)
        {
            arrival.Acknowledged = arrival.Received = 0; // which has it sent again
            return;
        }
        arrival.Receipt = enter(payload);
        Gate.Complete(arrival);
        Gate.Admit();
    }
}
