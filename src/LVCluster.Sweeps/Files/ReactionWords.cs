using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Says a model's reactions back in words, so that a rate which was meant for each neighbour is noticed.</summary>
internal sealed class ReactionWords(ModelDefinition definition, Grid grid)
{
    /// <summary>Two rows for each reaction, then one for the start. None for a model that is not written as reactions.</summary>
    public static IEnumerable<string[]> Rows(Sweep sweep) =>
        sweep.Model is IWrittenModel { Written: var definition } ? new ReactionWords(definition, sweep.Grid).Rows() : [];

    private bool IsWellMixed => definition.IsMeanField || (IsFixed(DefinedRule.WellMixed.Name) && grid.Origin[DefinedRule.WellMixed]);

    private IEnumerable<string[]> Rows()
    {
        foreach (var reaction in definition.Reactions)
        {
            yield return ["reaction", definition.Describe(reaction)];
            yield return ["", $"  {Event(reaction)}, at the rate {Amount(reaction.Rate)}{Share(reaction)}"];
        }
        var chances = definition.Species.Zip(definition.Start).Where(entry => entry.Second is not null)
            .Select(entry => $"{entry.First} with the chance {Amount(entry.Second!)}").ToList();
        var founder = definition.Founder is { } state ? $"; then one {definition.NameOf(state)} on the middle site" : "";
        yield return ["start", (chances.Count == 0 ? "every site is empty" : $"each site holds {string.Join(", ", chances)}, or is empty") + founder];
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
        Expression neighbours = IsFixed(DefinedRule.Dimensions.Name)
            ? new Expression.Number(2 * grid.Origin[DefinedRule.Dimensions])
            : new Expression.Operation(new Expression.Number(2), '*', new Expression.Named(DefinedRule.Dimensions.Name));
        var forEachNeighbour = $"{Amount(new Expression.Operation(reaction.Rate, '/', neighbours))} for each neighbour";
        if (!GoesFromBothEnds(reaction)) return $", which is {forEachNeighbour}";

        Expression axes = neighbours is Expression.Number count ? new Expression.Number(count.Value / 2) : new Expression.Named(DefinedRule.Dimensions.Name);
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
        var varies = expression.Calls(Expression.Call.Seasonal) || expression.Calls(Expression.Call.Patchy) || !expression.Names.All(IsFixed);
        return varies || expression is Expression.Number
            ? $"{expression}"
            : $"{expression} = {Parameter.FormatNumber(Ranges.Tidy(expression.At(grid.Origin)))}";
    }

    private bool IsFixed(string name) => !grid.Axes.Any(axis => axis.Parameters.Any(parameter => parameter.Name == name));
}
