using System.Globalization;
using System.Text.RegularExpressions;
using LVCluster.Sweeps;
using Npgsql;

namespace LVCluster.Cluster;

/// <summary>Gives libpq's options, variables and default files their meaning in Npgsql's settings, or refuses them.</summary>
/// <param name="variable">Reads the environment.</param>
internal sealed partial class LibpqOptions(Dictionary<string, string> given, Func<string, string?> variable)
{
    private const string DefaultPort = "5432", SystemRoots = "system";

    /// <summary>Those that Npgsql takes as they are, by its names for them.</summary>
    private static readonly Dictionary<string, string> Alike = new()
    {
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["options"] = "Options",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
    };

    private static readonly string[] Translated =
    [
        "host", "hostaddr", "port", "user", "dbname", "sslmode", "sslrootcert", "connect_timeout", "fallback_application_name", "require_auth",
        "keepalives", "load_balance_hosts", "target_session_attrs", "client_encoding", "sslcompression",
    ];

    /// <summary>They would choose the server or guard the connection, and Npgsql would pass over them.</summary>
    private static readonly string[] Unsupported =
        ["service", "sslcrl", "sslcrldir", "sslsni", "sslcertmode", "requiressl", "requirepeer", "ssl_min_protocol_version", "ssl_max_protocol_version"];

    private readonly NpgsqlConnectionStringBuilder settings = [];

    private string? this[string name] =>
        (given.GetValueOrDefault(name) ?? (VariableOf(name) is { Length: > 0 } named ? variable(named) : null)) is { Length: > 0 } value ? value : null;

    public NpgsqlConnectionStringBuilder Translate()
    {
        foreach (var name in given.Keys.Except(Alike.Keys).Except(Translated).Concat(Unsupported.Where(name => this[name] is not null)))
            throw Refusal(name, "is not supported. Check its spelling, or leave it out");
        foreach (var (name, key) in Alike) Set(name, key, this[name]);

        settings.Username = this["user"] ?? Environment.UserName;
        settings.Database = this["dbname"] ?? settings.Username;
        settings.ApplicationName ??= this["fallback_application_name"];
        Set("connect_timeout", "Timeout", this["connect_timeout"] is ['-', ..] ? "0" : this["connect_timeout"]);
        Set("require_auth", "Require Auth", this["require_auth"]?.Replace("scram-sha-256", "ScramSHA256", StringComparison.Ordinal));
        settings.TcpKeepAlive = this["keepalives"] != "0";
        settings.LoadBalanceHosts = Choice("load_balance_hosts", "disable", "random") == "random";
        _ = Choice("sslcompression", "0");
        // It could only garble what the journal stores.
        if (given.ContainsKey("client_encoding")) _ = Choice("client_encoding", "UTF8", "auto");
        settings.ClientEncoding = "UTF8";

        SetServers();
        if (settings.Host!.Split(',').All(IsSocket)) settings.SslMode = SslMode.Disable;
        else SetVerification();
        if (settings.Password is null) CheckPasswordFile();
        return settings;
    }

    private static bool IsSocket(string host) => host.StartsWith('/') || host.StartsWith('@');

    private static string VariableOf(string name) => name switch
    {
        "dbname" => "PGDATABASE",
        "application_name" => "PGAPPNAME",
        "connect_timeout" => "PGCONNECT_TIMEOUT",
        "sslpassword" or "fallback_application_name" or "keepalives" or "keepalives_idle" or "keepalives_interval" => "",
        _ => $"PG{name.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant()}",
    };

    /// <summary>Builds of libpq differ in where they expect the socket.</summary>
    private static string DefaultHost(string port)
    {
        if (OperatingSystem.IsWindows()) return "localhost";
        string[] folders = ["/var/run/postgresql", "/tmp"];
        return Array.Find(folders, folder => Path.Exists($"{folder}/.s.PGSQL.{port}")) ?? Array.Find(folders, Directory.Exists) ?? folders[0];
    }

    private string DefaultFile(string onUnix, string onWindows) => OperatingSystem.IsWindows()
        ? Path.Combine(variable("APPDATA") ?? "", "postgresql", onWindows)
        : Path.Combine(variable("HOME") ?? "", onUnix);

