using System.Diagnostics;

namespace LVCluster.Cli.Tests;

internal static class Wait
{
    /// <summary>Only there to end a hang: far longer than anything takes on a busy machine.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(3);

    public static void Until(Func<bool> condition, Func<string> what)
    {
        for (var watch = Stopwatch.StartNew(); !condition(); Thread.Sleep(25))
            if (watch.Elapsed > Limit) Assert.Fail($"Waited in vain for {what()}");
    }
}
