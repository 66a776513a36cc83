// Layout: the plain engine's array of individuals, in native memory that the engine owns.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Evolving;

/// <summary>One run of an <see cref="EvolvingBundle"/>.</summary>
internal sealed unsafe class EvolvingRun(RunObserver observer, CommunityRule rule) : TraitLane(observer, rule)
{
    public Individual* Start { get; private set; }

    public override Span<Individual> Individuals => new(Start, Sites);

    public void PlaceFounders(Individual* start)
    {
        Start = start;
        Community.PlaceFounders(Run, Rule, Individuals);
        Census.Recount(Individuals);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int site, Individual individual)
    {
        Census.Replace(Start[site].Occupant, individual.Occupant);
        Start[site] = individual;
    }

    /// <returns>The offspring.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Individual Reproduce(int parentSite, int site, int stepsDone, ulong seedWord)
    {
        var offspring = Start[parentSite];
        if (Rule.Heredity.Mutates(offspring))
            offspring = Rule.Heredity.Offspring(Start[parentSite], stepsDone, MemberDraws.MutationSeeds(seedWord, Member));
        Put(site, offspring);
        return offspring;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Values(Individuals);
        if (archive.IsRestoring) Census.Recount(Individuals);
    }
}
