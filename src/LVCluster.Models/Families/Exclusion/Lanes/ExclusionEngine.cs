namespace LVCluster.Models.Exclusion;

/// <summary>Drives a <see cref="FastLattice"/>, which narrows as runs end. A slice ends with a step, or within one that is long.</summary>
internal sealed class ExclusionEngine : Engine
{
    private const int BurstsPerSlice = 256, BundleBurstsPerSlice = 4;

    private readonly Lane[] runs;
    private readonly VectorWidth width;
    private readonly AttemptSchedule schedule;
    private readonly AttemptDecoder decoder;
    private readonly BundleSchedule? bundleSchedule;
    private readonly DecodedBlock bundleBlock;
    private readonly int[] predators, prey;

    /// <summary>The positions in <see cref="runs"/> of those that the lattice holds, by lane.</summary>
    private int[] held;
    private FastLattice lattice;
    private BundleActions? bundle;
    private long bursts, attempts, attemptsAtNarrowing;
    private bool started;

    public ExclusionEngine(IReadOnlyList<RunObserver> observers, VectorWidth width)
    {
        var first = observers[0].Run;
        (this.width, runs, schedule) = (width, [.. observers.Select(observer => new Lane(observer))], new AttemptSchedule(first));
        (decoder, bundleBlock) = (new AttemptDecoder(schedule), new DecodedBlock(schedule.Shape, needsThirds: false));
        if (first.Settings.IsBundled) bundleSchedule = AttemptSchedule.OfBundle(first);
        (predators, prey, held) = (new int[runs.Length], new int[runs.Length], FirstLanes(runs.Length));
        (lattice, bundle) = (LatticeFor(held), BundleFor(held));
        lattice.Fill([.. observers.Select(observer => observer.Run)]);
    }

    public override void Advance()
    {
        if (started && !FinishStep()) return;
        started = true;
        lattice.Count(predators.AsSpan(0, held.Length), prey.AsSpan(0, held.Length));
        var anyEnded = false;
        for (var lane = 0; lane < held.Length; lane++)
        {
            runs[held[lane]].Report(predators[lane], prey[lane], lattice, lane);
            anyEnded |= runs[held[lane]].IsFinished;
        }
        if (anyEnded && Narrowing.IsDue(attempts - attemptsAtNarrowing, schedule.Shape)) Narrow();
    }

    /// <summary>A checkpoint has a lane for every run, ended or not.</summary>
    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref started);
        archive.Value(ref bursts);
        archive.Value(ref attempts);
        if (held.Length == runs.Length)
        {
            lattice.Transfer(archive);
            return;
        }
        using var whole = LatticeFor(FirstLanes(runs.Length));
        lattice.CopyLanes(FirstLanes(held.Length), whole, held);
        whole.Transfer(archive);
    }

    protected override void Release()
    {
        decoder.Dispose();
        bundleBlock.Dispose();
        lattice.Dispose();
        bundle?.Dispose();
    }

    private static int[] FirstLanes(int count) => [.. Enumerable.Range(0, count)];

    private List<ParameterSet> PointsOf(int[] some) => [.. some.Select(run => runs[run].Run.Point)];

    private FastLattice LatticeFor(int[] some) => FastLattice.For(PointsOf(some), isBundled: bundleSchedule is not null);

    private BundleActions? BundleFor(int[] some) =>
        bundleSchedule is null ? null : new BundleActions(bundleSchedule, [.. some.Select(run => runs[run].Run)], width);

    /// <returns>False if the slice ended first.</returns>
    private bool FinishStep()
    {
        var burstsPerStep = bundleSchedule?.BurstsPerStep ?? schedule.BurstsPerStep;
        var stepEnd = (bursts / burstsPerStep + 1) * burstsPerStep;
        if (bundle is null) RunUpTo(Math.Min(stepEnd, bursts + BurstsPerSlice));
        else RunUpTo(Math.Min(stepEnd, bursts + BundleBurstsPerSlice), bundle);
        return bursts == stepEnd;
    }

    private void RunUpTo(long burst)
    {
        var end = attempts;
        for (; bursts < burst; bursts++) end += schedule.BurstLength(bursts);
        while (attempts < end)
        {
            var decoded = decoder.From(attempts, end - attempts);
            lattice.Apply(decoded);
            attempts += decoded.Count;
        }
    }

    private void RunUpTo(long burst, BundleActions actions)
    {
        for (; bursts < burst; bursts++)
        {
            for (actions.Source.Begin(bursts); actions.Source.Fill(bundleBlock); attempts += bundleBlock.Count)
                actions.Apply(bundleBlock, (IBundleLattice)lattice);
        }
    }

    private void Narrow()
    {
        attemptsAtNarrowing = attempts;
        int[] keptLanes = [.. FirstLanes(held.Length).Where(lane => !runs[held[lane]].IsFinished)], kept = [.. keptLanes.Select(lane => held[lane])];
        if (kept.Length == 0 || FastLattice.SiteBytesFor(PointsOf(kept), isBundled: bundle is not null) == lattice.SiteBytes) return;

        using var wider = lattice;
        bundle?.Dispose();
        (held, lattice, bundle) = (kept, LatticeFor(kept), BundleFor(kept));
        wider.CopyLanes(keptLanes, lattice, FirstLanes(kept.Length));
    }

    private sealed class Lane(RunObserver observer) : RunState, ISmallCountState
    {
        private readonly bool eats = observer.Run.Point[ExclusionRule.Lambda] > 0, breeds = observer.Run.Point[ExclusionRule.Sigma] > 0;
        private readonly bool dies = observer.Run.Point[ExclusionRule.Mu] > 0, hops = observer.Run.Point[ExclusionRule.Diffusion] > 0;
        private readonly bool chases = observer.Run.Point[ExclusionRule.Chase] > 0;
        private FastLattice? lattice;
        private int position;

        public Run Run => observer.Run;

        public bool IsFinished => observer.IsFinished;

        public void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies)
        {
            for (var species = 0; species < countsBySpecies.Length; species++) lattice!.ReadCounts(position, species, countsBySpecies[species]);
        }

        public void Report(int predators, int prey, FastLattice holder, int lane)
        {
            if (observer.IsFinished) return;
            (lattice, position) = (holder, lane);
            var sites = holder.Shape.Sites;
            ReadOnlySpan<double> densities = [(double)predators / sites, (double)prey / sites];
            if (CanChange(predators > 0, prey > 0, predators + prey < sites)) observer.Observe(densities, this);
            else observer.ObserveToEnd(densities, this);
        }

        private bool CanChange(bool predators, bool prey, bool holes) =>
            (predators && dies)
            || (predators && prey && (eats || (chases && holes)))
            || (prey && holes && breeds)
            || ((predators || prey) && holes && hops);
    }
}
