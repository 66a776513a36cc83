using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Everything that a head needs to run one sweep.</summary>
/// <param name="Own">The head's own threads, of which there may be none.</param>
internal sealed record HeadOptions(Sweep Sweep, ResultFolder Folder, ClusterSettings Settings, Allocation Own)
{
    /// <summary>Where workers may join; null keeps the cluster to this process.</summary>
    public NodeAddress? Listen { get; init; }

    /// <summary>The address that users are told to join, if not <see cref="Listen"/>.</summary>
    public NodeAddress? Advertise { get; init; }

    public Security Security { get; init; } = Security.LoopbackOnly;

    /// <summary>A PostgreSQL connection; null for SQLite in the folder.</summary>
    public string? Journal { get; init; }

    /// <summary>Whether to wait for a folder that another head holds, instead of refusing it.</summary>
    public bool IsStandby { get; init; }

    public NodeAddress? Metrics { get; init; }

    /// <summary>
    /// Null for a sweep that is only its grid. It plans from the stored results up to the next round, and the sweep is done once that no longer grows.
    /// </summary>
    public Func<CancellationToken, Extent>? Refinement { get; init; }

    /// <summary>Told of ordinary progress.</summary>
    public Action<string> Inform { get; init; } = _ => { };

    /// <summary>Told of all else.</summary>
    public Action<string> Notify { get; init; } = _ => { };

    /// <summary>Called about once a second, and at the end.</summary>
    public Action<SweepStatus> Show { get; init; } = _ => { };
}
