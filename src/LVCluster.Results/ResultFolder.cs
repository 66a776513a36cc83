using System.Text;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Where things are in a result folder, and how they get there: nothing half-written is ever outside `.state`.</summary>
internal sealed class ResultFolder(string path)
{
    public const string RunsTable = "runs", TimingsTable = "timings", SweepFileName = "sweep.conf";

    /// <summary>As the user gave it, for messages.</summary>
    public string Name { get; } = Path.TrimEndingDirectorySeparator(path);

    public string Root { get; } = Path.GetFullPath(path);

    public string this[string relativePath] => Path.Combine(Root, relativePath);

    public string State(string relativePath) => Path.Combine(Root, ".state", relativePath);

    /// <summary>A fresh name under `.state/tmp`, which a head empties when it starts.</summary>
    public string NewTemporaryFile()
    {
        Directory.CreateDirectory(State("tmp"));
        return State($"tmp/{Guid.NewGuid():N}");
    }

    /// <summary>Writes or replaces a file in one step, as a reader sees it.</summary>
    /// <param name="sync">False for files that can be made again, such as figures.</param>
    public void Write(string relativePath, Action<Stream> write, bool sync = true)
    {
        var temporary = NewTemporaryFile();
        DurableFile.Write(temporary, write, sync);
        DurableFile.Publish(temporary, this[relativePath], sync);
    }

    public void WriteText(string relativePath, string text, bool sync = true) => Write(relativePath, stream => stream.Write(Encoding.UTF8.GetBytes(text)), sync);

    /// <summary>Writes a derived table as `NAME.parquet`, one row group at a time.</summary>
    public void WriteTable(string name, IReadOnlyList<Models.Column> columns, IEnumerable<Table> rowGroups) =>
        Write($"{name}.parquet", stream => ParquetOutput.Write(stream, columns, rowGroups));

    /// <summary>Opens a folder that a sweep has written, changing nothing.</summary>
    public static ResultFolder OpenExisting(string path)
    {
        if (string.IsNullOrWhiteSpace(path)) throw new BadInputException("The name of the result folder is empty. Give the folder that `lvcluster run` printed.");
        var folder = new ResultFolder(path);
        if (FolderMark.Read(folder) is null && !Directory.Exists(folder[RunsTable]))
        {
            throw new BadInputException(Directory.Exists(folder.Root)
                ? $"{folder.Name} is not a result folder. Give the folder that `lvcluster run` printed, such as results/NAME."
                : $"{folder.Name}: there is no such folder. Give the folder that `lvcluster run` printed, such as results/NAME.");
        }
        return folder;
    }
}
