using System.Text.Encodings.Web;
using System.Text.Json;
using Akka.Configuration;
using Akka.Persistence.Sql;
using LVCluster.Results;

namespace LVCluster.Cluster;

/// <summary>The journal cannot be reached, or no longer vouches that this head is the only writer.</summary>
internal sealed class JournalLostException(string message, Exception? cause = null) : Exception(message, cause)
{
    public JournalLostException(Exception cause)
        : this(cause.GetBaseException().Message, cause)
    {
    }
}

/// <summary>The database behind a head's coordinator.</summary>
internal abstract class Journal : IDisposable
{
    protected const string SharedPrefix = "lvcluster";

    /// <summary>For messages: never a password.</summary>
    public abstract string Description { get; }

    public Config Config
    {
        get
        {
            var escaped = JsonEncodedText.Encode(ConnectionString, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);
            var own = $$"""
                akka.persistence.journal.sql {
                  provider-name = "{{Provider}}", connection-string = "{{escaped}}", auto-initialize = {{(Tables.IsOwn ? "on" : "off")}}
                  default.journal.table-name = {{Tables.Prefix}}_journal
                  default.metadata.table-name = {{Tables.Prefix}}_journal_metadata
                  default.tag.table-name = {{Tables.Prefix}}_tags
                }
                """;
            return ConfigurationFactory.ParseString(own).WithFallback(SqlPersistence.DefaultConfiguration);
        }
    }

    /// <summary>Akka makes the tables and their indexes at each start, which only their owner may.</summary>
    protected (string Prefix, bool IsOwn) Tables { get; set; } = (SharedPrefix, true);

    protected abstract string Provider { get; }

    protected abstract string ConnectionString { get; }

    /// <param name="connection">Of PostgreSQL; null for SQLite in the folder.</param>
    public static Journal Of(string? connection, ResultFolder folder) =>
        connection is null ? new SqliteJournal(folder) : new PostgresJournal(connection);

    /// <summary>Fails on a wrong address, password or path while nothing has been written yet.</summary>
    public virtual void RequireReachable()
    {
    }

    /// <summary>Makes the journal ready for a head that holds the folder's lease.</summary>
    /// <returns>False while another head holds the journal's own lock.</returns>
    /// <exception cref="JournalLostException">It cannot be reached.</exception>
    public abstract bool TryOpen(string folderId, Action<string> notify);

    /// <exception cref="JournalLostException">The lock has gone.</exception>
    public virtual void ConfirmLock()
    {
    }

    public abstract void Dispose();
}
