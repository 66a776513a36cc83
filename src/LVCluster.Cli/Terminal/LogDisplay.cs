using System.Diagnostics;
using LVCluster.Cluster;

namespace LVCluster.Cli;

/// <summary>For a log file: a plain line now and then, more rarely as the sweep goes on.</summary>
internal sealed class LogDisplay : ProgressDisplay
{
    private readonly Stopwatch watch = Stopwatch.StartNew();
    private double nextLineAt = 5;

    public static void WriteLine(string line) => Console.Error.WriteLine($"{DateTime.Now:yyyy-MM-dd HH:mm:ss} {line}");

    public override void Notify(string notice) => WriteLine(notice);

    public override void Show(SweepStatus status)
    {
        var seconds = watch.Elapsed.TotalSeconds;
        if (seconds < nextLineAt || status.State != SweepState.Running) return;
        nextLineAt = seconds + Math.Clamp(seconds / 5, 5, 600);
        WriteLine(Wording.Progress(status));
    }

    public override void Dispose()
    {
    }
}
