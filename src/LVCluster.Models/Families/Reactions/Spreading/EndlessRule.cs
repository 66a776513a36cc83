using System.Collections.Concurrent;

namespace LVCluster.Models.Reactions;

/// <summary>A written rule on a lattice without an edge, whose sites are all alike.</summary>
internal sealed class EndlessRule(DefinedRule rule)
{
    private readonly ConcurrentDictionary<int, CompiledRule> byDimensions = [];

    public string? LackOfBackground(ParameterSet point, int species) => LackOfEvenness(point, species) ?? BackgroundAt(point, species).Lack;

    public double PaceAt(ParameterSet point) => new EndlessRates(CompiledAt(point), point, possible: ~0).BusiestIndividual();

    public Invasion Start(ParameterSet point, int species, int growths)
    {
        var background = BackgroundAt(point, species);
        return !rule.RatesSee && rule.Definition.Capacity is null && int.IsPow2(background.States)
            ? new SiteInvasion(background, rule.At(point), rule.Reactions, growths)
            : new CountingInvasion(background, growths);
    }

    public Background BackgroundAt(ParameterSet point, int species) => new(CompiledAt(point), point, species + 1);

    private CompiledRule CompiledAt(ParameterSet point) => byDimensions.GetOrAdd(point[DefinedSpace.Dimensions], dimensions =>
        new CompiledRule(new DefinedRule(rule.Definition with { UsesEvents = true }), Arena.WindowOf(rule.Definition.Space.Tiling, dimensions)));

    private string? LackOfEvenness(ParameterSet point, int species)
    {
        var written = rule.Definition;
        var read = written.Rates.Append(written.Capacity).Concat(written.Start.Where((_, other) => other != species)).OfType<Expression>().ToList();
        const string BySizes = "Use by = sizes.";
        return written.Files.Any() ? "a habitat or network file has an edge, and spreading needs an endless lattice. Use by = survival."
            : written.Space.Sides.Any(side => !side.Names.Contains(LatticeShape.SizeParameter.Name)) ? $"a side that does not grow with size is an edge. {BySizes}"
            : point[DefinedSpace.WellMixed] ? $"with well_mixed there are no neighbours to spread to. Use level = mean-field, or by = survival."
            : written.Traits.Count > 0 ? $"with traits, every individual has a threshold of its own. {BySizes}"
            : read.Exists(one => one.Reads(Sense.Density)) ? $"density(…) acts at any distance, so the background feels the founder everywhere. {BySizes}"
            : read.Exists(one => one.Reads(Sense.Field) || one.Reads(Sense.Coordinate) || one.Calls(Expression.Call.Patchy))
                ? "with fields, coordinates or patches, rare good regions keep a species alive for powers of time over a whole range of values. Use by = survival."
            : rule.HasSeasons && point[DefinedRule.Switching] == 1
                ? "with random seasons, rare runs of good years decide the mean number, which then says nothing of survival. Use switching = periodic, or by = survival."
            : null;
    }
}
