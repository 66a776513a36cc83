using System.Diagnostics;
using System.Globalization;

namespace LVCluster.Results;

/// <summary>The process that holds a <see cref="FolderLease"/>.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Machine">Equal for two processes only if a process id means the same to both.</param>
/// <param name="Timeout">The silence after which it may be replaced.</param>
internal sealed record LeaseOwner(string Name, string Machine, int ProcessId, TimeSpan Timeout)
{
    private static readonly string ThisMachine = OperatingSystem.IsLinux() ? LinuxMachine() : Environment.MachineName;

    /// <summary>False wherever this cannot be proved.</summary>
    public bool IsDead => Machine == ThisMachine && !IsRunning(ProcessId);

    public static LeaseOwner ThisProcess(string name, TimeSpan timeout) => new(name, ThisMachine, Environment.ProcessId, timeout);

    /// <returns>Null for text that is missing or damaged.</returns>
    public static LeaseOwner? Parse(string? text) =>
        text?.Split('\n') is [var name, var machine, var process, var timeout, ..]
        && int.TryParse(process, CultureInfo.InvariantCulture, out var id) && TimeSpan.TryParse(timeout, CultureInfo.InvariantCulture, out var time)
            ? new LeaseOwner(name, machine, id, time)
            : null;

    public string ToText() => string.Create(CultureInfo.InvariantCulture, $"{Name}\n{Machine}\n{ProcessId}\n{Timeout:c}\n");

    // Host names repeat between clusters and containers, and containers on one kernel number their processes apart.
    private static string LinuxMachine() =>
        (FolderLease.TryRead("/proc/sys/kernel/random/boot_id"), new FileInfo("/proc/self/ns/pid").LinkTarget) is ({ } boot, { } processes)
            ? $"{Environment.MachineName} {boot.Trim()} {processes}"
            : Guid.NewGuid().ToString();

    private static bool IsRunning(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
        }
        catch (ArgumentException)
        {
            return false;
        }
        // A killed process stays listed, as a zombie, until its parent waits for it.
        return !OperatingSystem.IsLinux() || FolderLease.TryRead($"/proc/{id}/status")?.Contains("\nState:\tZ", StringComparison.Ordinal) != true;
    }
}
