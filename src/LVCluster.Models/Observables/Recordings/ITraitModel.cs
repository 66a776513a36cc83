namespace LVCluster.Models;

/// <summary>A written rule, whose individuals may carry traits. If it has any, its run states are <see cref="IWrittenTraitState"/>s.</summary>
internal interface ITraitModel
{
    /// <summary>Their names; none for a rule without any.</summary>
    IReadOnlyList<string> Traits { get; }

    bool Carries(int species, int trait);

    /// <summary>Finite, and the first is below the second.</summary>
    (double Low, double High) RangeOf(ParameterSet point, int trait);
}

/// <summary>A <see cref="RunState"/> whose individuals can be read.</summary>
internal interface IWrittenTraitState
{
    /// <summary>The cell of each individual of a species.</summary>
    ReadOnlySpan<int> CellsOf(int species);

    /// <summary>The trait of each individual of a species that carries it, in the same order.</summary>
    ReadOnlySpan<double> ValuesOf(int species, int trait);
}
