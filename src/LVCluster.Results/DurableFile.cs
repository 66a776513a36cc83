using System.Runtime.InteropServices;
using System.Text;

namespace LVCluster.Results;

/// <summary>The steps that make a file survive a power cut whole or not at all.</summary>
internal static class DurableFile
{
    /// <summary>Writes and syncs a new file; on failure nothing of it remains.</summary>
    public static void Write(string path, Action<Stream> write, bool sync = true)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
            write(stream);
            stream.Flush(flushToDisk: sync);
        }
        catch
        {
            if (File.Exists(path)) File.Delete(path);
            throw;
        }
    }

    /// <summary>Renames a synced file into place and syncs the new name.</summary>
    public static void Publish(string temporary, string path, bool sync = true)
    {
        var directory = Path.GetDirectoryName(path)!;
        Directory.CreateDirectory(directory);
        File.Move(temporary, path, overwrite: true);
        if (sync && !OperatingSystem.IsWindows()) SyncDirectory(directory);
    }

    // .NET cannot open a directory. File systems that refuse this call lose at worst the name, and the part runs again.
    private static void SyncDirectory(string directory)
    {
        var descriptor = Open(Encoding.UTF8.GetBytes(directory + '\0'), 0);
        if (descriptor < 0) return;
        _ = Sync(descriptor);
        _ = Close(descriptor);
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync")]
    private static extern int Sync(int descriptor);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}
