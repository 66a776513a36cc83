using LVCluster.Models;
using LVCluster.Sweeps;
using Npgsql;

namespace LVCluster.Cluster;

/// <summary>A journal in PostgreSQL. A connection of its own holds an advisory lock on the folder's id, which dies with it.</summary>
internal sealed class PostgresJournal(string connection) : Journal
{
    // The server then notices within about half a minute that a head's machine has vanished, and frees its lock.
    private const string KeepAlive = "SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3";

    /// <summary>Whether the journal with the prefix $1 is the user's own or can be made, and whether the user may write another's.</summary>
    private const string Rights = """
        SELECT coalesce(pg_has_role(relowner, 'USAGE'), has_schema_privilege(current_schema(), 'CREATE'), false),
            coalesce(has_table_privilege(oid, 'SELECT') AND has_table_privilege(oid, 'INSERT')
                AND coalesce(has_sequence_privilege(pg_get_serial_sequence(oid::regclass::text, 'ordering'), 'USAGE, UPDATE'), true), false),
            current_setting('transaction_read_only')::bool
        FROM (SELECT) AS always LEFT JOIN pg_class ON oid = to_regclass($1 || '_journal')
        """;

    private readonly NpgsqlConnectionStringBuilder settings = PostgresSettings.Parse(connection, Environment.GetEnvironmentVariable);
    private readonly Lock gate = new();
    private NpgsqlConnection? lockHolder;

    public override string Description => $"PostgreSQL at {settings.Host}{(settings.Host!.Contains(',') ? "" : $":{settings.Port}")}";

    protected override string Provider => "PostgreSQL.15";

    protected override string ConnectionString => settings.ConnectionString;

    /// <summary>Whether waiting cannot cure a failure: a wrong password, certificate or database, a lack of rights, a server that takes no writes.</summary>
    public static bool IsLasting(Exception? failure) => failure switch
    {
        null => false,
        // Two heads that make the tables at once trip over each other.
        PostgresException { SqlState: PostgresErrorCodes.DuplicateTable or PostgresErrorCodes.DuplicateObject } => false,
        PostgresException refusal => refusal.SqlState is ['2', '8', ..] or ['3', 'D' or 'F', ..] or ['4', '2', ..] or ['0', 'A', ..],
        _ => failure is System.Security.Authentication.AuthenticationException || IsLasting(failure.InnerException),
    };

    public override void RequireReachable()
    {
        try
        {
            using var trial = new NpgsqlConnection(ConnectionString);
            trial.Open();
            ChooseTables(trial);
        }
        catch (Exception refusal) when (refusal is NpgsqlException { IsTransient: false } or System.Security.Cryptography.CryptographicException || IsLasting(refusal))
        {
            throw Refused(refusal);
        }
        catch (Exception away) when (IsOutage(away))
        {
            // It may be starting alongside this head, which waits for it.
        }
    }

    public override bool TryOpen(string folderId, Action<string> notify) => Guarded(() =>
    {
        Dispose();
        lockHolder = new NpgsqlConnection(ConnectionString);
        lockHolder.Open();
        ChooseTables(lockHolder);
        using var keepAlive = new NpgsqlCommand(KeepAlive, lockHolder);
        keepAlive.ExecuteNonQuery();
        using var take = new NpgsqlCommand("SELECT pg_try_advisory_lock($1)", lockHolder);
        take.Parameters.Add(new NpgsqlParameter { Value = (long)StableHash.Of(folderId) });
        return take.ExecuteScalar() is true;
    });

    public override void ConfirmLock() => Guarded(() =>
    {
        using var ping = new NpgsqlCommand("SELECT 1", lockHolder);
        return ping.ExecuteScalar() is not null;
    });

    public override void Dispose()
    {
        lock (gate)
        {
            lockHolder?.Dispose();
            lockHolder = null;
        }
    }

    /// <summary>The folder can rebuild a journal, so a user who may not write another's has one of its own.</summary>
    private void ChooseTables(NpgsqlConnection server)
    {
        foreach (var prefix in (string[])[SharedPrefix, $"{SharedPrefix}_{(uint)StableHash.Of(server.UserName ?? ""):x8}"])
        {
            using var query = new NpgsqlCommand(Rights, server) { Parameters = { new NpgsqlParameter { Value = prefix } } };
            using var rights = query.ExecuteReader();
            rights.Read();
            if (rights.GetBoolean(2)) throw new BadInputException($"The journal's server, {Description}, takes no writes. Name the primary server.");
            Tables = (prefix, IsOwn: rights.GetBoolean(0));
            if (Tables.IsOwn || rights.GetBoolean(1)) return;
        }
        throw new BadInputException($"The journal's user may neither write nor create its tables in {Description}. Use a database that the user owns, "
            + "or GRANT SELECT, INSERT on lvcluster_journal and USAGE on its sequence.");
    }

    private BadInputException Refused(Exception refusal) => new(refusal.InnerException is System.Security.Authentication.AuthenticationException tls
        ? $"The journal's server, {Description}, is not trusted: {tls.Message} Check sslmode and sslrootcert."
        : $"The journal's server, {Description}, says: {refusal.Message}. Check the database, user and password.");

    private bool Guarded(Func<bool> query)
    {
        try
        {
            lock (gate) return query();
        }
        catch (Exception away) when (IsOutage(away) || away is InvalidOperationException)
        {
            throw new JournalLostException(away);
        }
    }

    private static bool IsOutage(Exception failure) => failure is NpgsqlException or System.Net.Sockets.SocketException or TimeoutException;
}
