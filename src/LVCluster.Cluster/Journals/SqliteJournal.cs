using System.Text;
using LVCluster.Results;
using LVCluster.Sweeps;
using Microsoft.Data.Sqlite;

namespace LVCluster.Cluster;

/// <summary>
/// A journal in `.state/journal.db`. SQLite's locks fail on network disks, so they are off, and the folder's lease keeps others out:
/// each head makes the file anew as a copy, and writes it through a hard link in its own directory.
/// </summary>
internal sealed class SqliteJournal(ResultFolder folder) : Journal
{
    private const string FileName = "journal.db", Rollback = FolderLease.Rollback;
    private const int Corrupt = 11, NotADatabase = 26;

    /// <summary>SQLite takes paths of 512 bytes, and its own files lie this much deeper than the folder.</summary>
    private const int MostFolderBytes = 512 - 44;

    private readonly string path = folder.State(FileName);
    private string? link;

    public override string Description => $"{folder.Name}/.state/{FileName}";

    protected override string Provider => "SQLite.MS";

    protected override string ConnectionString => ConnectionTo(link ?? path);

    public override void RequireReachable()
    {
        if (!OperatingSystem.IsWindows() && Encoding.UTF8.GetByteCount(folder.Root) is > MostFolderBytes and var bytes)
        {
            throw new BadInputException(
                $"{folder.Name}: the whole path has {bytes} bytes, and the SQLite journal allows {MostFolderBytes}. "
                + "Choose a shorter --out, or PostgreSQL with --journal.");
        }
        try
        {
            using var trial = new SqliteConnection("Data Source=:memory:");
            trial.Open();
        }
        catch (Exception failure) when (failure.GetBaseException() is DllNotFoundException missing)
        {
            // The loader gives a line for each place where it looked.
            var lines = missing.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries);
            var cause = lines.Skip(1).FirstOrDefault(line => !line.Contains("No such file", StringComparison.Ordinal)) ?? "it is missing";
            throw new IOException($"the SQLite library cannot be loaded ({cause}). Install lvcluster again, or use PostgreSQL with --journal");
        }
    }

    public override bool TryOpen(string folderId, Action<string> notify)
    {
        var copy = Path.Combine(folder.HeadDirectory ?? throw new InvalidOperationException("The journal needs the folder's lease."), FileName);
        if (File.Exists(path)) DurableFile.Copy(path, copy);
        else DurableFile.Write(copy, _ => { });
        if (File.Exists(path + Rollback)) DurableFile.Copy(path + Rollback, copy + Rollback);
        if (!IsSound(copy))
        {
            DurableFile.Publish(copy, path + ".damaged");
            File.Delete(copy + Rollback);
            DurableFile.Write(copy, _ => { });
            notify($"{Description} is damaged. A new one is made from the folder's parts; no results are lost.");
        }

        var secondName = folder.NewTemporaryFile();
        link = !OperatingSystem.IsWindows() && UnixFile.TryLink(copy, secondName) ? copy : null;
        DurableFile.Publish(link is null ? copy : secondName, path);
        folder.Delete(path + Rollback);
        return true;
    }

    public override void Dispose()
    {
    }

    private static string ConnectionTo(string file) =>
        new SqliteConnectionStringBuilder { DataSource = file, Pooling = false, Vfs = OperatingSystem.IsWindows() ? null : "unix-none" }.ToString();

    private bool IsSound(string file)
    {
        try
        {
            using var connection = new SqliteConnection(ConnectionTo(file));
            connection.Open();
            using var check = connection.CreateCommand();
            check.CommandText = "PRAGMA integrity_check";
            return check.ExecuteScalar() is "ok";
        }
        catch (SqliteException failure)
        {
            return failure.SqliteErrorCode is Corrupt or NotADatabase ? false : throw new IOException($"{Description}: {failure.Message}", failure);
        }
    }
}
