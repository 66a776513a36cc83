namespace LVCluster.Models.Evolving;

/// <summary>One run of a <see cref="CommunityDriver{TLane}"/>.</summary>
internal abstract class CommunityLane(RunObserver observer, CommunityRule rule) : Lane(observer, rule.Shape.Sites)
{
    public CommunityRule Rule { get; } = rule;

    public int Member { get; } = Bundle.MemberOf(observer.Run.Replica);

    public Census Census { get; protected set; } = new(rule);

    public override void Report() => Observe<int>(Census.Counts, Census.IsSettled);
}

/// <summary>One whose individuals have traits of their own.</summary>
internal abstract class TraitLane(RunObserver observer, CommunityRule rule) : CommunityLane(observer, rule), ITraitState
{
    /// <summary>In the plain engine's layout. Valid until another lane is read.</summary>
    public abstract Span<Individual> Individuals { get; }

    public override void Measure(Span<double> measures)
    {
        if (!measures.IsEmpty) Survey.ReadMeanTraits(Individuals, measures);
    }

    public override unsafe void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies)
    {
        fixed (Individual* first = Individuals) Survey.ReadCounts((int*)first, sizeof(Individual), Sites, countsBySpecies);
    }

    public void ReadTraitHistogram(int species, Trait trait, Span<double> bins) => Survey.ReadTraitHistogram(Individuals, species, trait, bins);
}
