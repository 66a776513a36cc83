using System.Globalization;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A sweep's checkpoints, as `.state/checkpoints/SETTINGS-SHARD-PROGRESS`. Those of other settings are left alone, for the
/// day their sweep is run again. A file is whole once it has its name, so any number of threads and machines may write them.
/// </summary>
internal sealed class CheckpointFiles(ResultFolder folder, RunSettings settings)
{
    private const int HexDigits = 16, BufferBytes = 1 << 16;

    private readonly string directory = folder.State("checkpoints"), prefix = $"{Checkpoint.KeyOf(settings):x16}-";

    public IReadOnlyList<CheckpointId> List() => !Directory.Exists(directory)
        ? []
        : [.. Directory.GetFiles(directory, prefix + "*").Select(path => IdOf(Path.GetFileName(path))).OfType<CheckpointId>()];

    /// <summary>Reads only the start of the file, since all of a large sweep's checkpoints can be terabytes.</summary>
    /// <returns>Null if that much is damaged, or the file is gone: spent ones are deleted on another thread.</returns>
    public Shard? ShardOf(CheckpointId id)
    {
        using var file = OpenUnlessGone(id);
        if (file is null) return null;
        using var reader = new BinaryReader(file);
        try
        {
            return Checkpoint.ReadShard(reader, settings) is { } shard && shard.Id == id.Shard ? shard : null;
        }
        catch (Exception)
        {
            file.Position = 0;
            if (Checksummed.IsWhole(file, file.Length)) throw;
            return null;
        }
    }

    public void Write(CheckpointId id, Action<Stream> write)
    {
        var temporary = folder.NewTemporaryFile();
        DurableFile.Write(temporary, write);
        DurableFile.Publish(temporary, PathOf(id));
    }

    /// <inheritdoc cref="Checksummed.Read"/>
    public T Read<T>(CheckpointId id, Func<BinaryReader, T> read) =>
        Checksummed.Read(() => Open(id), new FileInfo(PathOf(id)).Length, read);

    public FileStream Open(CheckpointId id) =>
        new(PathOf(id), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, BufferBytes);

    public bool Exists(CheckpointId id) => File.Exists(PathOf(id));

    /// <summary>For one that another machine has just written. NFS remembers that a name was missing, until its directory is listed.</summary>
    public bool HasArrived(CheckpointId id) => Exists(id) || List().Contains(id);

    /// <summary>Whether reading failed because the file has been deleted.</summary>
    public bool IsGone(CheckpointId id, Exception failure) => failure is FileNotFoundException or DirectoryNotFoundException || !Exists(id);

    public void Delete(CheckpointId id) => folder.Delete(PathOf(id));

    private FileStream? OpenUnlessGone(CheckpointId id)
    {
        try
        {
            return Open(id);
        }
        catch (Exception failure) when (IsGone(id, failure))
        {
            return null;
        }
    }

    private string PathOf(CheckpointId id) => Path.Combine(directory, $"{prefix}{id.Shard:x16}-{id.Progress:x16}");

    private static CheckpointId? IdOf(string name) =>
        name.Split('-') is [_, var shard, var progress] && Hex(shard) is { } id && Hex(progress) is { } done ? new(id, done) : null;

    private static ulong? Hex(string digits)
    {
        if (digits.Length != HexDigits) return null;
        return ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value) ? value : null;
    }
}
