namespace LVCluster.Models;

internal enum Trait { Eta, Mu }

/// <summary>A <see cref="RunState"/> whose individuals carry inherited traits from 0 to 1, so that it can offer `traits`.</summary>
internal interface ITraitState
{
    /// <summary>Writes the density of one species in each of some equal bins of a trait. The bins sum to the species' density.</summary>
    void ReadTraitHistogram(int species, Trait trait, Span<double> bins);
}
