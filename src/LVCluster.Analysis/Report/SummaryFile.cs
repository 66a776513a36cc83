using System.Text.Json;

namespace LVCluster.Analysis;

/// <summary>`summary.json`: the findings for other programs. It is written last, so it also tells them which runs the other derived files have seen.</summary>
internal static class SummaryFile
{
    private static readonly JsonSerializerOptions Options = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, WriteIndented = true };

    /// <summary>To be taken before the runs are read, so that one which comes meanwhile makes the file out of date.</summary>
    public static List<string> PartsOf(ResultFolder folder) => Inventory.List(folder, ResultFolder.RunsTable).ConvertAll(part => Path.GetFileName(part.Path));

    public static void Write(ResultFolder folder, Findings findings, IReadOnlyList<string> parts) => folder.WriteText(
        DerivedFiles.Summary, JsonSerializer.Serialize(new { findings.Summary, findings.MainFigure, Parts = parts }, Options), sync: false);
}
