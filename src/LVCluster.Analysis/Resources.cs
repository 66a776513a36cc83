namespace LVCluster.Analysis;

/// <summary>The font, scripts and styles that are compiled in.</summary>
internal static class Resources
{
    public static Stream Open(string name) =>
        typeof(Resources).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException($"{name} is not embedded.");
}
