namespace LVCluster.Models;

/// <summary>Columns that several recordings have.</summary>
internal static class RecordedColumns
{
    public static Column Step { get; } = Column.Integer("step", "Steps done; 0 is the start", "steps");

    public static Column Species(Model model) => Column.Label("species", "The species", model.Species);

    public static IReadOnlyList<Column> Densities(Model model) =>
        [.. model.Species.Select(species => Column.Real(species, $"Density of {species}", "density"))];
}
