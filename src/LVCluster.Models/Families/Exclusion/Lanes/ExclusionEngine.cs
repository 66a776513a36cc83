namespace LVCluster.Models.Exclusion;

/// <summary>
/// Up to 64 runs on one <see cref="FastLattice"/>. About 35 instructions an attempt bound the speed.
/// `chase` counts the prey around two sites, which slows the whole batch.
/// </summary>
internal sealed class ExclusionEngine : ScheduledLanes<ExclusionLane>
{
    private FastLattice lattice;
    private BundleActions? bundle;

    public ExclusionEngine(IReadOnlyList<RunObserver> runs, VectorWidth width)
        : base(runs.Select(observer => new ExclusionLane(observer)), SequenceSchedule.Of(runs[0].Run), needsThirds: false, width)
    {
        lattice = LatticeFor(Runs);
        lattice.Fill([.. Runs.Select(lane => lane.Run)]);
        StartKernel();
    }

    private bool IsBundled => Runs[0].Run.Settings.IsBundled;

    /// <summary>A checkpoint has a lane for every run, ended or not.</summary>
    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        var attempts = AttemptsMade;
        archive.Value(ref attempts);
        AttemptsMade = attempts;
        using var whole = Held.Length == Runs.Length ? null : LatticeFor(Runs);
        if (whole is not null) lattice.CopyLanes(PlacesAmong(Held), whole, PlacesAmong(Runs));
        (whole ?? lattice).Transfer(archive);
    }

    protected override unsafe void Apply(DecodedBlock block)
    {
        if (bundle is null) lattice.Apply(block.Picked, block.Count);
        else bundle.Apply(block, (IBundleLattice)lattice);
    }

    protected override void Count() => lattice.Count();

    protected override void Narrow(ExclusionLane[] unfinished)
    {
        if (FastLattice.SiteBytesFor(unfinished.Length, unfinished[0].Run.Point, IsBundled) == lattice.SiteBytes) return;
        using var wider = lattice;
        wider.CopyLanes(Hold(unfinished), lattice = LatticeFor(unfinished), PlacesAmong(unfinished));
        StartKernel();
    }

    protected override void Release()
    {
        lattice.Dispose();
        bundle?.Dispose();
        base.Release();
    }

    private int[] PlacesAmong(ExclusionLane[] lanes) => Array.ConvertAll(Held, lane => Array.IndexOf(lanes, lane));

    private FastLattice LatticeFor(ExclusionLane[] lanes) => FastLattice.For([.. lanes.Select(lane => lane.Run.Point)], IsBundled);

    private void StartKernel()
    {
        var vectorBytes = VectorWidths.BytesFor(Held.Length, Width);
        var source = StartSource(vectorBytes);
        bundle?.Dispose();
        bundle = source.OwnDraws is null ? null : new BundleActions(source, [.. Held.Select(lane => lane.Run)], vectorBytes);
        foreach (var lane in Held) lane.Lattice = lattice;
    }
}

internal sealed class ExclusionLane(RunObserver observer) : Lane(observer, ExclusionRule.ShapeOf(observer.Run.Point).Sites)
{
    private readonly bool eats = observer.Run.Point[ExclusionRule.Lambda] > 0, breeds = observer.Run.Point[ExclusionRule.Sigma] > 0;
    private readonly bool dies = observer.Run.Point[ExclusionRule.Mu] > 0, hops = observer.Run.Point[ExclusionRule.Diffusion] > 0;
    private readonly bool chases = observer.Run.Point[ExclusionRule.Chase] > 0;

    public FastLattice Lattice { get; set; } = null!;

    public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies)
    {
        for (var species = 0; species < countsBySpecies.Length; species++) Lattice.ReadCounts(Index, species, countsBySpecies[species]);
    }

    public override void Report()
    {
        var (predators, prey) = Lattice.PopulationsOf(Index);
        Observe([predators, prey], isSettled: !CanChange(predators > 0, prey > 0, predators + prey < Sites));
    }

    private bool CanChange(bool predators, bool prey, bool holes) =>
        (predators && dies)
        || (predators && prey && (eats || (chases && holes)))
        || (prey && holes && breeds)
        || ((predators || prey) && holes && hops);
}
