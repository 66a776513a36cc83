namespace LVCluster.Sweeps;

/// <summary>Paths as a shell reads them. .NET knows no `~`, and takes `link/..` for the folder that holds the link.</summary>
internal static class UserPath
{
    /// <summary>As many as Linux follows. Past that, opening the path reports the loop.</summary>
    private const int MostLinks = 40;

    /// <summary>A path by which .NET reaches what the shell would. It is the given one wherever that already does.</summary>
    public static string Resolve(string path)
    {
        path = WithHome(path);
        if (OperatingSystem.IsWindows() || path.Contains('\0') || !path.Split('/').Contains("..")) return path;
        var links = 0;
        var walked = Walk(Path.Combine(Environment.CurrentDirectory, path), ref links);
        return walked == Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) ? path : walked;
    }

    public static string WithHome(string path) =>
        path is "~" or ['~', '/', ..] or ['~', '\\', ..] && Home is { Length: > 0 } home ? home + path[1..] : path;

    /// <summary>The full path of what a link leads to in the end, or of the path itself if it is no link.</summary>
    public static string Target(string path)
    {
        var links = 0;
        return Follow(Path.GetFullPath(Resolve(path)), ref links);
    }

    private static string Home => Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);

    private static string Walk(string fullPath, ref int links)
    {
        if (OperatingSystem.IsWindows()) return Path.GetFullPath(fullPath);
        var reached = "/";
        foreach (var name in fullPath.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            if (name == "..") reached = Path.GetDirectoryName(Follow(reached, ref links)) ?? "/";
            else if (name != ".") reached = Path.Combine(reached, name);
        }
        return reached;
    }

    private static string Follow(string fullPath, ref int links)
    {
        while (Path.Exists(fullPath) && new FileInfo(fullPath).LinkTarget is { } target && links++ < MostLinks)
            fullPath = Walk(Path.Combine(Path.GetDirectoryName(fullPath)!, target), ref links);
        return fullPath;
    }
}
