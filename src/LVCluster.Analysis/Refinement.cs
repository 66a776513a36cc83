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
        var status = new SearchStatus(grid.Parameter.Name, all.Count, all.Count(one => one.IsFinished))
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
        return status with { Text = InWords(status) };
    }

    /// <summary>Such as "lambda 1.64 to 1.66, size 64, 3% of the budget".</summary>
    private static string InWords(SearchStatus search) => Words.Join(
        search.Thresholds > 1 ? $"{search.Finished:N0} of {search.Thresholds:N0} searches ended" : "",
        search.Line,
        search is { Low: { } low, High: { } high } ? $"{search.Axis} {(search.IsBracket ? "bracket " : "")}{Words.Range(new(low, low, high))}" : $"seeking {search.Axis}",
        search.Size is { } size ? $"size {size}" : "",
        search.Steps is { } steps ? $"trials of {Quantities.Count(steps, "step")}" : "",
        $"{Words.Number(Math.Round(100 * search.BudgetUsed, 1))}% of the budget");
}
