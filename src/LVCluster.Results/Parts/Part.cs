using System.IO.Hashing;
using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>An immutable Parquet file of one table. Its name holds a hash of its bytes, so it can be checked without the journal.</summary>
/// <param name="Path">Relative to the result folder, with forward slashes.</param>
/// <param name="WrittenAt">The file's time in ticks; while it and the length are as journalled, a large part is not hashed again.</param>
internal sealed record Part(string Path, long Bytes, long WrittenAt)
{
    public const string SumsDirectory = ".state/sums";

    public string Directory() => Path[..Path.LastIndexOf('/')];

    /// <summary>The directory that holds a recording's parts.</summary>
    public static string DirectoryOf(RecordingRequest request) =>
        request.MeanOnly ? $"{SumsDirectory}/{request.Recording.Name}" : request.Recording.Name;

    /// <summary>The directories of a sweep's tables, in the order of <see cref="Sweeps.Ledger.Tables"/>.</summary>
    public static IReadOnlyList<string> DirectoriesOf(RunSettings settings) => [ResultFolder.RunsTable, .. settings.Recordings.Select(DirectoryOf)];

    /// <summary>Those, and then the ones of errands.</summary>
    public static IReadOnlyList<string> AllDirectoriesOf(RunSettings settings) => [.. DirectoriesOf(settings), .. ErrandTables.Names];

    /// <summary>What a recording's rows depend on besides the run, as a sweep file writes it.</summary>
    public static string OptionsOf(RecordingRequest request) => string.Join(", ", request.Recording.Options
        .Where(option => request.Options.Number(option) != option.Default)
        .Select(option => $"{option.Name} = {option.Format(request.Options.Number(option))}")
        .Concat(request.At.Count == 0 ? [] : [$"at = [{string.Join(", ", request.At)}]"]));

    public static Part Of(string directory, FileInfo file) => new($"{directory}/{file.Name}", file.Length, file.LastWriteTimeUtc.Ticks);

    public static string NameFor(string file)
    {
        using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        var hash = new XxHash3();
        hash.Append(stream);
        return $"part-{hash.GetCurrentHashAsUInt64():x16}.parquet";
    }
}
