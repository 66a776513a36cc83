namespace LVCluster.Results;

/// <summary>The lock on `.state/lock`. An older lvcluster knows no <see cref="FolderLease"/>, so this keeps it out where the disk has locks.</summary>
internal static class FolderLock
{
    /// <returns>Null while another process holds it.</returns>
    public static IDisposable? TryTake(ResultFolder folder)
    {
        Directory.CreateDirectory(folder.State(""));
        try
        {
            return new FileStream(folder.State("lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException failure) when (IsContention(failure))
        {
            return null;
        }
    }

    /// <summary>Leaves the lock of a frozen head, or one that NFS has kept for a dead machine, on a file that has no name.</summary>
    public static void Break(ResultFolder folder) => File.Delete(folder.State("lock"));

    /// <summary>False also where the file system has no locks, or shows them to one machine only.</summary>
    public static bool IsHeld(ResultFolder folder)
    {
        try
        {
            using var probe = new FileStream(folder.State("lock"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return false;
        }
        catch (IOException failure)
        {
            return IsContention(failure);
        }
    }

    /// <summary>EWOULDBLOCK, or Windows' sharing violation, as opposed to a disk that is failing or read-only.</summary>
    private static bool IsContention(IOException failure) =>
        failure.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);
}
