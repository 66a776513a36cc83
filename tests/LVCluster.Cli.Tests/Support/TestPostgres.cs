namespace LVCluster.Cli.Tests;

/// <summary>A real, throw-away PostgreSQL on loopback.</summary>
internal sealed class TestPostgres : IDisposable
{
    /// <summary>With the characters that break careless quoting.</summary>
    public const string Password = "s3cr\"et ;=@\\${x}ä";

    private static readonly string Binaries = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
        .Concat(Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => Path.Combine(version, "bin")) : [])
        .FirstOrDefault(directory => File.Exists(Path.Combine(directory, "initdb")));

    // PostgreSQL refuses to run as root.
    private static readonly string[] AsOwner = Environment.IsPrivilegedProcess ? ["runuser", "-u", "nobody", "--"] : [];

    private readonly string root = Path.Combine("/tmp", $"lvcluster-postgres-{Guid.NewGuid():N}");
    private readonly int port = Shell.FreePort();

    public TestPostgres()
    {
        Shell.Need(Binaries is not null, "PostgreSQL (initdb)");
        Shell.Run([.. AsOwner, "mkdir", root]);
        File.WriteAllText($"{root}/password", Password);
        Shell.Run([.. AsOwner, $"{Binaries}/initdb", "-D", $"{root}/data", "-U", "sweeper", "-E",
            "UTF8", "--locale=C", "--auth=scram-sha-256", $"--pwfile={root}/password", "--no-sync"]);
        Start();
    }

    public string Uri => UriWith(Password);

    public string UriWith(string password) => $"postgresql://sweeper:{System.Uri.EscapeDataString(password)}@127.0.0.1:{port}/postgres";

    /// <summary>Where its Unix socket is.</summary>
    public string Sockets => root;

    public int Port => port;

    public long JournalEvents() => (long)Query("SELECT count(*) FROM lvcluster_journal");

    public object Query(string sql)
    {
        using var connection = new Npgsql.NpgsqlConnection(Cluster.PostgresSettings.Parse(Uri, _ => null).ConnectionString);
        connection.Open();
        using var command = new Npgsql.NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

    /// <param name="certificates">A folder as `lvcluster certs` makes.</param>
    public void UseTls(string certificates)
    {
        Stop();
        File.Copy($"{certificates}/node.pem", $"{root}/data/server.crt");
        File.Copy($"{certificates}/node.key", $"{root}/data/server.key");
        Shell.Run("chown", $"--reference={root}/data", $"{root}/data/server.key");
        File.AppendAllText($"{root}/data/postgresql.conf", "ssl = on\n");
        Start();
    }

    public void Start() =>
        Shell.Run([.. AsOwner, $"{Binaries}/pg_ctl", "start", "-w", "-D", $"{root}/data",
            "-l", $"{root}/log", "-o", $"-p {port} -h 127.0.0.1 -k {root} -c fsync=off"]);

    /// <summary>As in a crash.</summary>
    public void Stop() => Shell.Try([.. AsOwner, $"{Binaries}/pg_ctl", "stop", "-w", "-m", "immediate", "-D", $"{root}/data"]);

    public void Dispose()
    {
        Stop();
        Directory.Delete(root, recursive: true);
    }
}
