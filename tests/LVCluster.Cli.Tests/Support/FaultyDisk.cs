namespace LVCluster.Cli.Tests;

/// <summary>Makes system calls fail through `faulty-disk.c`, which names the faults.</summary>
internal static class FaultyDisk
{
    private static readonly Lazy<string> Library = new(() =>
    {
        var library = Path.Combine(AppContext.BaseDirectory, "faulty-disk.so");
        Shell.Run("cc", "-shared", "-fPIC", "-o", library, Path.Combine(Shell.Repository, "tests/LVCluster.Cli.Tests/Support/faulty-disk.c"), "-ldl");
        return library;
    });

    /// <summary>A wrapper for <see cref="Lab.StartUnder"/>.</summary>
    public static string[] With(string fault, params string[] variables)
    {
        Shell.Need(OperatingSystem.IsLinux() && Shell.Try("cc", "--version").Code == 0, "Linux and a C compiler");
        return ["env", $"LD_PRELOAD={Library.Value}", $"DISK_FAULT={fault}", .. variables];
    }
}
