using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// A head's result folder, if a worker sees it. Checkpoints then go straight there, and the head only hears of them.
/// A network disk can fail for a moment, so each checkpoint tries it anew.
/// </summary>
internal sealed class SharedFolder
{
    private readonly Welcome welcome;
    private readonly RunSettings settings;
    private readonly ResultFolder? folder;
    private volatile bool isSeen;

    /// <param name="folder">Where to look for it; null for nowhere.</param>
    /// <param name="notify">Told which way the checkpoints will take.</param>
    public SharedFolder(Welcome welcome, RunSettings settings, ResultFolder? folder, Action<string> notify)
    {
        (this.welcome, this.settings, this.folder) = (welcome, settings, folder);
        if (folder is null) return;
        // Asking a network disk can hang, which must not stop the heartbeats.
        _ = Task.Run(() => notify(Checkpoints is not null
            ? $"Checkpoints go straight to {folder.Name}."
            : $"Checkpoints go through the head, whose result folder is not at {folder.Name} here."));
    }

    /// <summary>Null if checkpoints pass through the head. It may wait for the disk, so it is for engine threads.</summary>
    public CheckpointFiles? Checkpoints
    {
        get
        {
            if (folder is not null && !isSeen && WorkerMarks.HasToken(folder, welcome.Token)) isSeen = true;
            return isSeen ? new CheckpointFiles(folder!, settings) : null;
        }
    }

    public bool IsSeen => isSeen;

    public bool IsMarkedDone => isSeen && WorkerMarks.IsDone(folder!, welcome.Sweep);

    /// <returns>False if the checkpoint must go through the head.</returns>
    public bool TryWrite(CheckpointId id, Action<Stream> write, Action<string> warn)
    {
        // A folder that the user has deleted is not made again.
        if (Checkpoints is not { } files || !Directory.Exists(folder!.State(""))) return false;
        try
        {
            files.Write(id, write);
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The message names a new temporary file each time, and a warning is given only once.
            var cause = failure is IOException ? failure.Message.Split(" : '")[0] : "Permission denied";
            warn($"Warning: a checkpoint cannot be written into the result folder, and goes through the head. {cause}");
            return false;
        }
    }

    /// <summary>For a checkpoint that the head cannot see.</summary>
    /// <returns>Null if it is gone here as well.</returns>
    public Payload? TakeBack(CheckpointId id)
    {
        if (Checkpoints is not { } files || !files.Exists(id)) return null;
        using var file = files.Open(id);
        return Payload.Of(file.CopyTo);
    }
}
