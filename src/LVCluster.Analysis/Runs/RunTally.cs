namespace LVCluster.Analysis;

/// <summary>How many runs a sweep consists of so far, and how many of them are stored.</summary>
internal readonly record struct RunTally(long Planned, long Stored)
{
    public static RunTally Of(Extent extent, RunIndex runs) =>
        extent.Points.Aggregate(default(RunTally), (tally, point) => new(tally.Planned + point.Replicas, tally.Stored + runs.CountOf(point)));
}
