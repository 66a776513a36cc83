using LVCluster.Results;
using Microsoft.Data.Sqlite;

namespace LVCluster.Cluster;

internal sealed class SqliteJournal(ResultFolder folder) : Journal
{
    private const int Corrupt = 11, NotADatabase = 26;

    private readonly string path = folder.State("journal.db");

    public override string Description => $"{folder.Name}/.state/journal.db";

    public override bool HasOwnLock => false;

    protected override string Provider => "SQLite.MS";

    protected override string ConnectionString => new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString();

    public override bool TryOpen(string folderId, Action<string> notify)
    {
        if (File.Exists(path) && !IsSound())
        {
            File.Move(path, path + ".damaged", overwrite: true);
            File.Delete(path + "-journal");
            notify($"{Description} is damaged. A new one is made from the folder's parts; no results are lost.");
        }
        return true;
    }

    public override void Dispose()
    {
    }

    private bool IsSound()
    {
        try
        {
            using var connection = new SqliteConnection(ConnectionString);
            connection.Open();
            using var check = connection.CreateCommand();
            check.CommandText = "PRAGMA quick_check";
            return check.ExecuteScalar() is "ok";
        }
        catch (SqliteException failure)
        {
            return failure.SqliteErrorCode is Corrupt or NotADatabase ? false : throw new IOException($"{Description}: {failure.Message}", failure);
        }
    }
}
