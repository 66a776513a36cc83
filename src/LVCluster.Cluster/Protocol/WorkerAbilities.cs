using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>What a worker says that it can run, and what a sweep needs of that.</summary>
internal static class WorkerAbilities
{
    /// <summary>For <see cref="Hello.Models"/>.</summary>
    public static Dictionary<string, string> Of(ModelCatalog models) => models.Models.Select(ModelBuild.NeededBy).Union([ModelBuild.OfReactions]).ToDictionary();

    /// <summary>Why a worker with these abilities cannot run a sweep; null if it can.</summary>
    public static string? Objection(IReadOnlyDictionary<string, string> abilities, RunSettings settings)
    {
        const string Remedy = "Give it the head's lvcluster and the same --plugin.";
        var (model, needed) = ModelBuild.NeededBy(settings.Model);
        if (!abilities.TryGetValue(model, out var build)) return $"it has no model {model}. {Remedy}";
        return build == needed ? null : $"its {model} has {build}, and the head's has {needed}. {Remedy}";
    }
}
