using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Says a model's reactions back in words, so that a rate which was meant for each neighbour is noticed.</summary>
internal sealed partial class ReactionWords(ModelDefinition definition, RunSettings settings, Grid grid)
{
    /// <summary>Two rows for each reaction, then the start, and the space, fields and measures if there are any. None for a model that is not written as reactions.</summary>
    public static IEnumerable<string[]> Rows(Sweep sweep) =>
        sweep.Model is IWrittenModel { Written: var definition } ? new ReactionWords(definition, sweep.Settings, sweep.Grid).Rows() : [];

    private Geometry? Geometry => definition.IsMeanField ? null : settings.Model.GeometryOf(grid.Origin);

    private bool IsWellMixed => definition.IsMeanField || (IsFixed(DefinedSpace.WellMixed.Name) && grid.Origin[DefinedSpace.WellMixed]);

    private IEnumerable<string[]> Rows()
    {
        if (SpaceInWords() is { } space) yield return ["space", space];
        foreach (var field in definition.Fields) yield return ["field", $"{field.Name}: {FieldInWords(field)}"];
        if (definition.Capacity is { } capacity) yield return ["capacity", CapacityInWords(capacity)];
        foreach (var reaction in definition.Reactions)
        {
            yield return ["reaction", definition.Describe(reaction)];
            yield return ["", definition.Capacity is null ? $"  {Event(reaction)}, at the rate {Amount(reaction.Rate)}{Share(reaction)}" : $"  {OfIndividuals(reaction)}"];
        }
        foreach (var trait in definition.Traits) yield return ["trait", TraitInWords(trait)];
        if (definition.UsesEvents) yield return ["engine", "events, which follows the individuals of one run in continuous time"];
        if (definition.Rates.Any(rate => rate.Sees)) yield return ["where", string.Join("; ", definition.Rates.SelectMany(rate => rate.Parts).Select(Meaning).OfType<string>().Distinct())];
        if (definition.Cycle is { } cycle) yield return ["cycle", $"the rates repeat after {Amount(cycle)} steps"];
        var middle = Geometry is NetworkGeometry network ? $"the node {Spelling.Quote(network.Names[network.MiddleSite])}" : "the middle site";
        var founder = definition.Founder is { } state ? $"; then one {definition.NameOf(state)} on {middle}" : "";
        yield return ["start", StartInWords() + founder];
        foreach (var (name, formula) in definition.Measures) yield return ["measure", $"{name} = {formula}, after each step"];
    }

    private static string? Meaning(Expression part) => part switch
    {
        Expression.Primed => "a prime reads the partner's site, and all else the site that picks",
        Expression.Reading { Sense: Sense.Near } => "near counts the neighbours that hold it, a partner included",
        Expression.Reading { Sense: Sense.Count } => "count is how many the site itself holds",
        Expression.Reading { Sense: Sense.Trait } => "a trait is that of the first such reactant",
        Expression.Reading { Sense: Sense.Density } => "density is the whole lattice's as the step began",
        Expression.Reading { Sense: Sense.Time } => "time() is the steps made so far",
        Expression.Reading { Sense: Sense.Coordinate } => "coordinates count from 0",
        Expression.Reading { Sense: Sense.Degree } => "site.neighbours is how many neighbours the site has",
        Expression.Reading { Sense: Sense.Field } => "a field has the site's own value",
        _ => null,
    };

    private static string FieldInWords(DefinedField field)
    {
        if (field.Raster is not { } raster)
            return $"{field.Formula}{(field.Formula!.Calls(Expression.Call.Uniform) || field.Formula.Calls(Expression.Call.Gaussian) ? ", drawn for each site and replica" : "")}";
        var known = raster.Values.Where(double.IsFinite);
        return $"a file of {raster.Width:N0} by {raster.Height:N0} cells, {known.Count():N0} with data, from {known.Min():G6} to {known.Max():G6}, mean {known.Average():G6}";
    }

    private string StartInWords()
    {
        var present = definition.Species.Index().Where(species => definition.Start[species.Index] is not null).ToList();
        string Each(Func<string, int, string> say) => string.Join(", ", present.Select(species => say(species.Item, species.Index)));

        if (present.Count == 0) return "every site is empty";
        if (definition.Capacity is null) return $"each site holds {Each((name, index) => $"{name} with the chance {Amount(definition.Start[index]!)}")}, or is empty";
        var numbers = ((ReactionModel)settings.Model).RuleAt(grid.Origin);
        var results = new OpenStart(new Run(settings, grid.Origin, replica: 0), numbers, new Landscape(numbers.Compiled!)).Densities();
        return $"a site is to hold {Each((name, index) => $"{Amount(definition.Start[index]!)} {name}")} on average; "
            + $"with the room that there is{(grid.Count > 1 ? " at the first point" : "")}, that gives {Each((name, index) => $"{results[index]:G4} {name}")}";
    }

