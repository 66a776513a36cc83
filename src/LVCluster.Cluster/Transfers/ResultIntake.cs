using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Puts results together from their chunks, and admits no more than the head should hold.</summary>
internal sealed class ResultIntake
{
    private readonly Dictionary<Arrival, List<byte[]>> chunks = [];
    private readonly Action<Guid, IWireMessage> send;

    /// <param name="heldBytes">What waits for the disk.</param>
    public ResultIntake(ClusterSettings rules, Func<long> heldBytes, Action<Guid, IWireMessage> send)
    {
        this.send = send;
        Gate = new UploadGate(rules.HeadBufferBytes, heldBytes, 2 * rules.RetryAfter, send, arrival => chunks.Remove(arrival));
    }

    public UploadGate Gate { get; }

    /// <param name="enter">Takes a whole result, and gives its receipt.</param>
    public void Take(Upload chunk, Func<Payload, long> enter, TimeSpan now)
    {
        var arrival = Gate.Enter(chunk, chunk.Bytes, now);
        if (arrival.Expects(chunk) && !Gate.IsShut)
        {
            if (arrival.Received == 0) chunks[arrival] = [];
            chunks[arrival].Add(chunk.Data);
            arrival.Acknowledged = ++arrival.Received;
            if (arrival.Received == arrival.Chunks && chunks.Remove(arrival, out var all)) Finish(arrival, new Payload(all), enter);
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
