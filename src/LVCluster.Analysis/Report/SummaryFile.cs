using System.Text.Json;

namespace LVCluster.Analysis;

/// <summary>`summary.json`: the findings for other programs. It is written last, so it also tells which runs the other derived files have seen.</summary>
/// <param name="Parts">The names of the parts of `runs`, in order.</param>
internal sealed record SummaryFile(string Version, IReadOnlyList<string> Summary, string? MainFigure, IReadOnlyList<string> Parts)
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>To be taken before the runs are read, so that one which comes meanwhile makes the file out of date.</summary>
    public static List<string> PartsOf(ResultFolder folder) => Inventory.List(folder, ResultFolder.RunsTable).ConvertAll(part => Path.GetFileName(part.Path));

    public static bool IsUpToDate(ResultFolder folder)
    {
        try
        {
            var found = JsonSerializer.Deserialize<SummaryFile>(File.ReadAllBytes(folder[DerivedFiles.Summary]), Options);
            return found?.Version == Versions.Program && found.Parts.SequenceEqual(PartsOf(folder));
        }
        catch (Exception unreadable) when (unreadable is FileNotFoundException or JsonException)
        {
            return false;
        }
    }

    public void Write(ResultFolder folder) => folder.WriteText(DerivedFiles.Summary, JsonSerializer.Serialize(this, Options), sync: false);
}
