using LVCluster.Cluster;

namespace LVCluster.Cli;

/// <summary>Progress and notices on standard error. Both may come from any thread.</summary>
internal abstract class ProgressDisplay : IDisposable
{
    public static ProgressDisplay Create()
    {
        var isLog = Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb";
        ProgressDisplay? bar = isLog ? null : BarDisplay.TryCreate();
        return new QueuedDisplay(bar ?? new LogDisplay());
    }

    public abstract void Notify(string notice);

    public abstract void Show(SweepStatus status);

    /// <summary>Gives the terminal back. It may be called twice.</summary>
    public abstract void Dispose();
}
