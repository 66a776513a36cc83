using System.Globalization;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>
/// The last two checkpoints of each shard, as `.state/checkpoints/SETTINGS-SHARD-PROGRESS`. Those of other settings
/// are left alone, for the day their sweep is run again.
/// </summary>
internal sealed class CheckpointStore
{
    private const int Generations = 2;
    private const double ProgressUnit = 1e-9;

    private readonly ResultFolder folder;
    private readonly RunSettings settings;
    private readonly Action<string> notify;
    private readonly string directory, prefix;

    /// <summary>File names by shard, the furthest first.</summary>
    private readonly Dictionary<ulong, List<string>> names;

    public CheckpointStore(ResultFolder folder, RunSettings settings, Action<string> notify)
    {
        (this.folder, this.settings, this.notify) = (folder, settings, notify);
        directory = folder.State("checkpoints");
        prefix = $"{Checkpoint.KeyOf(settings):x16}-";
        names = (Directory.Exists(directory) ? Directory.GetFiles(directory, prefix + "*") : [])
            .Select(path => Path.GetFileName(path)).Where(name => name.Length == 50 && name.All(letter => letter == '-' || char.IsAsciiHexDigit(letter)))
            .GroupBy(name => Hex(name.AsSpan(17, 16)))
            .ToDictionary(shard => shard.Key, shard => shard.OrderDescending(StringComparer.Ordinal).ToList());
    }

    /// <summary>The shards that have a whole checkpoint, with how many runs' worth of work it holds.</summary>
    public List<(Shard Shard, double RunsDone)> Shards()
    {
        var shards = new List<(Shard, double)>();
        foreach (var id in names.Keys.Order().ToList())
        {
            if (Furthest(id) is not { } name) continue;
            using var reader = new BinaryReader(File.OpenRead(Path.Combine(directory, name)));
            if (Checkpoint.ReadShard(reader, settings) is { } shard) shards.Add((shard, Hex(name.AsSpan(34)) * ProgressUnit));
        }
        return shards;
    }

    public void Save(ulong shard, double runsDone, Payload payload)
    {
        var name = $"{prefix}{shard:x16}-{(ulong)(runsDone / ProgressUnit):x16}";
        var temporary = folder.NewTemporaryFile();
        DurableFile.Write(temporary, stream =>
        {
            foreach (var chunk in payload.Chunks) stream.Write(chunk);
        });
        DurableFile.Publish(temporary, Path.Combine(directory, name));
        var all = names.GetValueOrDefault(shard, []).Append(name).Distinct().OrderDescending(StringComparer.Ordinal).ToList();
        names[shard] = [.. all.Take(Generations)];
        foreach (var old in all.Skip(Generations)) File.Delete(Path.Combine(directory, old));
    }

    /// <summary>The name of the furthest checkpoint that is whole. Damaged ones are deleted on the way.</summary>
    public string? Furthest(ulong shard)
    {
        var candidates = names.GetValueOrDefault(shard, []);
        while (candidates.Count > 0)
        {
            var path = Path.Combine(directory, candidates[0]);
            if (IsWhole(path)) return candidates[0];
            File.Delete(path);
            candidates.RemoveAt(0);
            notify($"A checkpoint of shard s{shard:x16} is damaged. The shard goes on from {(candidates.Count > 0 ? "the one before" : "its start")}.");
        }
        return null;
    }

    /// <returns>Null if the checkpoint is gone.</returns>
    public (byte[] Data, int Chunks)? ReadChunk(ulong shard, string name, int index)
    {
        if (!names.GetValueOrDefault(shard, []).Contains(name) || !File.Exists(Path.Combine(directory, name))) return null;
        using var file = File.OpenRead(Path.Combine(directory, name));
        var start = (long)index * Payload.ChunkBytes;
        if (start < 0 || start >= file.Length) return null;
        var data = new byte[Math.Min(Payload.ChunkBytes, file.Length - start)];
        file.Position = start;
        file.ReadExactly(data);
        return (data, (int)((file.Length - 1) / Payload.ChunkBytes + 1));
    }

    public void Delete(ulong shard)
    {
        if (!names.Remove(shard, out var files)) return;
        foreach (var name in files) File.Delete(Path.Combine(directory, name));
    }

    private static bool IsWhole(string path)
    {
        if (!File.Exists(path)) return false;
        using var file = File.OpenRead(path);
        return Payload.ChecksumHolds(file, file.Length);
    }

    private static ulong Hex(ReadOnlySpan<char> digits) => ulong.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
}
