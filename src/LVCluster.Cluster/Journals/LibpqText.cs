using System.Text.RegularExpressions;

namespace LVCluster.Cluster;

/// <summary>Reads the two ways in which `psql` takes a connection: `postgresql://user@host:port,host:port/database?key=value`, and `key=value key=value`.</summary>
internal static partial class LibpqText
{
    /// <returns>libpq's options by name; null if the text is neither.</returns>
    /// <exception cref="FormatException">It is a URL, but a malformed one.</exception>
    public static Dictionary<string, string>? Parse(string text) => Url().Match(text) is { Success: true } url ? OfUrl(url) : OfKeywords(text);

    private static Dictionary<string, string> OfUrl(Match url)
    {
        var hosts = url.Groups["hosts"].Value.Split(',').Select(host => OneHost().Match(host)).ToList();
        // An unescaped @ or / in the password would have a piece of it printed as the host.
        if (hosts.Exists(host => !host.Success) || url.Groups["dbname"].Value.Contains('@')) throw new FormatException();

        var options = ((string[])["user", "password", "dbname"]).ToDictionary(name => name, name => Uri.UnescapeDataString(url.Groups[name].Value));
        foreach (var name in (string[])["host", "port"]) options[name] = string.Join(',', hosts.Select(host => Uri.UnescapeDataString(host.Groups[name].Value)));
        options = options.Where(option => option.Value.Length > 0).ToDictionary();
        foreach (var parameter in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (Array.ConvertAll(parameter.Split('=', 2), Uri.UnescapeDataString) is not [var name, var value]) throw new FormatException();
            if ((name, value) == ("ssl", "true")) options["sslmode"] = "require";
            else options[name] = value;
        }
        return options;
    }

    private static Dictionary<string, string>? OfKeywords(string text)
    {
        if (Keywords().Match(text) is not { Success: true } match) return null;
        Dictionary<string, string> options = [];
        foreach (var (name, value) in match.Groups["name"].Captures.Zip(match.Groups["value"].Captures)) options[name.Value] = Unescape(value.Value);
        return options;
    }

    public static string Unescape(string text) => Escape().Replace(text, "$1");

    [GeneratedRegex(@"^postgres[^:=]*://((?<user>[^:@/]*)(:(?<password>[^@/]*))?@)?(?<hosts>[^/?]*)(/(?<dbname>[^?]*))?(\?(?<query>.*))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex(@"^(\[(?<host>[\da-fA-F:.]+)\]|(?<host>[\w.%-]*))(:(?<port>\d*))?$")]
    private static partial Regex OneHost();

    /// <summary>A semicolon outside quotes marks Npgsql's own form.</summary>
    [GeneratedRegex(@"^(\s*(?<name>[a-z_]+)\s*=\s*('(?<value>([^'\\]|\\.)*)'|(?<value>([^\s;'\\]|\\.)+))(?=\s|$))+\s*$")]
    private static partial Regex Keywords();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
