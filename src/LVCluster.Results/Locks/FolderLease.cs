using System.Text;

namespace LVCluster.Results;

/// <summary>
/// A head's right to write a folder, which needs no file lock and no clock but its own. It is the one directory in `.state/head`.
/// Every file of the head is written there and renamed into place, and all that it deletes is first renamed to there. So once a successor has
/// deleted the directory, which it must do to put its own there, the old head can change nothing more. A wrong guess that a head is dead thus harms no result.
/// </summary>
internal sealed class FolderLease : IDisposable
{
    private const string OwnerFile = "owner", HeartbeatFile = "heartbeat";

    /// <summary>The ending of the file from which SQLite undoes a transaction that was cut off.</summary>
    public const string Rollback = "-journal";

    private static readonly TimeSpan SlowestHeartbeat = TimeSpan.FromSeconds(1);

    private readonly ResultFolder folder;
    private readonly string directory;
    private readonly ManualResetEventSlim released = new();
    private readonly Thread heart;

    private FolderLease(ResultFolder folder, string directory, TimeSpan heartbeat)
    {
        (this.folder, this.directory) = (folder, directory);
        folder.HeadDirectory = directory;
        // A thread of its own, since a long write or a busy pool is no reason to be replaced.
        heart = new Thread(() => Beat(heartbeat < SlowestHeartbeat ? heartbeat : SlowestHeartbeat)) { IsBackground = true, Name = "lease" };
        heart.Start();
    }

    /// <returns>Null if another head was first.</returns>
    public static FolderLease? TryTake(ResultFolder folder, LeaseOwner owner, TimeSpan heartbeat)
    {
        var id = Guid.NewGuid().ToString("N")[..12];
        var (prepared, directory) = (folder.State($"tmp/{id}"), folder.State($"head/{id}"));
        try
        {
            Directory.CreateDirectory(Path.Combine(prepared, id));
            DurableFile.Write(Path.Combine(prepared, id, OwnerFile), stream => stream.Write(Encoding.UTF8.GetBytes(owner.ToText())), sync: false);
            DurableFile.Write(Path.Combine(prepared, id, HeartbeatFile), stream => stream.Write("0"u8), sync: false);
            MoveUnlessTaken(folder, prepared);
        }
        finally
        {
            if (Directory.Exists(prepared)) Directory.Delete(prepared, recursive: true);
        }
        // NFS can report that a rename failed when it only lost the answer, so the outcome is looked up.
        return Directory.Exists(directory) ? new FolderLease(folder, directory, heartbeat) : null;
    }

    /// <returns>Null if no head has the folder.</returns>
    public static Holder? HolderOf(ResultFolder folder)
    {
        try
        {
            if (!Directory.Exists(folder.State("head")) || Directory.GetDirectories(folder.State("head")).Min() is not { } directory) return null;
            return new Holder(directory, LeaseOwner.Parse(TryRead(Path.Combine(directory, OwnerFile))), TryRead(Path.Combine(directory, HeartbeatFile)));
        }
        catch (IOException gone) when (gone is DirectoryNotFoundException || !Directory.Exists(folder.State("head")))
        {
            return null;
        }
    }

    /// <summary>Whether a head is at work. This waits for its next heartbeat.</summary>
    public static bool IsAlive(ResultFolder folder)
    {
        var holder = HolderOf(folder);
        if (holder is null || holder.Owner is { IsDead: true }) return false;

        var pause = TimeSpan.FromMilliseconds(100);
        for (var waited = TimeSpan.Zero; waited < 3 * SlowestHeartbeat; waited += pause)
        {
            Thread.Sleep(pause);
            if (HolderOf(folder) is var now && now != holder) return now is not null;
        }
        return false;
    }

    /// <summary>Deletes a head's directory, but keeps a rollback file beside the database that it mends.</summary>
    /// <exception cref="IOException">The head has written there meanwhile.</exception>
    public static void Remove(ResultFolder folder, string directory)
    {
        // Without its database SQLite begins no new transaction. A rollback file in .state already is the original of the one here.
        foreach (var file in Directory.GetFiles(directory).OrderBy(file => file.EndsWith(Rollback, StringComparison.Ordinal)))
        {
            var kept = folder.State(Path.GetFileName(file));
            if (file.EndsWith(Rollback, StringComparison.Ordinal) && !File.Exists(kept)) File.Move(file, kept, overwrite: true);
            else File.Delete(file);
        }
        foreach (var stray in Directory.GetDirectories(directory)) Directory.Delete(stray, recursive: true);
        Directory.Delete(directory);
    }

    /// <summary>Whether this process was the folder's head, and another has taken its place.</summary>
    public static bool WasLost(ResultFolder folder) => folder.HeadDirectory is { } own && !File.Exists(Path.Combine(own, OwnerFile));

    /// <returns>Null for a file that cannot be read, as when it is just being deleted.</returns>
    public static string? TryRead(string path)
    {
        try
        {
            using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return reader.ReadToEnd();
        }
        catch (Exception unreadable) when (unreadable is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        released.Set();
        heart.Join();
        // A head that was replaced keeps its dead directory, and so stays unable to write.
        if (WasLost(folder)) return;
        folder.HeadDirectory = null;
        try
        {
            Remove(folder, directory);
            Directory.Delete(folder.State("head"));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The next head is here already, or will clear this up as it would after a kill.
        }
    }

    /// <summary>A directory cannot be deleted or renamed over while anything is in it, so of several heads only one succeeds.</summary>
    private static void MoveUnlessTaken(ResultFolder folder, string prepared)
    {
        var place = folder.State("head");
        try
        {
            if (Directory.Exists(place))
            {
                foreach (var stray in Directory.GetFiles(place)) File.Delete(stray);
                Directory.Delete(place);
            }
            Directory.Move(prepared, place);
        }
        catch (IOException failure) when (failure is DirectoryNotFoundException || HolderOf(folder) is not null)
        {
            // Another head has come, or is about to.
        }
    }

    private void Beat(TimeSpan heartbeat)
    {
        for (var count = 1L; !released.Wait(heartbeat); count++)
        {
            try
            {
                // In place, so that it needs no room. Closed each time, since NFS shows other machines a write only then.
                using var file = File.OpenHandle(Path.Combine(directory, HeartbeatFile),
                    FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
                RandomAccess.Write(file, Encoding.ASCII.GetBytes($"{count}"), 0);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // If the lease has gone or the disk fails for good, the head's next write says so.
            }
        }
    }

    /// <summary>What one look shows of the head that has a folder. Two looks are equal if it has not stirred between them.</summary>
    internal sealed record Holder(string Directory, LeaseOwner? Owner, string? Heartbeat);
}
