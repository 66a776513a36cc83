using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>What a starting head finds when it holds the folder against the journal. Where they differ, the folder is right.</summary>
/// <param name="Adopted">Whole parts that the journal lacks.</param>
/// <param name="Lost">Journalled parts that are missing, damaged or changed.</param>
internal sealed record Reconciliation(Ledger Ledger, IReadOnlyList<Part> Adopted, IReadOnlyList<Part> Lost)
{
    /// <param name="tables">In the order of <see cref="Part.AllDirectoriesOf"/>.</param>
    public static Ledger LedgerOf(List<Inventory> tables)
    {
        var ledger = new Ledger([.. tables.SkipLast(ErrandTables.Names.Count).Select(table => table.Runs)]);
        foreach (var errand in tables.TakeLast(ErrandTables.Names.Count).SelectMany(table => table.CoveredRuns())) ledger.Add(errand);
        return ledger;
    }

    /// <summary>Moves parts that cannot count to `.state/rejected`, so that no reader trips over them.</summary>
    public static Reconciliation Of(ResultFolder folder, RunSettings settings, IReadOnlySet<Part> journalled, Action<string> notify)
    {
        List<string> directories = [.. Part.AllDirectoriesOf(settings), ResultFolder.TimingsTable];
        var tables = directories.Select(directory => new Inventory(folder, directory, journalled)).ToList();
        foreach (var (directory, table) in directories.Zip(tables)) FolderCheck.RefuseForeign(folder, settings, directory, table.Models, table.Options);

        var rejected = tables.SelectMany(table => table.Rejected).ToList();
        foreach (var (part, reason) in rejected)
        {
            folder.Move(part.Path, $".state/rejected/{part.Path}");
            notify($"{folder.Name}/{part.Path} {reason}, and was moved to .state/rejected. Runs that it alone held are run again.");
        }

        var whole = tables.SelectMany(table => table.Parts).ToHashSet();
        var lost = journalled.Where(part => !whole.Contains(part) && directories.Contains(part.Directory())).ToList();
        var seen = whole.Concat(rejected.Select(entry => entry.Part)).Select(part => part.Path).ToHashSet();
        if (!Shelf.IsMoving(folder) && lost.Where(part => !seen.Contains(part.Path)).ToList() is [var first, ..] missing)
            notify($"{Quantities.Count(missing.Count, "part")} went missing from {folder.Name}, such as {first.Path}. Their runs are run again.");

        return new Reconciliation(LedgerOf(tables[..^1]), [.. whole.Where(part => !journalled.Contains(part))], lost);
    }
}
