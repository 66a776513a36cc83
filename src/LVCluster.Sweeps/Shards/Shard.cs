using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>What a worker's thread takes at a time.</summary>
internal sealed class Shard
{
    public Shard(RunSettings settings, IReadOnlyList<Batch> batches)
    {
        Settings = settings;
        Batches = batches;
        foreach (var batch in batches)
        {
            Id = StableHash.Combine(Id, (ulong)batch.FirstReplica << 32 | (uint)batch.Replicas);
            foreach (var point in batch.Points) Id = StableHash.Combine(Id, RunId.EnsembleOf(settings, point));
        }
        RunCount = batches.Sum(batch => batch.Runs);
        Seconds = batches.Sum(batch => batch.Seconds);
        // A checkpoint is a second copy of the engine; results are gathered, finished and packed.
        Bytes = 2 * batches.Max(batch => batch.Engine.Bytes) + 4 * batches.Sum(batch => batch.ResultBytes * batch.Replicas);
    }

    public RunSettings Settings { get; }

    public IReadOnlyList<Batch> Batches { get; }

    /// <summary>A hash of the runs, so a restarted head knows the shard again.</summary>
    public ulong Id { get; }

    public int RunCount { get; }

    public double Seconds { get; }

    public long Bytes { get; }

    /// <summary>In the order in which they are run.</summary>
    public IEnumerable<(RunId Id, ParameterSet Point)> Runs
    {
        get
        {
            foreach (var batch in Batches)
            {
                var ensembles = batch.Points.Select(point => RunId.EnsembleOf(Settings, point)).ToArray();
                for (var replica = batch.FirstReplica; replica < batch.FirstReplica + batch.Replicas; replica++)
                    for (var lane = 0; lane < ensembles.Length; lane++) yield return (new RunId(ensembles[lane], replica), batch.Points[lane]);
            }
        }
    }

    /// <summary>Halves the batches, else the replicas, and only then the lanes. Null for a single run.</summary>
    public (Shard First, Shard Second)? Halve()
    {
        if (Batches.Count > 1) return (new(Settings, [.. Batches.Take(Batches.Count / 2)]), new(Settings, [.. Batches.Skip(Batches.Count / 2)]));
        var batch = Batches[0];
        if (batch.Runs == 1) return null;
        var half = batch.Replicas / 2;
        var (first, second) = half > 0
            ? (batch with { Replicas = half }, batch with { FirstReplica = batch.FirstReplica + half, Replicas = batch.Replicas - half })
            : batch.HalveLanes(Settings);
        return (new(Settings, [first]), new(Settings, [second]));
    }
}
