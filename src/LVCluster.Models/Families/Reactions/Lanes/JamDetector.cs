namespace LVCluster.Models.Reactions;

/// <summary>The lattices of some runs, one in each lane.</summary>
internal interface ILaneSites
{
    int StateAt(int site, int lane);

    Habitat HabitatAt(int site, int lane);
}

/// <summary>Finds that no reaction can happen in a run any more. It may take some steps to notice, which changes no number.</summary>
/// <param name="seen">Those of the next step, if any rate sees.</param>
internal sealed class JamDetector(PointRates rates, RunRates? seen)
{
    /// <summary>Searching the lattice is dear, so it waits until the populations have stood still this long, then twice as long, and so on.</summary>
    private const int FirstSearchAfter = 4;

    private readonly int[] populations = new int[rates.Pairs.States];
    private readonly int sites = rates.Geometry.Sites;
    private int presentStates, stillSteps;

    /// <summary>By pair, the reactions whose states are all present. Null if one of them needs no partner and so can happen for sure.</summary>
    private Reaction[][]? possible;

    /// <param name="counts">Of each species.</param>
    public bool IsJammed(ReadOnlySpan<int> counts, ILaneSites lattice, int lane)
    {
        var (present, changes, empty) = (0, 0, sites);
        for (var state = 1; state <= counts.Length; state++)
        {
            var count = counts[state - 1];
            changes |= count ^ populations[state];
            populations[state] = count;
            present |= (count > 0 ? 1 : 0) << state;
            empty -= count;
        }
        populations[0] = empty;
        present |= empty > 0 ? 1 : 0;
        stillSteps = (stillSteps + 1) * (changes == 0 ? 1 : 0);

        if (present != presentStates)
        {
            (presentStates, possible) = (present, PossibleReactions());
            if (possible is not null && Array.TrueForAll(possible, reactions => reactions.Length == 0)) return true;
        }
        return possible is not null && stillSteps >= FirstSearchAfter && int.IsPow2(stillSteps) && !FitsSomewhere(possible, lattice, lane);
    }

    private Reaction[][]? PossibleReactions()
    {
        var byPair = new Reaction[populations.Length * populations.Length][];
        for (var pair = 0; pair < byPair.Length; pair++)
        {
            byPair[pair] = Array.FindAll(rates.Pairs.ReactionsOf(pair), reaction =>
                Array.TrueForAll(reaction.Before, state => populations[state] > 0)
                && (EverHappens(reaction, Habitat.Rich) || EverHappens(reaction, Habitat.Poor)));
            if (Array.Exists(byPair[pair], NeedsNothingElse)) return null;
        }
        return byPair;
    }

    private bool NeedsNothingElse(Reaction reaction) =>
        reaction.Before.Length == 1 && seen is null && EverHappens(reaction, Habitat.Rich) && EverHappens(reaction, Habitat.Poor);

    private bool EverHappens(Reaction reaction, Habitat habitat) => seen is not null || rates.EverHappens(reaction, habitat);

    private bool FitsSomewhere(Reaction[][] byPair, ILaneSites lattice, int lane)
    {
        var (space, states) = (rates.Space, populations.Length);
        var acting = byPair.SelectMany(reactions => reactions).Aggregate(0, (bits, reaction) => bits | 1 << reaction.Before[0]);
        var triedWellMixed = 0;
        for (var site = 0; site < space.Sites; site++)
        {
            var (here, habitat) = (lattice.StateAt(site, lane), lattice.HabitatAt(site, lane));
            if ((acting >> here & 1) == 0) continue;
            if (space.DirectionsAt(site) == 0)
            {
                // All sites of one state and habitat have the same partners.
                var kind = 1 << (2 * here + (int)habitat);
                if ((triedWellMixed & kind) == 0 && FitsAnywhere(byPair.AsSpan(here * states, states), habitat)) return true;
                triedWellMixed |= kind;
                continue;
            }
            for (var direction = 0; direction < space.DirectionsAt(site); direction++)
            {
                var line = space.LineFrom(site, direction);
                foreach (var reaction in byPair[here * states + lattice.StateAt(line.Second, lane)])
                {
                    var thirdFits = reaction.Before.Length < 3 || lattice.StateAt(line.Third, lane) == reaction.Before[2];
                    if (thirdFits && (seen?.MayHappen(line, cell => lattice.StateAt(cell, lane), reaction) ?? EverHappens(reaction, habitat))) return true;
                }
            }
        }
        return false;
    }

    private bool FitsAnywhere(ReadOnlySpan<Reaction[]> byPartner, Habitat habitat)
    {
        foreach (var reactions in byPartner)
            if (Array.Exists(reactions, reaction => EverHappens(reaction, habitat) && HasEnoughSites(reaction))) return true;
        return false;
    }

    private bool HasEnoughSites(Reaction reaction) => reaction.Before.CountBy(state => state).All(needed => populations[needed.Key] >= needed.Value);
}
