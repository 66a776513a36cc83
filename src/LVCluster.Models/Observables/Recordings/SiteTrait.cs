namespace LVCluster.Models;

/// <summary>A column of `snapshots`: the mean of a trait over one species' individuals on a site.</summary>
internal sealed record SiteTrait(int Species, int Trait, Column Column)
{
    /// <summary>One for each trait that each species of a written rule carries.</summary>
    public static IReadOnlyList<SiteTrait> Of(Model model) => model is not ITraitModel rule ? [] :
    [
        .. from species in model.Species.Index()
           from trait in rule.Traits.Index()
           where rule.Carries(species.Index, trait.Index)
           let meaning = $"Mean {trait.Item} of the {species.Item} on the site; null where there are none"
           select new SiteTrait(species.Index, trait.Index, Column.Real($"{species.Item}_{trait.Item}", meaning)),
    ];

    /// <summary>For each cell, the sum over its individuals.</summary>
    public double[] SumsIn(IWrittenTraitState state, int cells)
    {
        var sums = new double[cells];
        var places = state.CellsOf(Species);
        var values = state.ValuesOf(Species, Trait);
        for (var individual = 0; individual < places.Length; individual++) sums[places[individual]] += values[individual];
        return sums;
    }
}
