using System.Collections.Concurrent;
using LVCluster.Cluster;
using LVCluster.Sweeps;
using Microsoft.Extensions.Logging;

namespace LVCluster.Runner;

/// <summary>Passes on what <c>lvcluster run</c> would print, and keeps the warnings for the result.</summary>
internal sealed partial class SweepLog(ILogger logger)
{
    private readonly ConcurrentQueue<string> warnings = [];

    public IReadOnlyList<string> Warnings => [.. warnings];

    public void Inform(string text) => LogInformation(logger, text);

    public void Warn(string text)
    {
        warnings.Enqueue(text);
        LogWarning(logger, text);
    }

    public void Conclude(SweepStatus status)
    {
        foreach (var failure in status.Failures) LogFailure(logger, failure.Parameters, failure.Replica, failure.Error);
        var unlisted = status.FailedRuns - status.Failures.Count;
        if (unlisted > 0) Warn($"{Quantities.Count(unlisted, "more run")} failed than are listed.");
    }

    [LoggerMessage(1, LogLevel.Information, "{Text}")]
    private static partial void LogInformation(ILogger logger, string text);

    [LoggerMessage(2, LogLevel.Warning, "{Text}")]
    private static partial void LogWarning(ILogger logger, string text);

    [LoggerMessage(3, LogLevel.Error, "Failed: {Parameters}, replica {Replica}: {Error}")]
    private static partial void LogFailure(ILogger logger, string parameters, int replica, string error);
}
