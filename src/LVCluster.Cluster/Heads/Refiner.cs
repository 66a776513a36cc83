using Akka.Actor;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Decides from the stored results which runs a sweep consists of. The analysis does that, of which a head knows nothing.</summary>
internal interface IRefinementPlanner
{
    /// <summary>The grid and the rounds of refinement up to the next. The sweep is done once this no longer grows.</summary>
    /// <exception cref="OperationCanceledException">Stopped first.</exception>
    Extent Plan(CancellationToken stop);
}

/// <summary>
/// The actor that plans each round, on a thread of its own. The coordinator asks once the folder is open and whenever a round is
/// stored, so no part is written meanwhile.
/// </summary>
internal sealed class Refiner : ReceiveActor
{
    public Refiner(IRefinementPlanner planner, CancellationToken stop) => Receive<Plan>(_ =>
    {
        try
        {
            Context.Parent.Tell(new Planned(planner.Plan(stop)));
        }
        catch (OperationCanceledException)
        {
            Context.Parent.Tell(new Planned(Extent: null));
        }
        catch (Exception failure)
        {
            Context.Parent.Tell(new Coordinator.Failed(failure));
        }
    });

    public sealed record Plan;

    /// <param name="Extent">Null if a stop cut the planning short.</param>
    public sealed record Planned(Extent? Extent);
}