    private string? SpaceInWords()
    {
        if (Geometry is NetworkGeometry { Degrees: var degrees } network)
            return $"a network of {Quantities.Count(network.Cells, "node")} and {Quantities.Count(network.Links, "link")}, {degrees[0]:N0} to {degrees[^1]:N0} at a node";
        if (Geometry is not LatticeGeometry lattice || !(definition.Space.Lines().Any() || definition.Files.Any())) return null;
        var kind = lattice.Tiling == Tiling.Moore ? "square lattice with diagonals" : $"{lattice.Tiling.ToString().ToLowerInvariant()} lattice";
        var edges = Enumerable.Range(0, lattice.Dimensions).Select(axis => $"{(lattice.IsClosed(axis) ? "closed" : "periodic")} along {Expression.Reading.Axes[axis]}");
        var varies = !definition.Space.Sides.SelectMany(side => side.Names).Concat([LatticeShape.SizeParameter.Name, DefinedSpace.Dimensions.Name]).All(IsFixed);
        return $"a {kind} of {string.Join(" by ", lattice.Sides)}{(varies ? " at the first point" : "")}, {string.Join(", ", edges)}, with {lattice.Directions} directions"
            + (lattice.HasHoles ? $"; {lattice.Sites:N0} of its cells are sites" : "");
    }

    private string Event(DefinedReaction reaction)
    {
        var (before, after, _) = reaction;
        var subject = before[0] == 0 ? "an empty site" : $"a site with {definition.NameOf(before[0])}";
        if (before.Length == 1) return $"{subject} becomes {Occupant(after[0])}";

        string[] sites = IsWellMixed ? ["the site", "the other", "the third"] : ["the site", "the neighbour", "the site beyond"];
        var third = before.Length == 3 ? $" and {(IsWellMixed ? "a third" : sites[2])} is {Occupant(before[2])}" : "";
        var changes = Enumerable.Range(0, before.Length).Where(site => before[site] != after[site])
            .Select(site => $"{sites[site]} becomes {Occupant(after[site])}");
        return $"{subject} picks {(IsWellMixed ? "any other site" : "a neighbour")}; if that is {Occupant(before[1])}{third}, {string.Join(" and ", changes)}";
    }

    private string Share(DefinedReaction reaction)
    {
        if (reaction.Before.Length == 1 || IsWellMixed) return "";
        if (Geometry is NetworkGeometry) return ", which is shared among the node's links";
        if (definition.Space.Tiling == Tiling.Moore && !IsFixed(DefinedSpace.Dimensions.Name)) return ", which is shared among the directions";
        if (reaction.Rate.Sees) return IsFixed(DefinedSpace.Dimensions.Name) ? $", which is shared among the {Geometry!.DirectionsAt(0)} directions" : ", which is shared among the directions";
        Expression neighbours = IsFixed(DefinedSpace.Dimensions.Name)
            ? new Expression.Number(Geometry!.DirectionsAt(0))
            : new Expression.Operation(new Expression.Number(2), '*', new Expression.Named(DefinedSpace.Dimensions.Name));
        var forEachNeighbour = $"{Amount(new Expression.Operation(reaction.Rate, '/', neighbours))} for each neighbour";
        if (!GoesFromBothEnds(reaction)) return $", which is {forEachNeighbour}";

        Expression axes = neighbours is Expression.Number count ? new Expression.Number(count.Value / 2) : new Expression.Named(DefinedSpace.Dimensions.Name);
        var forEachSet = Amount(new Expression.Operation(reaction.Rate, '/', axes));
        return reaction.Before.Length == 2
            ? $"; both partners pick, so a pair goes at {forEachSet}"
            : $"; both ends pick, so a line of three goes at {forEachSet}";
    }

    /// <summary>Whether the last site can start the same thing: the reactants read alike backwards, or the mirror image is a reaction too.</summary>
    private bool GoesFromBothEnds(DefinedReaction reaction) => reaction.Before.SequenceEqual(Enumerable.Reverse(reaction.Before))
        || definition.Reactions.Any(other => other.Before.SequenceEqual(Enumerable.Reverse(reaction.Before))
            && other.After.SequenceEqual(Enumerable.Reverse(reaction.After)) && $"{other.Rate}" == $"{reaction.Rate}");

    private string Occupant(byte state) => state == 0 ? "empty" : definition.NameOf(state);

    /// <summary>With its value, if that is the same everywhere and at all times.</summary>
    private string Amount(Expression expression)
    {
        var varies = expression.Sees || expression.Calls(Expression.Call.Seasonal) || expression.Calls(Expression.Call.Patchy) || !expression.Names.All(IsFixed);
        return varies || expression is Expression.Number
            ? $"{expression}"
            : $"{expression} = {Parameter.FormatNumber(Ranges.Tidy(expression.At(grid.Origin)))}";
    }

    private bool IsFixed(string name) => !grid.Axes.Any(axis => axis.Parameters.Any(parameter => parameter.Name == name));
}
