namespace LVCluster.Models;

/// <summary>A <see cref="Recorder"/> that gets the step measures after the densities, so that the lattice is not read for them twice.</summary>
internal interface IMeasureRecorder;
