using System.IO.Hashing;
using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>A shard in mid-run: a key of its settings, its definition, the time spent, the execution's state, a checksum.</summary>
internal static class Checkpoint
{
    public static Payload Save(Shard shard, ShardExecution execution, double seconds) => Payload.Write(writer =>
    {
        writer.Write(KeyOf(shard.Settings));
        ShardCodec.WriteShard(writer, shard);
        writer.Write(seconds);
        execution.Save(writer);
    });

    /// <returns>The time that had been spent on the shard.</returns>
    public static double Restore(Payload payload, Shard shard, ShardExecution execution) => payload.Read(reader =>
    {
        if (ReadShard(reader, shard.Settings)?.Id != shard.Id) throw new InvalidDataException("The checkpoint belongs to another shard.");
        var seconds = reader.ReadDouble();
        execution.Restore(reader);
        return seconds;
    });

    /// <returns>Null if the checkpoint was made under other settings.</returns>
    public static Shard? ReadShard(BinaryReader reader, RunSettings settings) =>
        reader.ReadUInt64() == KeyOf(settings) ? ShardCodec.ReadShard(reader, settings) : null;

    public static ulong KeyOf(RunSettings settings) =>
        StableHash.Combine(XxHash3.HashToUInt64(ShardCodec.Encode(settings)), ModelBuild.LayoutOf(settings));
}
