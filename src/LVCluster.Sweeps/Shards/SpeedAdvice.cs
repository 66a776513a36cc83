using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Advice on `noise` and `engine`, which change a sweep's cost and not its law.</summary>
internal static class SpeedAdvice
{
    private const double LeastGain = 3, LeastSeconds = 20;

    /// <summary>A grid of more points fills its lanes without bundles.</summary>
    private const int MostPoints = 1024;

    /// <summary>Says what would be several times faster, by the models' estimates, unless it hardly matters.</summary>
    public static IEnumerable<string> For(Sweep sweep) => new[] { OnEngine(sweep), OnBundles(sweep), OnWideNoise(sweep) }.OfType<string>();

    public static string? OnEngine(Sweep sweep)
    {
        if (sweep.Model is not ReactionModel { Written: { NeedsEvents: false } written } || sweep.Grid.Count > MostPoints) return null;
        var replicas = sweep.Settings.IsBundled ? Math.Min(sweep.Replicas, sweep.Settings.BundleReplicas) : 1;
        var now = SecondsOf(sweep with { Replicas = replicas }) / replicas;
        if (now * sweep.Replicas < LeastSeconds) return null;

        var other = ReactionModel.Of(sweep.Model.Name, new DefinedRule(written with { UsesEvents = !written.UsesEvents }));
        if (sweep.Grid.Points.Any(point => other.Check(point) is not null)) return null;
        var noise = sweep.Settings.Noise is Noise.Bundled or Noise.Wide ? Noise.Common : sweep.Settings.Noise;
        var gain = now / SecondsOf(sweep with { Settings = sweep.Settings with { Model = other, Noise = noise }, Replicas = 1 });
        return gain < LeastGain ? null
            : $"With engine = {(written.UsesEvents ? "lanes" : "events")} in the model, the runs would go about {gain:F0} times faster "
                + $"{(written.UsesEvents ? "unless their populations thin out" : "while their populations stay small")}: the same law, but other numbers.";
    }

    public static string? OnBundles(Sweep sweep)
    {
        if (sweep.Model is not LaneModel { TakesBundles: true } || sweep.Settings.IsBundled || sweep.Replicas < LeastGain || sweep.Grid.Count > MostPoints) return null;
        var now = SecondsOf(sweep with { Replicas = 1 }) * sweep.Replicas;
        if (now < LeastSeconds) return null;

        var oneBundle = sweep with { Settings = sweep.Settings with { Noise = Noise.Bundled }, Replicas = Bundle.Replicas };
        var replicas = Math.Max(sweep.Replicas, Bundle.ForIntervals * Bundle.Replicas);
        var gain = now / (SecondsOf(oneBundle) * replicas / Bundle.Replicas);
        var more = replicas > sweep.Replicas ? $" and replicas = {replicas}, which its errors need," : "";
        return gain < LeastGain
            ? null
            : $"With noise = bundled{more} the lattices would run about {gain:F0} times faster: 64 replicas side by side, with the same law but other numbers.";
    }

    /// <summary>Against the quickest other noise. A search has chosen its own.</summary>
    public static string? OnWideNoise(Sweep sweep)
    {
        if (sweep.Model is not LaneModel { LackOfWideNoise: null } || sweep.Threshold?.Method == ThresholdMethod.Sizes || sweep.Grid.Count > MostPoints) return null;

        var replicas = sweep.Settings.IsWide ? sweep.Replicas : Math.Max(sweep.Replicas, Bundle.ForIntervals * Bundle.WideReplicas);
        var (other, seconds) = new[] { Noise.Common, Noise.Bundled }.Select(noise => (noise, Seconds: SecondsWith(noise, sweep.Replicas))).MinBy(way => way.Seconds);
        var gain = seconds / SecondsWith(Noise.Wide, replicas);
        const string Densities = "That holds for lifetimes and survival. A stationary density gains much less, since a bundle's replicas are alike in it.";
        if (sweep.Settings.IsWide)
        {
            return gain > 1 ? $"noise = wide pays here: the runs go about {gain:0.#} times faster than with any other noise. {Densities}"
                : $"noise = wide does not pay here: it runs {Bundle.WideReplicas} replicas of one point at a time, and noise = {other.ToString().ToLowerInvariant()} "
                    + $"would be about {1 / gain:0.#} times faster.";
        }

        var more = replicas > sweep.Replicas ? $" and replicas = {replicas}, which its errors need," : "";
        return seconds < LeastSeconds || gain < LeastGain ? null : $"With noise = wide{more} the runs would go about {gain:F0} times faster than with noise = bundled. {Densities}";

        double SecondsWith(Noise noise, int count)
        {
            var settings = sweep.Settings with { Noise = noise };
            var atOnce = Math.Min(count, settings.BundleReplicas);
            return SecondsOf(sweep with { Settings = settings, Replicas = atOnce }) * Math.Ceiling((double)count / atOnce);
        }
    }

    /// <summary>Says which errors will be missing for want of bundles. A search that adds runs brings its own.</summary>
    public static string? LackOf(Sweep sweep)
    {
        if (!sweep.Settings.IsBundled || sweep.Replicas == 1 || sweep.Threshold is { AddsRuns: true }) return null;
        var bundle = sweep.Settings.BundleReplicas;
        var missing = sweep.Replicas <= bundle ? "one bundle gives no standard error and no interval"
            : sweep.Threshold is not null && sweep.Replicas < Bundle.ForIntervals * bundle ? "fewer than six bundles give a threshold no interval"
            : null;
        return missing is null
            ? null
            : $"{missing}, since a bundle's {bundle} replicas can be much alike. Use replicas = {Bundle.ForIntervals * bundle} or more, or noise = common.";
    }

    private static double SecondsOf(Sweep sweep) =>
        new ShardPlanner(Extent.Of(sweep), _ => false, longestSeconds: 1).Shards().SelectMany(shard => shard.Batches).Sum(batch => batch.Seconds);
}
