using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>
/// A pool is the runs whose rows are summed together: all those of a point, unless they are bundled.
/// Then whole bundles are dealt into several pools, whose scatter gives the error.
/// </summary>
internal static class Pools
{
    /// <summary>Stored sums depend on it.</summary>
    private const int OfBundledRuns = 16;

    public static ulong Of(RunSettings settings, RunId run) => unchecked(run.Ensemble + (ulong)(run.Replica / settings.BundleReplicas % CountOf(settings)));

    public static IEnumerable<ulong> Of(RunSettings settings, ParameterSet point)
    {
        var ensemble = RunId.EnsembleOf(settings, point);
        return Enumerable.Range(0, CountOf(settings)).Select(pool => unchecked(ensemble + (ulong)pool));
    }

    public static int CountOf(RunSettings settings) => settings.IsBundled ? OfBundledRuns : 1;
}
