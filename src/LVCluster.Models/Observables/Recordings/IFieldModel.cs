namespace LVCluster.Models;

/// <summary>A lattice model whose sites differ by numbers that are fixed for a run.</summary>
internal interface IFieldModel
{
    /// <summary>The names of its fields. With patches the last is `patchy`, which is 0 on poor sites and 1 on rich ones.</summary>
    IReadOnlyList<string> Fields { get; }

    /// <summary>For each cell of the run's geometry. That of a cell which is no site means nothing.</summary>
    double[] ValuesOf(Run run, int field);
}
