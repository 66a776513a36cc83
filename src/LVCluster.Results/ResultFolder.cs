using System.Collections.Concurrent;
using System.Text;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Where things are in a result folder, and how they get there: nothing half-written is ever outside `.state`.</summary>
internal sealed class ResultFolder(string path)
{
    public const string RunsTable = "runs", TimingsTable = "timings", SweepFileName = "sweep.conf";

    private readonly ConcurrentDictionary<string, bool> written = [];

    /// <summary>As the user gave it, for messages.</summary>
    public string Name { get; private init; } = Path.TrimEndingDirectorySeparator(path);

    public string Root { get; } = Path.GetFullPath(path);

    /// <summary>What is known of the parts. A command has one folder, and so hashes each part once.</summary>
    public PartChecks Checks { get; private init; } = new();

    /// <summary>Ends the reading of parts and the writing of derived files; see <see cref="StoppedBy"/>.</summary>
    public CancellationToken Stop { get; private init; }

    /// <summary>While this process is the head, its own directory. A successor deletes it, and no file can then be written or deleted.</summary>
    public string? HeadDirectory { get; set; }

    /// <summary>If set, it is told of a file that Windows will not let be replaced, instead of the write failing.</summary>
    public Action<string>? OnFileInUse { get; set; }

    /// <summary>The relative paths that <see cref="Write"/> has completed through this very object.</summary>
    public HashSet<string> Written => [.. written.Keys];

    public string this[string relativePath] => Path.Combine(Root, relativePath);

    public string State(string relativePath) => Path.Combine(Root, ".state", relativePath);

    /// <summary>The same folder for work that can be given up: once stopped, its next read or write throws.</summary>
    public ResultFolder StoppedBy(CancellationToken stop) =>
        new(Root) { Name = Name, Checks = Checks, Stop = stop, HeadDirectory = HeadDirectory, OnFileInUse = OnFileInUse };

    /// <summary>The folder, or a file in it, as one word of a command that a message suggests.</summary>
    public string InCommand(string relativePath = "")
    {
        var word = (Name.StartsWith('-') ? "./" : "") + Name + (relativePath.Length == 0 ? "" : $"/{relativePath}");
        if (word.All(letter => char.IsLetterOrDigit(letter) || "-_./:".Contains(letter))) return word;
        return OperatingSystem.IsWindows() ? $"\"{word}\"" : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }

    public ParquetInput Open(Part part) => new(this[part.Path], Stop);

    /// <summary>A fresh name in the head's directory, or else under `.state/tmp`, which a head empties when it starts.</summary>
    public string NewTemporaryFile() => Path.Combine(HeadDirectory ?? Directory.CreateDirectory(State("tmp")).FullName, $"{Guid.NewGuid():N}");

    /// <summary>Writes or replaces a file in one step, as a reader sees it.</summary>
    /// <param name="sync">False for files that can be made again, such as figures.</param>
    public void Write(string relativePath, Action<Stream> write, bool sync = true)
    {
        Stop.ThrowIfCancellationRequested();
        var temporary = NewTemporaryFile();
        DurableFile.Write(temporary, write, sync);
        if (OnFileInUse is null) DurableFile.Publish(temporary, this[relativePath], sync);
        else if (!DurableFile.TryPublish(temporary, this[relativePath], sync)) OnFileInUse(relativePath);
        written[relativePath] = true;
    }

    public void WriteText(string relativePath, string text, bool sync = true) =>
        Write(relativePath, stream => stream.Write(Encoding.UTF8.GetBytes(text)), sync);

    /// <summary>
    /// Deletes a file if it is there. A head first renames it into its own directory, so one that has been replaced deletes nothing.
    /// </summary>
    public void Delete(string relativePath)
    {
        var path = this[relativePath];
        if (!File.Exists(path)) return;
        try
        {
            var doomed = HeadDirectory is null ? path : NewTemporaryFile();
            if (doomed != path) File.Move(path, doomed, overwrite: true);
            File.Delete(doomed);
        }
        catch (IOException) when (!File.Exists(path) && !FolderLease.WasLost(this))
        {
            // Another thread, or `report`, was first.
        }
    }

    /// <summary>Moves a file by way of the head's directory. A kill can leave it in both places, but never in neither.</summary>
    public void Move(string from, string to)
    {
        var temporary = NewTemporaryFile();
        if (OperatingSystem.IsWindows() || !UnixFile.TryLink(this[from], temporary)) DurableFile.Copy(this[from], temporary);
        DurableFile.Publish(temporary, this[to]);
        File.Delete(temporary); // which a rename leaves, if both are names of one file
        Delete(from);
    }

    /// <summary>Writes a derived table as `NAME.parquet`, one row group at a time.</summary>
    public void WriteTable(string name, IReadOnlyList<Models.Column> columns, IEnumerable<Table> rowGroups, IReadOnlyDictionary<string, string>? metadata = null) =>
        Write($"{name}.parquet", stream => ParquetOutput.Write(stream, columns, rowGroups.Until(Stop), metadata));

    /// <summary>Opens a folder that a sweep has written, changing nothing.</summary>
    public static ResultFolder OpenExisting(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new BadInputException("The name of the result folder is empty. Give the folder that `lvcluster run` printed.");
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
