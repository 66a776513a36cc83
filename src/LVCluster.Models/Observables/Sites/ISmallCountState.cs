namespace LVCluster.Models;

/// <summary>What the lanes of a fast engine offer in place of <see cref="ILatticeState"/>: every species at once, a byte a site.</summary>
internal interface ISmallCountState
{
    /// <summary>False if a count can pass <see cref="SmallCounts.Most"/>. The state must then be an <see cref="ILatticeState"/> too.</summary>
    bool HasSmallCounts => true;

    /// <param name="countsBySpecies">Each at least as long as the lattice.</param>
    void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies);
}
