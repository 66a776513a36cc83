using System.Numerics;

namespace LVCluster.Analysis;

/// <summary>
/// Which stored runs an unfinished sweep may be judged by. Runs that die early are stored first, so whatever happens to be there is
/// no fair sample. A set of replicas that was fixed in advance is: all of a point's, or those of the passes that are done over the whole grid.
/// </summary>
internal sealed class FairSample
{
    /// <summary>A pass with fewer runs may be done only because all of them happened to die early.</summary>
    private const int LeastRunsInPasses = 16;

    private readonly Sweep sweep;
    private readonly RunIndex runs;
    private readonly RunSet? recorded;
    private readonly Lazy<int> passed;

    /// <param name="recorded">For a sample of a recording, the runs that it has.</param>
    public FairSample(Sweep sweep, RunIndex runs, RunSet? recorded = null)
    {
        (this.sweep, this.runs, this.recorded) = (sweep, runs, recorded);
        passed = new(ReplicasInPasses);
    }

    /// <summary>The same point with the replicas that count, which are all stored.</summary>
    public PlannedPoint Of(PlannedPoint planned)
    {
        var gapless = Gapless(planned);
        var counted = gapless == planned.Replicas ? gapless : gapless >= sweep.Replicas ? sweep.Replicas : gapless >= passed.Value ? passed.Value : 0;
        return planned with { Replicas = counted };
    }

    /// <summary>The number of replicas before the first that is missing.</summary>
    private int Gapless(PlannedPoint planned)
    {
        var (start, count) = runs.Find(planned);
        var replicas = runs.Replicas.Span.Slice(start, count);
        while (count > 0 && replicas[count - 1] != count - 1) count--;
        return recorded is null ? count : Math.Min(count, recorded.LeadingReplicas(RunId.EnsembleOf(sweep.Settings, planned.Point)));
    }

    /// <summary>The planner's passes end at 1, 2, 4 and so on replicas, or bundles.</summary>
    private int ReplicasInPasses()
    {
        var unit = Resampler.For(sweep.Settings).ReplicasInAUnit;
        var units = sweep.Grid.Points.Min(point => Gapless(new PlannedPoint(point, sweep.Replicas))) / unit;
        var replicas = units == 0 ? 0 : unit << BitOperations.Log2((uint)units);
        return replicas * sweep.Grid.Count >= LeastRunsInPasses ? replicas : 0;
    }
}
