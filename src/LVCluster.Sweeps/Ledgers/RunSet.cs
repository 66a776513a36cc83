using System.Runtime.InteropServices;

namespace LVCluster.Sweeps;

/// <summary>A set of runs. Replicas mostly arrive in order, so a point usually takes one entry however many it has.</summary>
internal sealed class RunSet
{
    private readonly Dictionary<ulong, int> leadingReplicas = [];
    private readonly HashSet<RunId> outOfOrder = [];

    public long Count { get; private set; }

    public bool Contains(RunId run) => run.Replica < LeadingReplicas(run.Ensemble) || outOfOrder.Contains(run);

    /// <summary>The first replica that is missing.</summary>
    public int LeadingReplicas(ulong ensemble) => leadingReplicas.GetValueOrDefault(ensemble);

    /// <returns>False if the run was there already.</returns>
    public bool Add(RunId run)
    {
        ref var leading = ref CollectionsMarshal.GetValueRefOrAddDefault(leadingReplicas, run.Ensemble, out _);
        if (run.Replica < leading || (run.Replica > leading && !outOfOrder.Add(run))) return false;
        if (run.Replica == leading)
        {
            do leading++;
            while (outOfOrder.Count > 0 && outOfOrder.Remove(run with { Replica = leading }));
        }
        Count++;
        return true;
    }
}
