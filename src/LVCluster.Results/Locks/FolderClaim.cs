namespace LVCluster.Results;

internal enum ClaimState
{
    Held,

    /// <summary>Another head has the folder, and has been seen at work.</summary>
    InUse,

    /// <summary>Another head has the folder, and may be dead.</summary>
    Silent,
}

/// <summary>A head's bid for a folder. It watches the head that is there, replaces a dead one, and then holds the lease.</summary>
internal sealed class FolderClaim(ResultFolder folder, LeaseOwner self, TimeSpan heartbeat) : IDisposable
{
    private const int MostEvictionTries = 5;

    private FolderLease? lease;
    private FolderLease.Holder? lastSeen;
    private int evictionTries;

    /// <summary>The other head, as last seen.</summary>
    public LeaseOwner? Rival => lastSeen?.Owner;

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
        return lease is null ? ClaimState.Silent : ClaimState.Held;
    }

    public void Dispose() => lease?.Dispose();

    private bool HasStirred(FolderLease.Holder holder, TimeSpan waited)
    {
        (var before, lastSeen) = (lastSeen, holder);
        Silence = before == holder ? Silence + waited : TimeSpan.Zero;
        return before != holder && before?.Directory == holder.Directory && holder is { Owner: not null, Heartbeat: not null };
    }

    private bool TryEvict(FolderLease.Holder holder)
    {
        if (holder.Owner is not { IsDead: true } && Silence < Timeout) return false;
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
