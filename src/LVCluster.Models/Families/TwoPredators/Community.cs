namespace LVCluster.Models.Evolving;

/// <summary>The plain engine: two predators and their prey on a lattice (Chen, Dobramysl and Täuber 2018, appendix 6.1).</summary>
internal class Community : Simulation, ILatticeState, ITraitState
{
    private readonly CommunityRule rule;
    private int step;

    public Community(Run run, CommunityRule rule)
    {
        this.rule = rule;
        Attempts = new Attempts(run, rule);
        Sites = new Individual[rule.Shape.Sites];
        Census = new Census(rule);
        PlaceFounders(run, rule, Sites);
        Census.Recount(Sites);
    }

    public override bool IsSettled => Census.IsSettled;

    public Individual[] Sites { get; }

    public Census Census { get; }

    private Attempts Attempts { get; }

    public static void PlaceFounders(Run run, CommunityRule rule, Span<Individual> sites) =>
        PlaceFounders(Attempts.Placement(run), rule, sites);

    /// <summary>Fills the next sites of a lattice.</summary>
    public static void PlaceFounders(RandomStream random, CommunityRule rule, Span<Individual> sites)
    {
        ReadOnlySpan<Individual> founders = [.. rule.Founders, Individual.Nobody];
        foreach (ref var site in sites)
        {
            var draw = random.Uniform();
            site = founders[(draw >= rule.Start ? 1 : 0) + (draw >= 2 * rule.Start ? 1 : 0) + (draw >= 3 * rule.Start ? 1 : 0)];
        }
    }

    public sealed override void Step()
    {
        for (ulong number = Attempts.FirstOf(step), end = number + (ulong)Sites.Length; number < end; number++) Make(Attempts.At(number), number, step);
        step++;
    }

    public override void ReadDensities(Span<double> densities) => Census.ReadDensities(densities);

    public override void Measure(Span<double> measures) => Survey.ReadMeanTraits(Sites, measures);

    public void ReadSites(int species, Span<int> counts) => Survey.ReadSites(Sites, species, counts);

    public void ReadTraitHistogram(int species, Trait trait, Span<double> bins) => Survey.ReadTraitHistogram(Sites, species, trait, bins);

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref step);
        archive.Values(Sites.AsSpan());
        if (archive.IsRestoring) Census.Recount(Sites);
    }

    protected void Make(Attempt attempt, ulong number, int stepsDone)
    {
        var (here, there, channel, draw) = attempt;
        Individual self = Sites[here], other = Sites[there];
        switch (rule.OutcomeOf(channel, self, other, draw))
        {
            case Outcome.Dies: Put(here, Individual.Nobody); break;
            case Outcome.Spreads: Reproduce(self, there, number, stepsDone); break;
            case Outcome.IsReplaced: Reproduce(other, here, number, stepsDone); break;
        }
    }

    private void Reproduce(Individual parent, int site, ulong number, int stepsDone) =>
        Put(site, rule.Heredity.Mutates(parent) ? rule.Heredity.Offspring(parent, stepsDone, Attempts.MutationSeeds(number)) : parent);

    private void Put(int site, Individual individual)
    {
        Census.Replace(Sites[site].Occupant, individual.Occupant);
        Sites[site] = individual;
    }
}
