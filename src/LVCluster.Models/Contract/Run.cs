namespace LVCluster.Models;

/// <summary>Which runs share random numbers. Run ids depend on the order.</summary>
internal enum Noise
{
    /// <summary>The points of a replica do.</summary>
    Common,

    /// <summary>None do.</summary>
    Independent,

    /// <summary>The points of a replica do, and the replicas of a <see cref="Bundle"/> share the sites that they visit.</summary>
    Bundled,

    /// <summary>The same, in the far larger bundles of a <see cref="WideSchedule"/>.</summary>
    Wide,
}

/// <summary>What the runs of a sweep have in common.</summary>
internal sealed record RunSettings(Model Model)
{
    public long Seed { get; init; } = 1;

    public int Discard { get; init; }

    public Noise Noise { get; init; }

    public IReadOnlyList<RecordingRequest> Recordings { get; init; } = [];

    /// <summary>A model without bundles runs <see cref="Noise.Bundled"/> as it runs <see cref="Noise.Common"/>.</summary>
    public bool IsBundled => IsWide || (Noise == Noise.Bundled && Model is LaneModel { TakesBundles: true });

    public bool IsWide => Noise == Noise.Wide;

    /// <summary>The consecutive replicas that share their attempts; 1 without bundles.</summary>
    public int BundleReplicas => IsWide ? Bundle.WideReplicas : IsBundled ? Bundle.Replicas : 1;

    /// <summary>Runs may share an engine if their groups are equal, and so are their replicas or, if bundled, their bundles.</summary>
    public LaneGroup LaneGroupOf(ParameterSet point) =>
        Noise == Noise.Independent || point.Errand is not null ? LaneGroup.Alone
        : IsWide ? new LaneGroup((long)StableHash.Combine(point.Fingerprint(), (ulong)point[Model.Steps]), Bundle.WideReplicas)
        : IsBundled ? ((LaneModel)Model).GroupOf(point, isBundled: true)
        : Model.LaneGroupOf(point);

    /// <summary>Whether a point's replicas run side by side. Those of an errand are each much work already.</summary>
    public bool BundlesAt(ParameterSet point) => IsBundled && point.Errand is null;
}

/// <summary>Everything that a run's numbers may depend on.</summary>
public sealed class Run
{
    internal Run(RunSettings settings, ParameterSet point, int replica)
    {
        Settings = settings;
        Point = point;
        Replica = replica;
        Steps = point[Model.Steps];
    }

    public Model Model => Settings.Model;

    public ParameterSet Point { get; }

    public int Steps { get; }

    /// <summary>Means are over the samples after steps Discard + 1 to Steps.</summary>
    public int Discard => Settings.Discard;

    internal RunSettings Settings { get; }

    internal int Replica { get; }

    /// <summary>The run's random numbers from their beginning. Streams of different channels are independent.</summary>
    public RandomStream Random(int channel = 0) => new(Blocks(channel));

    /// <summary>The same numbers by position, for engines that give each attempt a fixed block.</summary>
    internal Philox Blocks(int channel = 0)
    {
        var key = StableHash.Mix((ulong)Settings.Seed);
        if (Settings.Noise == Noise.Independent) key = StableHash.Combine(key, Point.Fingerprint());
        return new Philox(key, (uint)Replica, (uint)channel);
    }

    /// <summary>The numbers that the replicas of this run's bundle share. They are independent of every replica's own.</summary>
    internal Philox BundleBlocks(int channel = 0)
    {
        var key = StableHash.Combine(StableHash.Mix((ulong)Settings.Seed), StableHash.Of(Settings.IsWide ? "wide" : "bundle"));
        return new Philox(key, (uint)(Settings.IsWide ? Replica / Bundle.WideReplicas : Bundle.Of(Replica)), (uint)channel);
    }

    public override string ToString() => $"{Point}, seed {Settings.Seed}, replica {Replica}";
}
