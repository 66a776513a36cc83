namespace LVCluster.Sweeps;

/// <summary>What a worker's thread takes at a time. A position within it counts runs in the order of <see cref="Runs"/>.</summary>
internal sealed class Shard
{
    private (Shard First, Shard Second)? halves;
    private long? smallestBytes;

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
        var (engineBytes, resultBytes) = (batches.Max(batch => batch.Engine.Bytes), batches.Sum(batch => batch.ResultBytes * batch.Replicas));
        CheckpointBytes = engineBytes + resultBytes;
        // A checkpoint is a second copy of the engine; results are gathered, finished and packed.
        Bytes = 2 * engineBytes + 4 * resultBytes;
    }

    public RunSettings Settings { get; }

    public IReadOnlyList<Batch> Batches { get; }

    /// <summary>A hash of the runs, so a restarted head knows the shard again.</summary>
    public ulong Id { get; }

    public int RunCount { get; }

    public double Seconds { get; }

    public long Bytes { get; }

    public long CheckpointBytes { get; }

    /// <summary>The memory that is enough for one of its runs alone.</summary>
    public long SmallestBytes => smallestBytes ??= RunCount == 1
        ? Bytes
        : Batches.Min(batch => new Shard(Settings, [.. batch.Slice(Settings, 0, 1)]).Bytes);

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
        if (RunCount == 1 || halves is not null) return halves;
        var batch = Batches[0];
        var middle = Batches.Count > 1 ? Batches.Take(Batches.Count / 2).Sum(earlier => earlier.Runs)
            : batch.Replicas > 1 ? batch.Replicas / 2 * batch.Points.Count
            : batch.Points.Count / 2;
        return halves = (Slice(0, middle), Slice(middle, RunCount));
    }

    /// <summary>The runs from one position up to another, of which there must be at least one.</summary>
    public Shard Slice(int start, int end)
    {
        if (start == 0 && end == RunCount) return this;
        var (pieces, batchStart) = (new List<Batch>(), 0);
        foreach (var batch in Batches)
        {
            pieces.AddRange(batch.Slice(Settings, Math.Max(0, start - batchStart), Math.Min(batch.Runs, end - batchStart)));
            batchStart += batch.Runs;
        }
        return new Shard(Settings, pieces);
    }

    /// <summary>The runs that share an engine with the one at a position; none past the last.</summary>
    public (int Start, int End) EngineAt(double position)
    {
        var batchStart = 0;
        foreach (var batch in Batches)
        {
            if (position < batchStart + batch.Runs)
            {
                var lanes = batch.Lanes;
                var start = batchStart + (int)(position - batchStart) / lanes * lanes;
                return (start, start + lanes);
            }
            batchStart += batch.Runs;
        }
        return (RunCount, RunCount);
    }

    /// <summary>The estimated time from the start to a position.</summary>
    public double SecondsUpTo(double position)
    {
        double seconds = 0;
        for (var i = 0; i < Batches.Count && position > 0; position -= Batches[i++].Runs)
            seconds += Batches[i].Seconds * Math.Min(1, position / Batches[i].Runs);
        return seconds;
    }

    /// <summary>The position that is reached after some estimated time.</summary>
    public double PositionAfter(double seconds)
    {
        double position = 0;
        for (var i = 0; i < Batches.Count && seconds > 0; seconds -= Batches[i++].Seconds)
            position += Batches[i].Runs * Math.Min(1, seconds / Batches[i].Seconds);
        return position;
    }

    public override string ToString() => NameOf(Id);

    public static string NameOf(ulong id) => $"s{id:x16}";
}
