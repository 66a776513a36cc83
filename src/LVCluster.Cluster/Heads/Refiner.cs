using Akka.Actor;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// The actor that plans each round, on a thread of its own. The coordinator asks once the folder is open and whenever a round is
/// stored, so no part is written meanwhile.
/// </summary>
internal sealed class Refiner : ReceiveActor
{
    public Refiner(Func<CancellationToken, Extent> plan, CancellationToken stop) => Receive<Plan>(_ =>
    {
        try
        {
            Context.Parent.Tell(new Planned(plan(stop)));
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
