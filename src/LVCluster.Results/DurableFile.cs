using System.Diagnostics;

namespace LVCluster.Results;

/// <summary>The steps that make a file survive a power cut whole or not at all.</summary>
internal static class DurableFile
{
    /// <summary>Longer than a virus scanner or `status` keeps a file open.</summary>
    private static readonly TimeSpan ReaderPatience = TimeSpan.FromSeconds(2);

    /// <summary>Writes and syncs a new file; on failure nothing of it remains.</summary>
    public static void Write(string path, Action<Stream> write, bool sync = true)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
            write(stream);
            // Only on Windows does .NET report a sync that fails.
            stream.Flush(flushToDisk: sync && OperatingSystem.IsWindows());
            if (OperatingSystem.IsWindows()) return;
            if (sync) UnixFile.Sync(stream.SafeFileHandle, path);
            // On macOS fsync leaves the bytes in the drive's cache, which .NET empties.
            if (sync && OperatingSystem.IsMacOS()) stream.Flush(flushToDisk: true);
            UnixFile.CheckClose(stream.SafeFileHandle, path);
        }
        catch (Exception failure)
        {
            if (File.Exists(path)) File.Delete(path);
            // This is how .NET reports EFBIG.
            if (failure is ArgumentOutOfRangeException && failure.Message.Contains("too large for the file system", StringComparison.Ordinal))
                throw new IOException($"a file is larger than ulimit -f or the file system allows : '{path}'", failure);
            throw;
        }
    }

    /// <summary>Unlike File.Copy, this syncs, and takes the permissions from the umask, so that a group can share the folder.</summary>
    public static void Copy(string from, string to)
    {
        using var source = new FileStream(from, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        Write(to, source.CopyTo);
    }

    /// <summary>Renames a synced file into place and syncs the new name.</summary>
    public static void Publish(string temporary, string path, bool sync = true)
    {
        if (!TryPublish(temporary, path, sync)) throw new IOException($"{path} cannot be replaced while it is read-only or open in another program");
    }

    /// <returns>False, with the new file deleted, if Windows will not let the old one be replaced.</returns>
    public static bool TryPublish(string temporary, string path, bool sync = true)
    {
        var directory = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Directory.CreateDirectory(directory);
        for (var waited = Stopwatch.StartNew(); !TryMove(temporary, path); Thread.Sleep(20))
        {
            if (waited.Elapsed < ReaderPatience) continue;
            File.Delete(temporary);
            return false;
        }
        if (sync && !OperatingSystem.IsWindows()) UnixFile.SyncDirectory(directory);
        return true;
    }

    private static bool TryMove(string temporary, string path)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        try
        {
            File.Move(temporary, path, overwrite: true);
            return true;
        }
        catch (Exception refusal) when (OperatingSystem.IsWindows() && (refusal is UnauthorizedAccessException || refusal.HResult == SharingViolation))
        {
            return false;
        }
    }
}
