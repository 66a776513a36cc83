namespace LVCluster.Cli.Tests;

/// <summary>The built program, copied to where any user can run it and a test can damage it.</summary>
internal sealed class ProgramCopy : IDisposable
{
    private readonly string root = Path.Combine(Path.GetTempPath(), $"lvcluster-program-{Guid.NewGuid():N}");

    public ProgramCopy()
    {
        Shell.Need(OperatingSystem.IsLinux(), "Linux");
        var natives = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, Natives)).Where(file => !file.Contains("duckdb", StringComparison.Ordinal));
        Directory.CreateDirectory(Path.Combine(root, Natives));
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory).Concat(natives))
            File.Copy(file, Path.Combine(root, Path.GetRelativePath(AppContext.BaseDirectory, file)));
    }

    /// <summary>The end of a wrapper: it runs the copy in place of the program that follows.</summary>
    public string[] Instead => ["bash", "-c", "exec \"$0\" \"${@:2}\"", Path.Combine(root, "lvcluster")];

    private static string Natives => $"runtimes/{System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier}/native";

    public string Native(string name) => Path.Combine(root, Natives, name);

    public void Dispose() => Directory.Delete(root, recursive: true);
}
