using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Tells whether two processes would compute and lay out a model's runs alike.</summary>
internal static class ModelBuild
{
    /// <summary>A release can add settings and correct runs, which an earlier worker would get wrong without a word.</summary>
    private static readonly string Release = $"lvcluster {typeof(ModelBuild).Assembly.GetName().Version!.ToString(2)}";

    /// <summary>
    /// What a worker calls its engines for reactions, and their build. It needs no more, since the head sends the definition.
    /// No model can have this name.
    /// </summary>
    public static KeyValuePair<string, string> OfReactions { get; } = new("written as reactions", $"{Release}, engine version {DefinedRule.EngineVersion}");

    /// <summary>The name and build that a worker must have to run a model.</summary>
    public static KeyValuePair<string, string> NeededBy(Model model) => model.Definition is null ? new(model.Name, Describe(model)) : OfReactions;

    /// <summary>Words for a person, equal on a head and a worker exactly when they may work together.</summary>
    public static string Describe(Model model)
    {
        var everything = new RunSettings(model) { Recordings = [.. model.Recordings.Select(recording => new RecordingRequest(recording))] };
        var declared = model.Coordinates.Aggregate(LayoutOf(everything), (hash, parameter) =>
            StableHash.Combine(hash, StableHash.Of($"{parameter.Name}={parameter.Format(parameter.Default)}")));
        return $"{Release}, engine version {model.EngineVersion}, columns {(uint)declared:x8}{(ModelCode.HashOf(model) is { } code ? $", code {code}" : "")}";
    }

    /// <summary>A hash of the names of the columns that runs fill in.</summary>
    public static ulong LayoutOf(RunSettings settings)
    {
        var model = settings.Model;
        var recorded = settings.Recordings.SelectMany(request => request.Recording.Keys(model).Concat(request.Recording.Values(model)));
        return RunSummary.Columns(model).Concat(recorded).Aggregate(0UL, (hash, column) => StableHash.Combine(hash, StableHash.Of(column.Name)));
    }
}
