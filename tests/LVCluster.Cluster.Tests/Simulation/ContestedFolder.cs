using LVCluster.Results;

namespace LVCluster.Cluster.Tests;

/// <summary>A real folder with real leases, in which simulated heads leave a file for all that they store. One head freezes, and is replaced.</summary>
/// <param name="changesBeforeFreeze">How many changes the first head makes.</param>
internal sealed class ContestedFolder(int changesBeforeFreeze) : IDisposable
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("lvcluster-simulation-");
    private readonly List<FolderLease> leases = [];
    private int changes;

    public bool HasFrozen => changes > changesBeforeFreeze;

    public bool IsTimeToFreeze() => changes++ == changesBeforeFreeze;

    public ResultFolder TakeOver()
    {
        var folder = new ResultFolder(root.FullName);
        if (FolderLease.HolderOf(folder) is { } silent) FolderLease.Remove(folder, silent.Directory);
        leases.Add(FolderLease.TryTake(folder, LeaseOwner.ThisProcess($"head {leases.Count}", TimeSpan.MaxValue), TimeSpan.MaxValue));
        return folder;
    }

    /// <returns>False if the head must end, as it does when a write fails.</returns>
    public bool Try(ResultFolder head, Action<ResultFolder> change)
    {
        var before = FolderLease.WasLost(head) ? Contents() : null;
        try
        {
            change(head);
            return true;
        }
        catch (IOException) when (before is not null)
        {
            return false;
        }
        finally
        {
            Simulator.Require(before?.SequenceEqual(Contents()) ?? true, "a head that was replaced has changed the folder");
        }
    }

    public void Dispose()
    {
        leases.ForEach(lease => lease.Dispose());
        root.Delete(recursive: true);
    }

    private List<string> Contents() =>
    [
        .. root.EnumerateFiles("*", SearchOption.AllDirectories).Where(file => file.Name != "heartbeat")
            .Select(file => $"{file.FullName} {File.ReadAllText(file.FullName)}").Order(),
    ];
}
