using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace LVCluster.Results;

/// <summary>System calls that .NET lacks, or whose failure it ignores. A network disk reports a full quota only in fsync or close.</summary>
internal static class UnixFile
{
    private const int Interrupted = 4, InputOutputError = 5, Invalid = 22, NoSpace = 28;

    private static readonly int NotSupported = OperatingSystem.IsLinux() ? 95 : 45, NotImplemented = OperatingSystem.IsLinux() ? 38 : 78;
    private static readonly int QuotaExceeded = OperatingSystem.IsLinux() ? 122 : 69;

    // .NET would look in libc alone, past a preloaded library. Some parallel file systems and I/O profilers are such libraries.
    static UnixFile() =>
        NativeLibrary.SetDllImportResolver(typeof(UnixFile).Assembly, (name, _, _) => name == "libc" ? NativeLibrary.GetMainProgramHandle() : 0);

    public static void Sync(SafeFileHandle file, string path)
    {
        var error = ErrorOfSync((int)file.DangerousGetHandle());
        var hasNoSync = error == Invalid || error == NotSupported || error == NotImplemented;
        if (error != 0 && !hasNoSync) throw Failure(error, path);
    }

    /// <summary>Closes a second descriptor of the file, which sends its bytes to the server as closing the first would.</summary>
    public static void CheckClose(SafeFileHandle file, string path)
    {
        var second = Duplicate((int)file.DangerousGetHandle());
        var error = second < 0 || Close(second) < 0 ? Marshal.GetLastPInvokeError() : 0;
        if (error is not (0 or Interrupted)) throw Failure(error, path);
    }

    /// <summary>File systems refuse this call in many ways. They lose at worst a name, and that part runs again.</summary>
    public static void SyncDirectory(string directory)
    {
        var descriptor = Open(Terminated(directory), 0);
        if (descriptor < 0) return;
        var error = ErrorOfSync(descriptor);
        _ = Close(descriptor);
        if (error is InputOutputError or NoSpace || error == QuotaExceeded) throw Failure(error, directory);
    }

    /// <returns>False where the file system has no hard links.</returns>
    public static bool TryLink(string existing, string name) => Link(Terminated(existing), Terminated(name)) == 0;

    private static int ErrorOfSync(int descriptor)
    {
        while (Fsync(descriptor) < 0)
            if (Marshal.GetLastPInvokeError() is var error and not Interrupted) return error;
        return 0;
    }

    private static IOException Failure(int error, string path) => new($"{Marshal.GetPInvokeErrorMessage(error)} : '{path}'", error);

    private static byte[] Terminated(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "link")]
    private static extern int Link(byte[] existing, byte[] name);

    [DllImport("libc", EntryPoint = "dup", SetLastError = true)]
    private static extern int Duplicate(int descriptor);

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int Fsync(int descriptor);

    [DllImport("libc", EntryPoint = "close", SetLastError = true)]
    private static extern int Close(int descriptor);
}
