namespace LVCluster.Results;

/// <summary>`.state/origin`: the sweep file's name on one line, then the file as its author wrote it, for a report made later.</summary>
internal sealed record SweepOrigin(string Name, string Source)
{
    private const string FileName = ".state/origin";

    public static SweepOrigin? Read(ResultFolder folder) =>
        File.Exists(folder[FileName]) && File.ReadAllText(folder[FileName]).Split('\n', 2) is [var name, var source] ? new(name, source) : null;

    public void Write(ResultFolder folder) => folder.WriteText(FileName, $"{Name.ReplaceLineEndings(" ")}\n{Source}", sync: false);
}
