namespace LVCluster.Sweeps;

/// <summary>A checked sweep file.</summary>
/// <param name="Replicas">Always 1 for a deterministic model.</param>
internal sealed record Sweep(RunSettings Settings, Grid Grid, int Replicas)
{
    public Model Model => Settings.Model;

    /// <summary>The file's name without its extension.</summary>
    public string Name { get; init; } = "sweep";

    /// <summary>The full path of the sweep file; empty if there is none.</summary>
    public string FilePath { get; init; } = "";

    /// <summary>The text as the user wrote it, comments included.</summary>
    public string Source { get; init; } = "";

    public ThresholdRequest? Threshold { get; init; }

    /// <summary>Things to tell the user that are no error, such as replicas ignored by a deterministic model.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Null unless it has wide noise only by default. It is then the sweep for a folder whose search began with `noise = bundled`.</summary>
    public Sweep? Bundled { get; init; }

    public long Runs => Grid.Count * Replicas;
}

/// <summary>The words of `by`.</summary>
internal enum ThresholdMethod { Survival, Persistence, Sizes, Spreading }

/// <summary>The `threshold` block.</summary>
/// <param name="Axis">A real or integer parameter that has an axis of its own.</param>
/// <param name="Of">A species, `coexistence`, or the name of a flag among the model's measures.</param>
internal sealed record ThresholdRequest(Parameter Axis, string Of)
{
    public const string Coexistence = "coexistence";

    /// <summary>The default where an interval needs six bundles at each value.</summary>
    public const int BundlesOfABudget = 500;

    /// <summary>`by = persistence`: whether the species grows when rare decides, not whether it is alive after the last step.</summary>
    public bool IsByPersistence { get; init; }

    /// <summary>Null unless the infinite lattice's threshold is asked for. The sweep's own lattice is then not refined.</summary>
    public Extrapolation? Extrapolation { get; init; }

    public ThresholdMethod Method =>
        Extrapolation is { } endless ? endless.IsBySpreading ? ThresholdMethod.Spreading : ThresholdMethod.Sizes
        : IsByPersistence ? ThresholdMethod.Persistence : ThresholdMethod.Survival;

    /// <summary>Whether the sweep grows in rounds, by what its runs show.</summary>
    public bool AddsRuns => Tolerance is not null || Extrapolation is not null;

    /// <summary>The width of the 95% interval to refine to; null leaves the grid as it is.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The most runs that refinement may add for each combination of the other parameters.</summary>
    public int Budget { get; init; } = 4000;
}
