namespace LVCluster.Models;

/// <summary>Whether the points of a replica share their random numbers.</summary>
internal enum Noise { Common, Independent }

/// <summary>What the runs of a sweep have in common.</summary>
internal sealed record RunSettings(Model Model)
{
    public long Seed { get; init; } = 1;

    public int Discard { get; init; }

    public Noise Noise { get; init; }

    public IReadOnlyList<RecordingRequest> Recordings { get; init; } = [];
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

    public override string ToString() => $"{Point}, seed {Settings.Seed}, replica {Replica}";
}
