namespace LVCluster.Results;

internal enum ClaimState
{
    Held,

    /// <summary>Another head has the folder, and has been seen at work.</summary>
    InUse,

    /// <summary>Another head has the folder, and may be dead.</summary>
    Silent,

    /// <summary>No head has a lease, but a process has the file lock: an older lvcluster, or `status` for an instant.</summary>
    Locked,
}

/// <summary>A head's bid for a folder. It watches the head that is there, replaces a dead one, and then holds the lease and the file lock.</summary>
internal sealed class FolderClaim(ResultFolder folder, LeaseOwner self, TimeSpan heartbeat) : IDisposable
{
    private const int MostEvictionTries = 5;

    private FolderLease? lease;
    private IDisposable? fileLock;
    private (FolderLease.Holder Holder, string? Status)? lastSeen;
    private int evictionTries;
    private bool hasBrokenLock;

    /// <summary>The other head, as last seen.</summary>
    public LeaseOwner? Rival => lastSeen?.Holder.Owner;

    /// <summary>For how long the other head has not stirred.</summary>
    public TimeSpan Silence { get; private set; }

    public TimeSpan Timeout => (Rival ?? self).Timeout;

    /// <param name="waited">The pause since the last call. Time in which this process or the disk stood still is no silence of the other head.</param>
    public ClaimState Advance(TimeSpan waited)
    {
        if (lease is null && FolderLease.HolderOf(folder) is { } holder)
        {
            if (HasStirred(holder, waited)) return ClaimState.InUse;
            if (!TryEvict(holder)) return ClaimState.Silent;
        }
        lease ??= FolderLease.TryTake(folder, self, heartbeat);
        if (lease is null) return ClaimState.Silent;
        fileLock ??= FolderLock.TryTake(folder);
        return fileLock is not null || hasBrokenLock ? ClaimState.Held : ClaimState.Locked;
    }

    public void Dispose()
    {
        fileLock?.Dispose();
        lease?.Dispose();
    }

    private bool HasStirred(FolderLease.Holder holder, TimeSpan waited)
    {
        // A head of an older lvcluster may have begun beside a dead head's lease. Only its status shows that it lives.
        var (before, now) = (lastSeen, (holder, FolderLease.TryRead(folder.State("status.json"))));
        lastSeen = now;
        Silence = before == now ? Silence + waited : TimeSpan.Zero;
        var isSameLease = before?.Holder.Directory == holder.Directory && holder is { Owner: not null, Heartbeat: not null };
        return isSameLease && before != now;
    }

    private bool TryEvict(FolderLease.Holder holder)
    {
        var isDead = holder.Owner is { IsDead: true };
        if (!isDead && Silence < Timeout) return false;
        if (FolderLock.IsHeld(folder))
        {
            if (Silence < Timeout) return false;
            FolderLock.Break(folder);
            hasBrokenLock = true;
        }

        try
        {
            // By its own name, so that a head which has replaced it meanwhile is left alone.
            FolderLease.Remove(folder, holder.Directory);
            return true;
        }
        catch (IOException failure)
        {
            if (++evictionTries < MostEvictionTries) return false;
            throw new IOException($"the silent head {Rival?.Name} cannot be replaced until its process ends ({failure.Message})", failure);
        }
    }
}
