using LVCluster.Cluster;

namespace LVCluster.Cli;

/// <summary>Writes from the thread pool, in order, so that a terminal that takes nothing (Ctrl-S, a stalled ssh) holds up no actor.</summary>
internal sealed class QueuedDisplay(ProgressDisplay display) : ProgressDisplay
{
    private readonly Lock gate = new();
    private Task queue = Task.CompletedTask;

    public override void Notify(string notice) => Enqueue(() => display.Notify(notice));

    /// <summary>While the terminal is behind, it is spared the status.</summary>
    public override void Show(SweepStatus status)
    {
        if (queue.IsCompleted) Enqueue(() => display.Show(status));
    }

    public override void Dispose() => Enqueue(display.Dispose).Wait();

    private Task Enqueue(Action write)
    {
        lock (gate) return queue = queue.ContinueWith(before => Attempt(before, write), TaskScheduler.Default);
    }

    private static void Attempt(Task before, Action write)
    {
        // A fault of the display's own is passed along, and surfaces in Dispose.
        before.GetAwaiter().GetResult();
        try
        {
            write();
        }
        catch (IOException)
        {
            // The bar has asked a terminal that is gone for its size.
        }
    }
}
