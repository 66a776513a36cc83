namespace LVCluster.Analysis;

internal static class Refinement
{
    /// <summary>
    /// The runs that the sweep consists of, given what is stored: the grid, and for each line along the threshold's axis
    /// its rounds up to the first that is not complete. Lines advance on their own, so a failed run holds up only its own.
    /// </summary>
    public static Extent Plan(Sweep sweep, ResultFolder folder, SearchMemory? memory = null)
    {
        if (sweep.Threshold is not { AddsRuns: true } request) return Extent.Of(sweep);
        return Inventory.Reading(folder, () =>
        {
            var runs = new RunIndex(folder, sweep.Settings);
            var finite = new ThresholdSearch(sweep, request, runs);
            var search = EndlessSearch.Of(finite, runs, folder, memory ?? new()) ?? (IThresholdSearch)finite;
            return search.Extent with { Search = StatusOf([.. search.Progress], finite.Grid) };
        });
    }

    private static SearchStatus StatusOf(List<SearchProgress> all, GridLines grid)
    {
        var last = all.MinBy(one => one.Share)!;
        return new SearchStatus(grid.Parameter.Name, all.Count, all.Count(one => one.IsFinished))
        {
            Line = Words.Place(grid.StartOf(last.Line), grid.Others),
            Low = last.Span?.Low,
            High = last.Span?.High,
            IsBracket = last is { Span: not null, IsBracket: true },
            Size = last.Size,
            Steps = last.Steps,
            BudgetUsed = Math.Min(1, last.BudgetUsed),
            Share = all.Average(one => one.Share),
        };
    }
}
