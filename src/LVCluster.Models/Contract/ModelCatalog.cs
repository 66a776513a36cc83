using System.Reflection;

namespace LVCluster.Models;

/// <summary>The models that a process can run.</summary>
internal sealed class ModelCatalog(IEnumerable<Model> models)
{
    public static ModelCatalog BuiltIn { get; } = new(ModelsIn(typeof(Model).Assembly));

    public IReadOnlyList<Model> Models { get; } = [.. models.OrderBy(model => model.Name, StringComparer.Ordinal)];

    public static IEnumerable<Model> ModelsIn(Assembly assembly) => assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(Model)) && type.GetConstructor(Type.EmptyTypes) is not null)
        .Select(type => (Model)Activator.CreateInstance(type)!);

    /// <summary>Finds a model whatever the letter case, and with _ for -.</summary>
    public Model? Find(string name) =>
        Models.FirstOrDefault(model => model.Name.Replace('_', '-').Equals(name.Replace('_', '-'), StringComparison.OrdinalIgnoreCase));
}
