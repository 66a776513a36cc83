namespace LVCluster.Cli;

/// <summary>The runtime opens a socket and two pipes for debuggers in the temporary folder, which a killed process would leave there for ever.</summary>
internal static class DiagnosticsFiles
{
    /// <summary>Deletes their names, unless DOTNET_EnableDiagnostics is set.</summary>
    public static void Unlink()
    {
        if (!OperatingSystem.IsLinux() || Environment.GetEnvironmentVariable("DOTNET_EnableDiagnostics") is not null) return;
        try
        {
            // They are named after the process and its start, which is the twentieth field after the program's name.
            var status = File.ReadAllText("/proc/self/stat");
            var process = $"{Environment.ProcessId}-{status[(status.LastIndexOf(')') + 2)..].Split(' ')[19]}";
            foreach (var name in (string[])[$"dotnet-diagnostic-{process}-socket", $"clr-debug-pipe-{process}-in", $"clr-debug-pipe-{process}-out"])
                File.Delete(Path.Combine(Path.GetTempPath(), name));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The runtime could not make them there either.
        }
    }
}
