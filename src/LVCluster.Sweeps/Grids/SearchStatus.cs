using System.Text.Json.Serialization;

namespace LVCluster.Sweeps;

/// <summary>How far the searches of a sweep have come. All but the counts are of the one that has the furthest to go. It is part of `status --json`.</summary>
/// <param name="Thresholds">Those that are sought. A line counts as one until it has shown how many it has.</param>
internal sealed record SearchStatus(string Axis, int Thresholds, int Finished)
{
    /// <summary>The other parameters of its line.</summary>
    public string Line { get; init; } = "";

    public double? Low { get; init; }

    public double? High { get; init; }

    /// <summary>Whether those are only a bracket, and no 95% interval.</summary>
    public bool IsBracket { get; init; }

    /// <summary>The largest that a search by sizes has come to.</summary>
    public int? Size { get; init; }

    /// <summary>The length of the trials of a search by spreading.</summary>
    public int? Steps { get; init; }

    /// <summary>From 0 to 1, with the round under way.</summary>
    public double BudgetUsed { get; init; }

    /// <summary>All this in words.</summary>
    public string Text { get; init; } = "";

    /// <summary>A guess at the share of all the work that will be done after the round under way.</summary>
    [JsonIgnore]
    public double Share { get; init; }
}
