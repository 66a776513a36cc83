using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

internal sealed partial class ReactionWords
{
    private string CapacityInWords(Expression capacity) => capacity is Expression.Number { Value: double.PositiveInfinity }
        ? $"a site holds any number; a run fails past {RuleLimits.IndividualsOn(Geometry!.Sites):N0} individuals in all"
        : $"nothing raises a site's total above {Amount(capacity)}, rounded down; an excess stays";

    private string TraitInWords(DefinedTrait trait)
    {
        var carriers = definition.Species.Zip(trait.Start, trait.Mutation).Where(species => species.Second is not null)
            .Select(species => $"{species.First} starts at {Amount(species.Second!)}, and mutates at birth by the width {Amount(species.Third!)}");
        return $"{trait.Name}, within {Amount(trait.Low)} to {Amount(trait.High)}: {string.Join("; ", carriers)}";
    }

    private string OfIndividuals(DefinedReaction reaction)
    {
        var (mechanism, elsewhere) = (new Mechanism(reaction, hasCapacity: true), IsWellMixed ? " on any other site" : " on a random neighbour");
        var products = mechanism.Products.Length == 0 ? "nothing" : List(mechanism.Products, Array.Exists(mechanism.Reactants, party => party.Site > 0) ? " there" : elsewhere);
        if (mechanism.Reactants.Length == 0) return $"each site gains {products}, at the rate {Amount(reaction.Rate)}";

        var ways = mechanism.Reactants.Zip(mechanism.Repeats, (party, repeats) => repeats == 0 ? CountOf(party) : $"({CountOf(party)} − {repeats})");
        return $"{List(mechanism.Reactants, elsewhere)} {(mechanism.Reactants.Length == 1 ? "becomes" : "become")} {products}, "
            + $"at the rate {Amount(reaction.Rate)}, times {string.Join(" × ", ways)}";

        string CountOf(Party party) => $"count({definition.NameOf((byte)party.State)}){(party.Site == 0 ? "" : "'")}";

        string List(Party[] parties, string there) => string.Join(" and ", parties.CountBy(party => party).OrderBy(same => same.Key.Site).Select(same =>
            $"{same.Value} {definition.NameOf((byte)same.Key.State)}{(same.Key.Site > 0 ? there : mechanism.Sites > 1 ? " here" : "")}"));
    }
}
