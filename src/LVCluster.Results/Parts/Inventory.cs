using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>The whole parts of one table at one moment, chosen so that no run counts twice. Taking it changes nothing.</summary>
internal sealed class Inventory
{
    private const long AlwaysHashedBytes = 8 << 20;

    private readonly ResultFolder folder;
    private readonly List<Part> parts = [];
    private readonly List<(Part, string)> rejected = [];

    /// <param name="directory">The table's directory within the folder.</param>
    /// <param name="journalled">Parts known to have been whole.</param>
    /// <exception cref="BadInputException">A later version wrote a part.</exception>
    public Inventory(ResultFolder folder, string directory, IReadOnlySet<Part>? journalled = null)
    {
        this.folder = folder;
        var files = Directory.Exists(folder[directory]) ? new DirectoryInfo(folder[directory]).GetFiles("part-*.parquet") : [];
        // Where two parts overlap, the larger has merged or repeated the smaller.
        foreach (var part in files.Where(file => file.Exists).Select(file => Part.Of(directory, file)).OrderByDescending(part => part.Bytes).ThenBy(part => part.Path, StringComparer.Ordinal))
        {
            try
            {
                if (Admit(part, journalled?.Contains(part) ?? false) is { } reason) rejected.Add((part, reason));
                else parts.Add(part);
            }
            catch (FileNotFoundException)
            {
                // A running head has just merged it away.
            }
        }
    }

    public IReadOnlyList<Part> Parts => parts;

    public IReadOnlyList<(Part Part, string Reason)> Rejected => rejected;

    public RunSet Runs { get; } = new();

    public HashSet<string> Models { get; } = [];

    /// <summary>The <see cref="Part.OptionsOf"/> that the parts were recorded with.</summary>
    public HashSet<string> Options { get; } = [];

    /// <summary>For a reader that cannot mend the folder: tells the user of each part that is left out.</summary>
    public static Inventory Announced(ResultFolder folder, string directory, Action<string> notify)
    {
        var inventory = new Inventory(folder, directory);
        foreach (var (part, reason) in inventory.Rejected) notify($"{folder.Name}/{part.Path} {reason} and is left out. Run the sweep again to mend the folder.");
        return inventory;
    }

    /// <summary>Every row group of every part, in no particular order.</summary>
    /// <param name="columns">Null for all.</param>
    public IEnumerable<Table> Read(IReadOnlyCollection<string>? columns = null)
    {
        foreach (var part in parts)
        {
            using var input = new ParquetInput(folder[part.Path]);
            foreach (var table in input.RowGroups(columns)) yield return table;
        }
    }

    /// <returns>Why the part cannot count, or null once it does.</returns>
    private string? Admit(Part part, bool isJournalled)
    {
        var path = folder[part.Path];
        if ((!isJournalled || part.Bytes <= AlwaysHashedBytes) && Part.NameFor(path) != Path.GetFileName(path)) return "is damaged";

        using var input = new ParquetInput(path);
        FolderMark.RefuseNewer(folder, input.Metadata[MetadataKeys.Format]);
        var runs = RunRanges.Decode(input.Metadata[MetadataKeys.Runs]).ToList();
        if (runs.Any(Runs.Contains)) return "repeats runs of another part";

        foreach (var run in runs) Runs.Add(run);
        Models.Add(input.Metadata[MetadataKeys.Model]);
        Options.Add(input.Metadata[MetadataKeys.Options]);
        return null;
    }
}
