namespace LVCluster.Analysis;

internal static class Refinement
{
    /// <summary>
    /// The runs that the sweep consists of, given what is stored: the grid, and for each line along the threshold's axis
    /// its rounds up to the first that is not complete. Lines advance on their own, so a failed run holds up only its own.
    /// </summary>
    public static Extent Plan(Sweep sweep, ResultFolder folder)
    {
        if (sweep.Threshold is not { Tolerance: not null } request) return Extent.Of(sweep);
        return Inventory.Reading(folder, () => new ThresholdSearch(sweep, request, new RunIndex(folder, sweep.Settings)).Extent);
    }
}
