using System.Runtime.InteropServices;
using LVCluster.Sweeps;

namespace LVCluster.Cli;

/// <summary>Turns `--max-time`, and the signals by which users, terminals and schedulers end a process, into one request to stop in good order.</summary>
internal static class StopSignal
{
    private const PosixSignal CpuTimeExceeded = (PosixSignal)24, FileSizeExceeded = (PosixSignal)25;

    /// <summary>The longest that a timer can wait.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromDays(49);

    // Both last as long as the process, so that a second signal cannot change its exit code.
    private static readonly CancellationTokenSource Source = new();
    private static readonly List<PosixSignalRegistration> Registrations = [];
    private static long firstSignalAt;

    /// <summary>SIGUSR1 and SIGUSR2. On macOS the runtime uses the first itself.</summary>
    private static PosixSignal[] UserSignals => OperatingSystem.IsLinux() ? [(PosixSignal)10, (PosixSignal)12] : [(PosixSignal)31];

    /// <summary>A signal that the process was started ignoring, as `nohup` does with SIGHUP, stays ignored.</summary>
    public static CancellationToken Listen(TimeSpan? maxTime)
    {
        if (maxTime > Longest) throw new BadInputException($"--max-time can be at most {Longest.Days}d. Use less, or leave it out to run to the end.");
        PosixSignal[] unixOnly = OperatingSystem.IsWindows() ? [] : [.. UserSignals, CpuTimeExceeded, FileSizeExceeded];
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, .. unixOnly];
        foreach (var signal in signals) Registrations.Add(PosixSignalRegistration.Create(signal, OnSignal));
        if (maxTime is { } limit) Source.CancelAfter(limit);
        return Source.Token;
    }

    private static void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        // The write that met `ulimit -f` fails by itself, and may only have been to the log.
        if (context.Signal == FileSizeExceeded) return;
        // One key press can arrive twice, from the terminal and from `dotnet run`.
        if (firstSignalAt > 0 && context.Signal == PosixSignal.SIGINT && Environment.TickCount64 - firstSignalAt > 500) Environment.Exit(ExitCode.Stopped);
        if (firstSignalAt == 0) firstSignalAt = Environment.TickCount64;
        Source.Cancel();
    }
}
