using System.Text.Json;

namespace LVCluster.Analysis;

/// <summary>`report.json`: the findings for other programs. It is written last, so it also tells how many runs the other derived files have seen.</summary>
internal sealed record SummaryFile(string Version, long TotalRuns, long DoneRuns, IReadOnlyList<string> Summary, string? MainFigure)
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static bool IsUpToDate(ResultFolder folder, RunTally tally)
    {
        try
        {
            var found = JsonSerializer.Deserialize<SummaryFile>(File.ReadAllBytes(folder[DerivedFiles.Summary]), Options);
            return found?.Version == Versions.Program && found.DoneRuns == tally.Stored;
        }
        catch (Exception unreadable) when (unreadable is FileNotFoundException or JsonException)
        {
            return false;
        }
    }

    public static void Write(ResultFolder folder, Findings findings)
    {
        var file = new SummaryFile(Versions.Program, findings.Runs.Planned, findings.Runs.Stored, findings.Summary, findings.MainFigure);
        folder.WriteText(DerivedFiles.Summary, JsonSerializer.Serialize(file, Options), sync: false);
    }
}
