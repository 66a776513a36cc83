namespace LVCluster.Models;

internal static class DensityColumns
{
    /// <summary>A column named after each species.</summary>
    public static IReadOnlyList<Column> Of(Model model) => [.. model.Species.Select(species => Column.Real(species, $"Density of {species}", "density"))];
}
