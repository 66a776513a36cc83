namespace LVCluster.Sweeps;

/// <param name="Text">A whole sweep file, whose first line is a comment that sums it up.</param>
internal sealed record ExampleModel(string Name, string Text)
{
    private const string Folder = "reactions/", Ending = ".conf";

    /// <summary>The files of examples/reactions, which are compiled in.</summary>
    public static IReadOnlyList<ExampleModel> All => field ??=
    [
        .. typeof(ExampleModel).Assembly.GetManifestResourceNames().Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal).Select(Load),
    ];

    public string Summary => Text.Split('\n')[0].TrimStart('#', ' ').TrimEnd('.');

    public static ExampleModel? Find(string name) => All.FirstOrDefault(example => Spelling.Fold(example.Name) == Spelling.Fold(name));

    private static ExampleModel Load(string resource)
    {
        using var reader = new StreamReader(typeof(ExampleModel).Assembly.GetManifestResourceStream(resource)!);
        return new ExampleModel(resource[Folder.Length..^Ending.Length], reader.ReadToEnd().ReplaceLineEndings("\n"));
    }
}
