using LVCluster.Results;

namespace LVCluster.Cluster;

/// <summary>The journal's event: parts that are now whole in the folder, and parts that no longer are.</summary>
internal sealed record PartsChanged(IReadOnlyList<Part> Added, IReadOnlyList<Part> Removed) : IWireMessage
{
    public bool IsEmpty() => Added.Count + Removed.Count == 0;

    public void ApplyTo(ISet<Part> parts)
    {
        parts.ExceptWith(Removed);
        parts.UnionWith(Added);
    }
}
