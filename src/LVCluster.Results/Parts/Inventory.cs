using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>The whole parts of one table at one moment, chosen so that no run counts twice. Taking it moves no part.</summary>
internal sealed class Inventory
{
    public const long AlwaysHashedBytes = 8 << 20;
    public const string Repeats = "repeats runs of another part";

    private const int Attempts = 20;

    private readonly ResultFolder folder;
    private readonly string[] directories;
    private readonly List<Part> parts = [];
    private readonly List<(Part Part, string Reason)> rejected = [];

    /// <param name="directory">The table's directory within the folder.</param>
    /// <param name="journalled">Parts known to have been whole.</param>
    /// <exception cref="BadInputException">A later version wrote a part.</exception>
    public Inventory(ResultFolder folder, string directory, IReadOnlySet<Part>? journalled = null)
        : this(folder, [directory], journalled)
    {
    }

    private Inventory(ResultFolder folder, string[] directories, IReadOnlySet<Part>? journalled)
    {
        (this.folder, this.directories) = (folder, directories);
        Runs = Reading(folder, () => Take(journalled));
    }

    /// <summary>Those with the most runs first.</summary>
    public IReadOnlyList<Part> Parts => parts;

    public IReadOnlyList<(Part Part, string Reason)> Rejected => rejected;

    public RunSet Runs { get; }

    public HashSet<Models.ModelIdentity> Models { get; } = [];

    /// <summary>The <see cref="Part.OptionsOf"/> that the parts were recorded with.</summary>
    public HashSet<string> Options { get; } = [];

    /// <summary>For a reader that cannot mend the folder: a sentence for each part that is left out. Merging and splitting repeat runs for a moment.</summary>
    public IEnumerable<string> Warnings => rejected
        .Where(entry => entry.Reason != Repeats || !(IsSums(entry.Part.Path) || entry.Part.Path.StartsWith(Shelf.Prefix, StringComparison.Ordinal)))
        .Select(entry => Warning(folder, entry.Part, entry.Reason));

    /// <summary>With the parts on the <see cref="Shelf"/>, for a reader that picks its runs and must find them wherever a kill has left them.</summary>
    public static Inventory WithEarlier(ResultFolder folder, string directory) => new(folder, [directory, Shelf.Prefix + directory], null);

    public static string Warning(ResultFolder folder, Part part, string reason) =>
        $"{folder.Name}/{part.Path} {reason} and is left out. Run the sweep again to mend the folder.";

    /// <summary>
    /// Does work that takes inventories and reads their parts. It begins again if a part goes meanwhile, as when a head merges
    /// sums, and if a part proves unreadable, which the next inventory then leaves out.
    /// </summary>
    public static T Reading<T>(ResultFolder folder, Func<T> work)
    {
        for (var attempt = 1; ;)
        {
            try
            {
                return work();
            }
            catch (FileNotFoundException gone) when (attempt < Attempts && gone.FileName?.StartsWith(folder.Root, StringComparison.Ordinal) == true)
            {
                attempt++;
            }
            catch (UnreadableFileException damage)
            {
                if (!folder.Checks.Condemn(folder, damage.Path)) throw;
            }
        }
    }

    /// <summary>The files that are named as parts, whole or not.</summary>
    public static List<Part> List(ResultFolder folder, string directory)
    {
        var listed = ListOnce();
        // A listing during a merge can miss both the merged part and one that it replaces; two that agree cannot.
        while (IsSums(directory) && ListOnce() is var again && !again.SequenceEqual(listed)) listed = again;
        return listed;

        List<Part> ListOnce() => !Directory.Exists(folder[directory]) ? [] :
        [
            .. new DirectoryInfo(folder[directory]).GetFiles("part-*.parquet").Where(file => file.Exists)
                .Select(file => Part.Of(directory, file)).OrderBy(part => part.Path, StringComparer.Ordinal),
        ];
    }

    /// <summary>Each part in turn, open until the next is asked for.</summary>
    public IEnumerable<ParquetInput> Inputs()
    {
        foreach (var part in parts)
        {
            using var input = folder.Open(part);
            yield return input;
        }
    }

    public IEnumerable<RunId> CoveredRuns() => Inputs().SelectMany(input => input.CoveredRuns());

    /// <summary>Every row group of every part, in no particular order.</summary>
    /// <param name="columns">Null for all.</param>
    public IEnumerable<Table> Read(IReadOnlyCollection<string>? columns = null) => Inputs().SelectMany(input => input.RowGroups(columns));

    private static bool IsSums(string directory) => directory.StartsWith(Part.SumsDirectory, StringComparison.Ordinal);

    private RunSet Take(IReadOnlySet<Part>? journalled)
    {
        parts.Clear();
        rejected.Clear();
        Models.Clear();
        Options.Clear();
        var whole = new List<(Part Part, PartHeader Header)>();
        foreach (var part in directories.SelectMany(directory => List(folder, directory)))
        {
            var check = folder.Checks.Of(folder, part, isTrusted: part.Bytes > AlwaysHashedBytes && journalled?.Contains(part) == true);
            if (check.Header is { } header) whole.Add((part, header));
            else rejected.Add((part, check.Fault!));
        }

        // Where two parts overlap, the one with more runs has merged or repeated the other, even if it is no larger.
        var admitted = new RunSet();
        foreach (var (part, header) in whole.OrderByDescending(entry => entry.Header.Runs).ThenByDescending(entry => entry.Part.Bytes).Until(folder.Stop))
        {
            using var input = folder.Open(part);
            var runs = input.CoveredRuns().ToList();
            if (runs.Exists(admitted.Contains))
            {
                rejected.Add((part, Repeats));
                continue;
            }
            // A name can be the hash of a file that lost bytes on its way to the disk, so a head reads through what it adopts.
            if (journalled?.Contains(part) == false)
                for (var index = 0; index < input.RowGroupCount; index++) input.RowGroup(index);
            foreach (var run in runs) admitted.Add(run);
            parts.Add(part);
            Models.Add(header.Model);
            Options.Add(header.Options);
        }
        return admitted;
    }
}
