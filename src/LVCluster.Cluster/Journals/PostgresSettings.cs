using System.Text.RegularExpressions;
using LVCluster.Sweeps;
using Npgsql;

namespace LVCluster.Cluster;

/// <summary>Reads a journal's connection, as libpq would or in Npgsql's own form, and never shows its password.</summary>
internal static partial class PostgresSettings
{
    /// <param name="variable">Reads the environment.</param>
    public static NpgsqlConnectionStringBuilder Parse(string text, Func<string, string?> variable) => Reading(() =>
    {
        var settings = OptionsIn(text) is { } options ? new LibpqOptions(options, variable).Translate() : new(text);
        if (!Hosts().IsMatch(settings.Host ?? "")) throw new FormatException();
        if (settings is { SslMode: SslMode.Require, RootCertificate: not null }) settings.SslMode = SslMode.VerifyCA;
        // A pooled connection would keep its lock after being closed, and outlive a restart of the server as a dead one.
        settings.Pooling = false;
        settings.ApplicationName ??= "lvcluster";
        if (!settings.ShouldSerialize("GSS Encryption Mode")) settings.GssEncryptionMode = GssEncryptionMode.Disable;
        return settings;
    });

    public static bool HoldsPassword(string text) => Reading(() => OptionsIn(text) is { } options
        ? options.ContainsKey("password") || options.ContainsKey("sslpassword")
        : new NpgsqlConnectionStringBuilder(text) is { Password: not null } or { SslPassword: not null });

    private static Dictionary<string, string>? OptionsIn(string text) => LibpqText.Parse(text.Trim());

    private static T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception malformed) when (malformed is ArgumentException or FormatException or KeyNotFoundException or InvalidCastException or OverflowException)
        {
            // The text and the parser's own message may hold the password.
            throw new BadInputException("The journal is not a PostgreSQL connection. Write postgresql://USER@HOST:PORT/DATABASE or Host=…;Username=…;Database=….");
        }
    }

    /// <summary>A socket's folder, a bare IPv6 address, or a list of HOST:PORT.</summary>
    [GeneratedRegex(@"^([/@].*|[\da-f:]+|(([\w.-]+|/[^,]*|\[[\da-f:.]+\])(:\d+)?(,|$))+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Hosts();
}
