using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>A run's result, or why it has none.</summary>
internal sealed record RunOutcome(RunResult? Result, string? Error = null);

/// <summary>Works through a shard a slice at a time. When an engine throws, its runs are tried alone, so that only the guilty fail.</summary>
internal sealed class ShardExecution(Shard shard) : IDisposable
{
    private const int LongestError = 500;

    private readonly List<RunOutcome> outcomes = [];
    private BatchExecution? engine;
    private int batchIndex, batchStart;

    /// <summary>Runs before this position go one at a time.</summary>
    private int isolateUntil;

    public bool IsFinished => outcomes.Count == shard.RunCount;

    public double RunsDone => outcomes.Count + (engine?.RunsDone ?? 0);

    /// <summary>In the order of <see cref="Shard.Runs"/>.</summary>
    public IReadOnlyList<RunOutcome> Outcomes => outcomes;

    public void Advance()
    {
        try
        {
            engine ??= StartEngine();
            engine.Advance();
            if (!engine.IsFinished) return;
            outcomes.AddRange([.. engine.Results.Select(result => new RunOutcome(result))]);
        }
        catch (Exception failure)
        {
            var lanes = Next().Points.Count;
            if (lanes == 1) outcomes.Add(new RunOutcome(null, Describe(failure)));
            else isolateUntil = outcomes.Count + lanes;
        }
        Dispose();
    }

    public void Save(BinaryWriter writer)
    {
        ShardCodec.WriteOutcomes(writer, outcomes);
        writer.Write(isolateUntil);
        writer.Write(engine is not null);
        writer.Flush();
        engine?.Transfer(StateArchive.Saving(writer.BaseStream));
    }

    public void Restore(BinaryReader reader)
    {
        outcomes.AddRange(ShardCodec.ReadOutcomes(reader));
        isolateUntil = reader.ReadInt32();
        if (!reader.ReadBoolean()) return;
        engine = StartEngine();
        engine.Transfer(StateArchive.Restoring(reader.BaseStream));
    }

    public void Dispose()
    {
        engine?.Dispose();
        engine = null;
    }

    private BatchExecution StartEngine()
    {
        var (points, replica) = Next();
        return new BatchExecution(shard.Settings, points, replica, VectorWidths.Best);
    }

    private (IReadOnlyList<ParameterSet> Points, int Replica) Next()
    {
        while (outcomes.Count >= batchStart + shard.Batches[batchIndex].Runs) batchStart += shard.Batches[batchIndex++].Runs;
        var batch = shard.Batches[batchIndex];
        var (replica, lane) = Math.DivRem(outcomes.Count - batchStart, batch.Points.Count);
        return (outcomes.Count < isolateUntil ? [batch.Points[lane]] : batch.Points, batch.FirstReplica + replica);
    }

    private static string Describe(Exception failure)
    {
        var text = $"{failure.GetType().Name}: {failure.Message}".ReplaceLineEndings(" ");
        return text.Length <= LongestError ? text : text[..LongestError] + "…";
    }
}
