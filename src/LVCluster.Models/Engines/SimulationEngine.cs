namespace LVCluster.Models;

/// <summary>Drives a single <see cref="Simulation"/>, one step a slice.</summary>
internal sealed class SimulationEngine(RunObserver observer, Simulation simulation, bool stopsWhenSettled = true) : Engine
{
    private readonly double[] densities = new double[observer.Run.Model.Species.Count];

    public override void Advance()
    {
        if (observer.NextStep > 0) simulation.Step();
        simulation.ReadDensities(densities);
        if (stopsWhenSettled && simulation.IsSettled) observer.ObserveToEnd(densities, simulation);
        else observer.Observe(densities, simulation);
    }

    public override void Transfer(StateArchive archive) => simulation.Transfer(archive);

    protected override void Release() => (simulation as IDisposable)?.Dispose();
}
