using System.Collections.Concurrent;
using LVCluster.Models;

namespace LVCluster.Results;

/// <param name="Options">The <see cref="Part.OptionsOf"/> that the part was recorded with.</param>
/// <param name="Revision">The <see cref="Recording.Revision"/> that it was recorded by.</param>
internal sealed record PartHeader(ModelIdentity Model, string Options, string Revision, long Runs);

/// <param name="Header">Null for a part that cannot count.</param>
/// <param name="Fault">Why it cannot, as the rest of a sentence that begins with its name.</param>
internal sealed record PartCheck(PartHeader? Header, string? Fault, bool IsHashed);

/// <summary>
/// Tells whole parts from others by their hash and their footer, and remembers the answer while a file's length and time stay
/// the same. Damage that shows only to whoever reads every row is noted in `.state/damaged`, for the next head.
/// </summary>
internal sealed class PartChecks
{
    private const string Damaged = "is damaged", Notes = "damaged";

    private readonly ConcurrentDictionary<Part, PartCheck> known = [];
    private int hashed;

    /// <summary>How many times a part was hashed.</summary>
    public int Hashed => hashed;

    /// <summary>Whether some part passed for whole, and then proved not to be.</summary>
    public bool HasCondemned { get; private set; }

    /// <summary>For a command that mends nothing: a sentence for each part that it has found unreadable.</summary>
    public IEnumerable<string> Warnings(ResultFolder folder) =>
        known.Where(entry => entry.Value.Fault is not null).Select(entry => Inventory.Warning(folder, entry.Key, entry.Value.Fault!)).Order();

    /// <param name="isTrusted">Whether to go without the hash, if it is not known already.</param>
    /// <exception cref="Sweeps.BadInputException">A later version wrote the part.</exception>
    public PartCheck Of(ResultFolder folder, Part part, bool isTrusted)
    {
        if (known.TryGetValue(part, out var earlier) && (earlier.IsHashed || isTrusted)) return earlier;
        folder.Stop.ThrowIfCancellationRequested();
        if (File.Exists(NoteOf(folder, part))) return known[part] = new PartCheck(null, Damaged, IsHashed: true);
        if (isTrusted) return known[part] = ReadFooter(folder, part);

        Interlocked.Increment(ref hashed);
        if (Part.NameFor(folder[part.Path]) == Path.GetFileName(part.Path))
            return known[part] = (earlier ?? ReadFooter(folder, part)) with { IsHashed = true };
        if (earlier?.Header is not null) Condemn(folder, part);
        else if (part.Bytes > Inventory.AlwaysHashedBytes) LeaveNote(folder, part);
        return known[part] = new PartCheck(null, Damaged, IsHashed: true);
    }

    /// <returns>False if the file is not one of the parts that have passed for whole.</returns>
    public bool Condemn(ResultFolder folder, string path)
    {
        var parts = known.Where(entry => entry.Value.Header is not null && folder[entry.Key.Path] == path).Select(entry => entry.Key).ToList();
        foreach (var part in parts) Condemn(folder, part);
        return parts.Count > 0;
    }

    /// <summary>A part that is computed again can have the same name, but not the same time.</summary>
    private static string NoteOf(ResultFolder folder, Part part) => folder.State($"{Notes}/{Path.GetFileName(part.Path)}-{part.WrittenAt}");

    private static void LeaveNote(ResultFolder folder, Part part)
    {
        try
        {
            folder.WriteText(NoteOf(folder, part), "", sync: false);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The reader of a folder that it may not write still names the part, and leaves it out.
        }
    }

    private static PartCheck ReadFooter(ResultFolder folder, Part part)
    {
        try
        {
            using var input = folder.Open(part);
            FolderMark.RefuseNewer(folder, input.Metadata.GetValueOrDefault(MetadataKeys.Format));
            string[] keys = [MetadataKeys.Format, MetadataKeys.Model, MetadataKeys.Options, MetadataKeys.Runs];
            if (keys.FirstOrDefault(key => !input.Metadata.ContainsKey(key)) is { } key) return Faulty($"lacks the metadata {key}");
            if (ColumnsNeededBy(part).Except(input.Columns.Select(column => column.Name)).FirstOrDefault() is { } column)
                return Faulty($"lacks the column {column}");

            var runs = input.Decode(() => input.CoveredRuns().LongCount());
            var model = ModelIdentity.OfAnyVersion(input.Metadata[MetadataKeys.Model], input.Metadata.GetValueOrDefault(MetadataKeys.Definition, ""));
            var revision = input.Metadata.GetValueOrDefault(MetadataKeys.Revision, "");
            return new PartCheck(new PartHeader(model, input.Metadata[MetadataKeys.Options], revision, runs), null, false);
        }
        catch (UnreadableFileException)
        {
            return Faulty(Damaged);
        }

        static PartCheck Faulty(string fault) => new(null, fault, IsHashed: false);
    }

    private static IEnumerable<string> ColumnsNeededBy(Part part) => part.Directory().Replace(Shelf.Prefix, "", StringComparison.Ordinal) switch
    {
        ResultFolder.RunsTable => Schemas.RunIdentity.Select(column => column.Name),
        ResultFolder.TimingsTable => Schemas.Timings.Select(column => column.Name),
        var directory when directory.StartsWith(Part.SumsDirectory, StringComparison.Ordinal) => [SumsTable.Ensemble.Name],
        _ => [Schemas.RunId.Name],
    };

    private void Condemn(ResultFolder folder, Part part)
    {
        known[part] = new PartCheck(null, Damaged, IsHashed: true);
        HasCondemned = true;
        LeaveNote(folder, part);
    }
}
