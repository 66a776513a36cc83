using System.IO.Hashing;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Names one checkpoint of a shard.</summary>
/// <param name="Progress">In billionths of a run.</param>
internal readonly record struct CheckpointId(ulong Shard, ulong Progress)
{
    private const double ProgressUnit = 1e-9;

    public static CheckpointId At(ulong shard, double runsDone) => new(shard, (ulong)(runsDone / ProgressUnit));

    public double RunsDone() => Progress * ProgressUnit;
}

/// <summary>A shard in mid-run: a key of its settings, its definition, the time spent, the execution's state, a checksum.</summary>
internal static class Checkpoint
{
    public static void Write(Stream stream, Shard shard, ShardExecution execution, double seconds) => Checksummed.Write(stream, writer =>
    {
        writer.Write(KeyOf(shard.Settings));
        ShardCodec.WriteShard(writer, shard);
        writer.Write(seconds);
        execution.Save(writer);
    });

    /// <param name="reader">Of bytes whose checksum holds.</param>
    /// <returns>The time that had been spent on the shard.</returns>
    public static double Restore(BinaryReader reader, Shard shard, ShardExecution execution)
    {
        if (ReadShard(reader, shard.Settings)?.Id != shard.Id) throw new InvalidDataException("The checkpoint belongs to another shard.");
        var seconds = reader.ReadDouble();
        execution.Restore(reader);
        return seconds;
    }

    /// <returns>Null if the checkpoint was made under other settings.</returns>
    public static Shard? ReadShard(BinaryReader reader, RunSettings settings) =>
        reader.ReadUInt64() == KeyOf(settings) ? ShardCodec.ReadShard(reader, settings) : null;

    public static ulong KeyOf(RunSettings settings) =>
        StableHash.Combine(XxHash3.HashToUInt64(ShardCodec.WithoutFiles(settings)), ModelBuild.LayoutOf(settings));
}
