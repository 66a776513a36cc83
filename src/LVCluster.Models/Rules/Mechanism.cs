namespace LVCluster.Models.Reactions;

/// <summary>An individual in a reaction.</summary>
/// <param name="Site">0 for the picked one, 1 for its partner, and 2 for the site beyond.</param>
internal readonly record struct Party(int State, int Site);

/// <summary>An individual that a reaction puts on a site.</summary>
/// <param name="Source">The reactant whose traits it gets, or -1.</param>
internal readonly record struct Arrival(int State, int Site, int Source, bool IsOffspring);

/// <summary>What a reaction does to individuals, whether its terms are those or sites.</summary>
internal sealed class Mechanism
{
    private readonly int neededStates;

    public Mechanism(DefinedReaction reaction, bool hasCapacity)
    {
        var (before, after) = (PartiesOf(reaction.Before), PartiesOf(reaction.After));
        (Reaction, Reactants, Products) = (reaction, [.. before.Select(term => term.Party)], [.. after.Select(term => term.Party)]);
        Sites = hasCapacity ? 1 + Reactants.Concat(Products).Max(party => party.Site) : reaction.Before.Length;
        Repeats = [.. Reactants.Select((party, index) => Reactants.Take(index).Count(party.Equals))];
        neededStates = (hasCapacity ? Reactants.Select(party => party.State) : reaction.Before.Select(state => (int)state)).Distinct().Sum(state => 1 << state);
        HasRepeats = Reactants.DistinctBy(party => party.State).Count() < Reactants.Length;
        Picker = Array.Find(Reactants, party => party.Site == 0).State;
        Gains = [.. Enumerable.Range(0, 2).Select(site => Products.Count(party => party.Site == site) - Reactants.Count(party => party.Site == site))];

        // A product is a reactant of its species, if possible one that stays where it is.
        var leaving = Enumerable.Range(0, Reactants.Length).ToList();
        var moved = after.Where(product => !leaving.Remove(leaving.FirstOrDefault(reactant => Reactants[reactant] == product.Party, -1))).ToList();
        Departures = [.. leaving];
        Arrivals = [.. moved.Select(product =>
        {
            var (state, site) = product.Party;
            var same = leaving.FirstOrDefault(reactant => Reactants[reactant].State == state, -1);
            if (leaving.Remove(same)) return new Arrival(state, site, same, IsOffspring: false);
            var parent = Array.FindIndex(Reactants, reactant => reactant.State == state);
            return new Arrival(state, site, parent >= 0 ? parent : before.FindIndex(reactant => reactant.Position == product.Position), IsOffspring: parent >= 0);
        })];

        List<(Party Party, int Position)> PartiesOf(byte[] terms) => [.. terms.Index().Where(term => term.Item != 0).Select(term =>
            (new Party(DefinedReaction.StateOf(term.Item), hasCapacity ? term.Item / DefinedReaction.OnPartner : term.Index), term.Index))];
    }

    public DefinedReaction Reaction { get; }

    public Party[] Reactants { get; }

    public Party[] Products { get; }

    /// <summary>Whether two reactants are of one species.</summary>
    public bool HasRepeats { get; }

    /// <summary>The state of the first reactant on the picked site; 0 if there is none.</summary>
    public int Picker { get; }

    /// <summary>How many it reaches.</summary>
    public int Sites { get; }

    /// <summary>For each reactant, how many like it come before it.</summary>
    public int[] Repeats { get; }

    /// <summary>What it adds to the totals of the picked site and its partner.</summary>
    public int[] Gains { get; }

    /// <summary>The reactants that leave their sites.</summary>
    public int[] Departures { get; }

    public Arrival[] Arrivals { get; }

    /// <summary>Those whose counts it changes.</summary>
    public Party[] Changed => [.. Reactants.Concat(Products).Distinct().Where(party => ChangeOf(party) != 0)];

    /// <summary>The most individuals that it has on one site, before or after.</summary>
    public int Crowding => Reactants.CountBy(party => party.Site).Concat(Products.CountBy(party => party.Site)).Select(site => site.Value).DefaultIfEmpty().Max();

    /// <param name="states">A bit for each that there is. Without a capacity, an empty site can be needed too.</param>
    public bool HasReactantsAmong(int states) => (neededStates & ~states) == 0;

    /// <summary>The first reactant of a species, or the first that is not on the picked site; -1 if there is none.</summary>
    public int FirstOf(int state, bool isPrimed) => Array.FindIndex(Reactants, party => party.State == state && (!isPrimed || party.Site > 0));

    public int ChangeOf(Party party) => Products.Count(party.Equals) - Reactants.Count(party.Equals);

    /// <summary>The ordered ways to pick its reactants.</summary>
    public double WaysAt(IOccupants occupants, int site, int partner)
    {
        double ways = 1;
        for (var i = 0; i < Reactants.Length; i++) ways *= Math.Max(0, occupants.CountAt(Reactants[i].Site == 0 ? site : partner, Reactants[i].State) - Repeats[i]);
        return ways;
    }

    /// <summary>At most, where no site has more than so many individuals.</summary>
    public double MostWays(int most)
    {
        double ways = 1;
        foreach (var repeats in Repeats) ways *= Math.Max(0, most - repeats);
        return ways;
    }
}

/// <summary>A lattice, as a rate reads it. What is no site is empty.</summary>
internal interface IOccupants
{
    /// <param name="state">Of a species.</param>
    int CountAt(int cell, int state);

    int TotalAt(int cell);
}
