using System.Runtime.InteropServices;

namespace LVCluster.Cli;

/// <summary>Turns Ctrl-C, SIGTERM and `--max-time` into one request to stop in good order.</summary>
internal sealed class StopSignal : IDisposable
{
    /// <summary>The longest that a timer can wait.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromDays(49);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstSignalAt;

    public StopSignal(TimeSpan? maxTime)
    {
        registrations = [PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal), PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal)];
        if (maxTime is { } limit) source.CancelAfter(limit < Longest ? limit : Longest);
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (var registration in registrations) registration.Dispose();
        source.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        // One key press can arrive twice, from the terminal and from `dotnet run`.
        if (firstSignalAt > 0 && context.Signal == PosixSignal.SIGINT && Environment.TickCount64 - firstSignalAt > 500) Environment.Exit(ExitCode.Stopped);
        if (firstSignalAt == 0) firstSignalAt = Environment.TickCount64;
        source.Cancel();
    }
}
