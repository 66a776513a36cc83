namespace LVCluster.Models.Evolving;

/// <summary>
/// Runs its points on a <see cref="LaneLattice"/> while enough of them are unfinished, and each on a lattice of its own after that.
/// Either way a checkpoint holds each unfinished run as the plain engine would save it.
/// </summary>
internal sealed class CommunityEngine : CommunityDriver<CommunityEngine.PointLane>
{
    private readonly int leastLanes;
    private LaneLattice? lattice;
    private LaneKernel? kernel;

    /// <param name="leastLanes">The fewest runs for which lanes are the faster way.</param>
    public CommunityEngine(IReadOnlyList<RunObserver> runs, CommunityRule[] rules, VectorWidth width, int leastLanes)
        : base(runs.Zip(rules, (observer, rule) => new PointLane(observer, rule)))
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(runs.Count, LaneLattice.Lanes);
        this.leastLanes = leastLanes;
        if (runs.Count >= leastLanes) kernel = LaneKernel.For(width, lattice = new LaneLattice(Sites), Stream, Block, rules);
        foreach (var lane in Runs) lane.Start(lattice);
    }

    public override void Transfer(StateArchive archive)
    {
        foreach (var lane in Held.Where(lane => !lane.IsFinished))
        {
            var step = Math.Max(0, lane.NextStep - 1);
            var individuals = lane.Individuals;
            archive.Value(ref step);
            archive.Values(individuals);
            if (archive.IsRestoring) lane.Take(individuals);
        }
    }

    protected override void Apply(ulong first, int count, int stepsDone, ulong unfinished)
    {
        if (kernel is not null)
        {
            kernel.Apply(first, count, stepsDone);
            return;
        }
        foreach (var lane in Held)
            if (!lane.IsFinished) lane.Single!.Screen(Block, first, count, stepsDone);
    }

    protected override void Count()
    {
        if (lattice is null) return;
        foreach (var lane in Held) lattice.ReadCounts(lane.Index, lane.Census.Counts);
    }

    protected override void Narrow(PointLane[] unfinished)
    {
        if (lattice is null) return;
        if (unfinished.Length >= leastLanes)
        {
            // The births in a finished lane would still cost time.
            foreach (var lane in Held.Where(lane => lane.IsFinished)) lattice.Vacate(lane.Index);
            return;
        }
        foreach (var lane in unfinished) lane.Leave();
        Hold(unfinished);
        Release();
        (lattice, kernel) = (null, null);
    }

    protected override void Release() => lattice?.Dispose();

    internal sealed class PointLane(RunObserver observer, CommunityRule rule) : TraitLane(observer, rule)
    {
        private LaneLattice? shared;

        /// <summary>Null while the run is in the shared lattice.</summary>
        public ScreenedCommunity? Single { get; private set; }

        public override Span<Individual> Individuals => shared is null ? Single!.Sites : shared.Read(Index);

        public void Start(LaneLattice? lattice)
        {
            shared = lattice;
            if (lattice is null) Census = (Single = new ScreenedCommunity(Run, Rule)).Census;
            else lattice.PlaceFounders(Index, Run, Rule);
        }

        public void Leave()
        {
            var individuals = Individuals;
            Start(lattice: null);
            Take(individuals);
        }

        public void Take(ReadOnlySpan<Individual> individuals)
        {
            if (shared is not null) shared.Write(Index, Rule, individuals);
            else individuals.CopyTo(Single!.Sites);
            Census.Recount(individuals);
        }

        public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies)
        {
            if (shared is null) base.ReadCounts(countsBySpecies);
            else shared.ReadSiteCounts(Index, countsBySpecies);
        }
    }
}