    private void SetServers()
    {
        if (this["hostaddr"] is not null && this["host"] is not null) throw Refusal("hostaddr", "is not supported beside a host. Give one of them");
        var (hosts, ports) = ((this["hostaddr"] ?? this["host"] ?? "").Split(','), (this["port"] ?? "").Split(','));
        if (ports.Length > 1 && ports.Length != hosts.Length) throw Refusal("port", "needs one number, or one for each host");
        var servers = hosts.Select((host, i) => (Host: host, Port: ports[i % ports.Length] is { Length: > 0 } port ? port : DefaultPort))
            .Select(server => server.Host.Length > 0 ? server : server with { Host = DefaultHost(server.Port) }).ToList();
        if (servers.Exists(server => !ushort.TryParse(server.Port, CultureInfo.InvariantCulture, out var port) || port == 0))
            throw Refusal("port", "must be a number from 1 to 65535");

        // A single server that takes no writes is refused when the journal is opened.
        var wanted = Choice("target_session_attrs", "any", "read-write", "primary");
        if (servers is [var only])
        {
            (settings.Host, settings["Port"]) = only;
            return;
        }
        settings.Host = string.Join(',', servers.Select(server => server.Host.Contains(':') ? $"[{server.Host}]:{server.Port}" : $"{server.Host}:{server.Port}"));
        settings.TargetSessionAttributes = wanted ?? "any";
    }

    private void SetVerification()
    {
        var mode = Choice("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full");
        var (named, usual) = (this["sslrootcert"], DefaultFile(".postgresql/root.crt", "root.crt"));
        var roots = named == SystemRoots ? null : named ?? (File.Exists(usual) ? usual : null);
        if (named == SystemRoots)
        {
            if ((mode ??= "verify-full") != "verify-full") throw Refusal("sslrootcert", "can be system only with sslmode=verify-full");
            if (variable("PGSSLROOTCERT") is { Length: > 0 } || File.Exists(usual))
                throw Refusal("sslrootcert", $"cannot be system beside PGSSLROOTCERT or {usual}. Name the file of your system's authorities instead");
        }
        if (mode == "require" && roots is not null) mode = "verify-ca";
        Set("sslmode", "SSL Mode", mode?.Replace("-", "", StringComparison.Ordinal));
        if (mode is not ("verify-ca" or "verify-full") || named == SystemRoots) return;

        if (!File.Exists(roots))
            throw Refusal("sslmode", $"needs the server's authority in {roots ?? usual}, which is missing. Give its file as sslrootcert, or sslrootcert=system");
        if (DefaultFile(".postgresql/root.crl", "root.crl") is var revoked && File.Exists(revoked))
            throw Refusal("sslmode", $"cannot check the revocations in {revoked}. Move that file away to go without them");
        settings.RootCertificate = roots;
    }

    /// <summary>Npgsql reads the file too, but whoever may read it, and knows the default socket by no name.</summary>
    private void CheckPasswordFile()
    {
        var file = settings.Passfile ?? DefaultFile(".pgpass", "pgpass.conf");
        if (!File.Exists(file)) return;
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(file) & ~(Certificates.OwnerOnly | UnixFileMode.UserExecute)) != 0)
            throw new BadInputException($"The journal's password file {file} is open to other users. Close it with chmod 600.");
        if (this["host"] is not null || this["hostaddr"] is not null) return;

        string[] wanted = ["localhost", $"{settings.Port}", settings.Database!, settings.Username!];
        settings.Password = File.ReadLines(file).Select(line => PasswordLine().Match(line).Groups["field"].Captures.Select(field => field.Value).ToList())
            .Where(fields => fields.Count == 5 && wanted.Zip(fields, (own, field) => field == "*" || LibpqText.Unescape(field) == own).All(fits => fits))
            .Select(fields => LibpqText.Unescape(fields[4])).FirstOrDefault();
    }

    private string? Choice(string name, params string[] choices) => this[name] is not { } value ? null
        : Array.Find(choices, choice => choice.Equals(value, StringComparison.OrdinalIgnoreCase))
            ?? throw Refusal(name, $"can be only {string.Join(" or ", choices)} here");

    private void Set(string name, string key, string? value)
    {
        try
        {
            if (value is not null) settings[key] = value;
        }
        catch (ArgumentException)
        {
            throw Refusal(name, "cannot have that value. Correct it, or leave it out");
        }
    }

    /// <summary>What is no name may be a piece of a password.</summary>
    private BadInputException Refusal(string name, string fault) => new("The journal's connection: " + (
        !given.ContainsKey(name) && this[name] is not null ? $"the variable {VariableOf(name)}" : Name().IsMatch(name) ? $"the parameter {name}" : "a parameter")
        + $" {fault}.");

    [GeneratedRegex("^[a-z_]+$")]
    private static partial Regex Name();

    [GeneratedRegex(@"^(?!#)((?<field>([^:\\]|\\.)*):){4}(?<field>([^:\\]|\\.)*)")]
    private static partial Regex PasswordLine();
}
