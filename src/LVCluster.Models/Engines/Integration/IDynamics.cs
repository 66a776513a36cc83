namespace LVCluster.Models;

/// <summary>A system of ordinary differential equations that does not depend on time.</summary>
internal interface IDynamics
{
    /// <summary>Writes the time derivative of every variable.</summary>
    void Derive(ReadOnlySpan<double> state, Span<double> rates);
}
