namespace LVCluster.Models;

/// <summary>
/// Drives one or more runs and reports each of their steps to that run's <see cref="RunObserver"/>, step 0 included.
/// Runs may be at different steps. The constructor observes nothing: a restored engine is constructed first, too.
/// </summary>
internal abstract class Engine : IDisposable
{
    /// <summary>Runs done so far, for an engine whose work is not in step with what it reports. Null leaves it to the observers.</summary>
    public virtual double? RunsDone => null;

    /// <summary>Does a slice of work, well under a second if it can. Not called once every observer has finished.</summary>
    public abstract void Advance();

    /// <summary>Saves or restores the engine between two slices. The observers have been transferred just before.</summary>
    public abstract void Transfer(StateArchive archive);

    public void Dispose() => Release();

    /// <summary>Frees native memory, if the engine holds any.</summary>
    protected virtual void Release()
    {
    }
}
