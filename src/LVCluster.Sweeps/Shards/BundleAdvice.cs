namespace LVCluster.Sweeps;

internal static class BundleAdvice
{
    private const double LeastGain = 3, LeastSeconds = 20;

    /// <summary>A grid of more points fills its lanes without bundles.</summary>
    private const int MostPoints = 1024;

    /// <summary>Says that `noise = bundled` would be several times faster, by the models' estimates; null if it would not, or it hardly matters.</summary>
    public static string? For(Sweep sweep)
    {
        if (sweep.Model is not LaneModel || sweep.Settings.IsBundled || sweep.Replicas < LeastGain || sweep.Grid.Count > MostPoints) return null;
        var now = SecondsOf(sweep with { Replicas = 1 }) * sweep.Replicas;
        if (now < LeastSeconds) return null;

        var oneBundle = sweep with { Settings = sweep.Settings with { Noise = Noise.Bundled }, Replicas = Bundle.Replicas };
        var replicas = Math.Max(sweep.Replicas, Bundle.ReplicasForIntervals);
        var gain = now / (SecondsOf(oneBundle) * replicas / Bundle.Replicas);
        var more = replicas > sweep.Replicas ? $" and replicas = {replicas}, which its errors need," : "";
        return gain < LeastGain
            ? null
            : $"With noise = bundled{more} the lattices would run about {gain:F0} times faster: 64 replicas side by side, with the same law but other numbers.";
    }

    /// <summary>Says which errors will be missing for want of bundles. A search that adds runs brings its own.</summary>
    public static string? LackOf(Sweep sweep)
    {
        if (!sweep.Settings.IsBundled || sweep.Replicas == 1 || sweep.Threshold is { AddsRuns: true }) return null;
        var missing = sweep.Replicas <= Bundle.Replicas ? "one bundle gives no standard error and no interval"
            : sweep.Threshold is not null && sweep.Replicas < Bundle.ReplicasForIntervals ? "fewer than six bundles give a threshold no interval"
            : null;
        return missing is null
            ? null
            : $"{missing}, since a bundle's 64 replicas can be much alike. Use replicas = {Bundle.ReplicasForIntervals} or more, or noise = common.";
    }

    private static double SecondsOf(Sweep sweep) =>
        new ShardPlanner(Extent.Of(sweep), _ => false, longestSeconds: 1).Shards().SelectMany(shard => shard.Batches).Sum(batch => batch.Seconds);
}
