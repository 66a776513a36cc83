using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Says a model's reactions back in words, so that a rate which was meant for each neighbour is noticed.</summary>
internal sealed class ReactionWords(ModelDefinition definition, RunSettings settings, Grid grid)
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
            yield return ["", $"  {(definition.Capacity is null ? $"{Event(reaction)}, at the rate {Amount(reaction.Rate)}{Share(reaction)}" : OfIndividuals(reaction))}"];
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

    private string CapacityInWords(Expression capacity) => capacity is Expression.Number { Value: double.PositiveInfinity }
        ? $"a site holds any number; a run fails past {RuleLimits.IndividualsOn(Geometry!.Sites):N0} individuals in all"
        : $"nothing raises a site's total above {Amount(capacity)}, rounded down; an excess stays";

    private string TraitInWords(DefinedTrait trait) => $"{trait.Name}, within {Amount(trait.Low)} to {Amount(trait.High)}: " + string.Join("; ", definition.Species.Index()
        .Where(species => trait.Start[species.Index] is not null)
        .Select(species => $"{species.Item} starts at {Amount(trait.Start[species.Index]!)}, and mutates at birth by the width {Amount(trait.Mutation[species.Index]!)}"));

    private string StartInWords()
    {
        var present = definition.Species.Zip(definition.Start, (species, amount) => (Species: species, Amount: amount!)).Where(entry => entry.Amount is not null).ToList();
        if (present.Count == 0) return "every site is empty";
        if (definition.Capacity is null) return $"each site holds {string.Join(", ", present.Select(entry => $"{entry.Species} with the chance {Amount(entry.Amount)}"))}, or is empty";

        var numbers = ((ReactionModel)settings.Model).RuleAt(grid.Origin);
        var results = new OpenStart(new Run(settings, grid.Origin, replica: 0), numbers, new Landscape(numbers.Compiled!)).Densities();
        return $"a site is to hold {string.Join(", ", present.Select(entry => $"{Amount(entry.Amount)} {entry.Species}"))} on average; with the room that there is"
            + $"{(grid.Count > 1 ? " at the first point" : "")}, that gives {string.Join(", ", present.Select(entry => $"{results[definition.StateOf(entry.Species) - 1]:G4} {entry.Species}"))}";
    }

    private string OfIndividuals(DefinedReaction reaction)
    {
        var mechanism = new Mechanism(reaction, hasCapacity: true);
        var other = IsWellMixed ? "any other site" : "a random neighbour";
        string List(IEnumerable<Party> parties, string there) =>
            string.Join(" and ", parties.CountBy(party => party).Select(same => $"{same.Value} {definition.NameOf((byte)same.Key.State)}{(same.Key.Site == 0 ? "" : there)}"));
        var ways = mechanism.Reactants.Select((party, index) =>
            (mechanism.Repeats[index] == 0 ? "{0}" : $"({{0}} − {mechanism.Repeats[index]})").Replace("{0}", $"count({definition.NameOf((byte)party.State)}){(party.Site == 0 ? "" : "'")}"));
        return (mechanism.Reactants.Length == 0 ? "each site gains " : $"{List(mechanism.Reactants, $" on {other}")} become{(mechanism.Reactants.Length == 1 ? "s" : "")} ")
            + (mechanism.Products.Length == 0 ? "nothing" : List(mechanism.Products, Array.Exists(mechanism.Reactants, party => party.Site > 0) ? " there" : $" on {other}"))
            + $", at the rate {Amount(reaction.Rate)}{(mechanism.Reactants.Length == 0 ? "" : $", times {string.Join(" × ", ways)}")}";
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
