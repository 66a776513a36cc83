namespace LVCluster.Models;

/// <summary>A run of equations that never switch, whose first variables are the logarithms of the species' densities.</summary>
internal abstract class OdeSimulation(Run run, IDynamics dynamics, double[] start) : Simulation
{
    private readonly Integrator integrator = new(dynamics, start, run.Point[Integrator.Tolerance]);
    private int step;

    public override void Step() => integrator.Reach(++step);

    public override void ReadDensities(Span<double> densities)
    {
        ReadState(densities);
        LogDensity.Exponentiate(densities);
    }

    public override void Transfer(StateArchive archive)
    {
        integrator.Transfer(archive);
        archive.Value(ref step);
    }

    /// <summary>Writes the first variables as they are after the latest step.</summary>
    protected void ReadState(Span<double> state) => integrator.Read(step, state);
}
