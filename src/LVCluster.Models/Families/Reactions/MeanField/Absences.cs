namespace LVCluster.Models.Reactions;

/// <summary>
/// The ways in which a species can be lost: the least sets of variables that hold it and that nothing brings back once all are gone, as
/// the exposed bring back the infectious. A reaction whose season, habitat or reactant never comes brings nothing back. Sets have a bit for each variable.
/// </summary>
internal sealed class Absences
{
    private const int MostSets = 8, MostTried = 4096;

    private readonly MassAction equations;
    private readonly List<Source> sources = [];

    /// <param name="from">The variables at first. The species is added to them.</param>
    public Absences(MassAction equations, int state, ReadOnlySpan<double> from)
    {
        this.equations = equations;
        foreach (var reaction in equations.Reactions)
            for (var habitat = 0; habitat < equations.Habitats; habitat++) AddSources(reaction, habitat);

        Reachable = Everywhere(state);
        for (var variable = 0; variable < from.Length; variable++) Reachable |= from[variable] > 0 ? 1 << variable : 0;
        for (var known = 0; known != Reachable;)
        {
            known = Reachable;
            foreach (var source in sources.Where(CanFlow)) Reachable |= source.Made;
        }
        sources.RemoveAll(source => !CanFlow(source));
        Sets = LeastSets(Everywhere(state));
    }

    /// <summary>The variables that can ever be above zero.</summary>
    public int Reachable { get; }

    public List<int> Sets { get; }

    /// <summary>The variables of a state, in the habitats that have sites.</summary>
    public int Everywhere(int state) =>
        Enumerable.Range(0, equations.Habitats).Where(habitat => equations.ShareOf(habitat) > 0).Sum(habitat => Bit(habitat, state));

    private int Bit(int habitat, int state) => 1 << (habitat * equations.States + state);

    private bool CanFlow(Source source) => Array.TrueForAll(source.Needs, need => (need & Reachable) != 0);

    private void AddSources(Reaction reaction, int habitat)
    {
        if (!equations.RatesOf(reaction, habitat).Any(rate => rate > 0)) return;
        var (before, after, _) = reaction;
        for (var site = 0; site < before.Length; site++)
        {
            // The picked site is in this habitat, and its partners are in any.
            for (var home = 0; home < equations.Habitats; home++)
            {
                if (before[site] == after[site] || (site == 0 && home != habitat)) continue;
                int[] needs = [.. before.Select((state, at) => at == site ? Bit(home, state) : at == 0 ? Bit(habitat, state) : Everywhere(state))];
                sources.Add(new Source(Bit(home, after[site]), needs));
            }
        }
    }

    /// <summary>Grows a set, smallest first, by each way to stop a source that still feeds it.</summary>
    private List<int> LeastSets(int species)
    {
        var (found, tried, open) = (new List<int>(), new HashSet<int>(), new PriorityQueue<int, (int, int)>([(species, (0, 0))]));
        while (found.Count < MostSets && tried.Count < MostTried && open.TryDequeue(out var set, out _))
        {
            if (!tried.Add(set) || found.Exists(smaller => (smaller & ~set) == 0) || EmptiesAHabitat(set)) continue;
            var feeding = sources.Find(source => (source.Made & set) != 0 && Array.TrueForAll(source.Needs, need => (need & Reachable & ~set) != 0));
            if (feeding is null) found.Add(set);
            foreach (var larger in (feeding?.Needs ?? []).Select(need => set | (need & Reachable))) open.Enqueue(larger, (int.PopCount(larger), larger));
        }
        return found;
    }

    private bool EmptiesAHabitat(int set) => Enumerable.Range(0, equations.Habitats).Any(habitat =>
        equations.ShareOf(habitat) > 0 && ((Reachable & ~set) >> (habitat * equations.States) & ((1 << equations.States) - 1)) == 0);

    /// <param name="Needs">It flows while some variable of each of these sets is there.</param>
    private sealed record Source(int Made, int[] Needs);
}
