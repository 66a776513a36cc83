namespace LVCluster.Models;

/// <summary>What can be read from a run between two steps. Reading never changes the run.</summary>
public abstract class RunState
{
    /// <summary>Fills in <see cref="Model.Measures"/>, in order, after the last step. A cell left at NaN is stored as null.</summary>
    public virtual void Measure(Span<double> measures)
    {
    }

    /// <summary>
    /// After the last step, whether a species survives, for models whose densities never reach zero.
    /// Null leaves it to the density: a species is extinct from the step at which that fell to zero for good.
    /// </summary>
    public virtual bool? Survives(int species) => null;

    /// <summary>Fills in <see cref="Model.StepMeasures"/> for the lattice as it is. One that is undefined, such as 0 / 0, is NaN.</summary>
    internal virtual void ReadStepMeasures(Span<double> measures)
    {
    }
}

/// <summary>One run, a step at a time. A run that cannot give a right answer throws, and is reported instead of stored.</summary>
public abstract class Simulation : RunState
{
    /// <summary>True once no step can change anything that is read. The remaining steps are then not simulated.</summary>
    public virtual bool IsSettled => false;

    public abstract void Step();

    /// <summary>One density for each of <see cref="Model.Species"/>.</summary>
    public abstract void ReadDensities(Span<double> densities);

    /// <summary>Passes everything that changes during a run through the archive, which saves it or restores it.</summary>
    public abstract void Transfer(StateArchive archive);
}
