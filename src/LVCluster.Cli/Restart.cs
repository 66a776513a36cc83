using System.Runtime.InteropServices;
using LVCluster.Cluster;
using LVCluster.Results;

namespace LVCluster.Cli;

/// <summary>
/// glibc reserves 64 MB of address space for each thread that allocates, which soon uses up a `ulimit -v`. It takes another
/// setting only as a process starts, and by then the runtime's own threads have had theirs.
/// </summary>
internal static class Restart
{
    private const string ArenasVariable = "MALLOC_ARENA_MAX";

    /// <summary>Replaces this process by the same command. It returns only if that is needless or fails, and the command then goes on as it is.</summary>
    public static void IfAddressSpaceIsLimited()
    {
        if (ProcessLimits.AddressSpace is null || Environment.GetEnvironmentVariable(ArenasVariable) is not null) return;
        var words = File.ReadAllText("/proc/self/cmdline").Split('\0')[..^1];
        if (SetVariable(UnixFile.Terminated(ArenasVariable), UnixFile.Terminated("2"), 1) != 0) return;
        _ = Execute(UnixFile.Terminated(Environment.ProcessPath!), [.. Array.ConvertAll(words, Marshal.StringToCoTaskMemUTF8), 0]);
    }

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Execute(byte[] program, nint[] arguments);
}
