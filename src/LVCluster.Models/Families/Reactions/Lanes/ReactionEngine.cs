using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Drives up to 64 runs on one <see cref="ByteLattice"/>. A slice ends with a step, or within one that is long.</summary>
internal sealed class ReactionEngine : Engine
{
    private const int AttemptsPerSlice = 1 << 20;

    private readonly PairTable pairs;
    private readonly ReactionLane[] runs;
    private readonly VectorWidth width;
    private readonly bool isWellMixed, hasSeasons;
    private readonly double attemptRate;
    private readonly long burstsPerStep;
    private readonly BundleSchedule? bundleSchedule;
    private readonly LayeredSource? layers;
    private readonly DecodedBlock block;
    private readonly int[] counts;

    /// <summary>The runs that the lattice holds, by lane.</summary>
    private ReactionLane[] lanes;
    private ByteLattice lattice;
    private BundleSource? bundle;
    private ReactionKernel kernel;
    private long bursts, attemptsSinceNarrowing;
    private bool started;

    public ReactionEngine(PairTable pairs, IReadOnlyList<RunObserver> observers, Func<ParameterSet, ReactionRule> ruleAt, VectorWidth width)
    {
        (this.pairs, this.width) = (pairs, width);
        var rates = observers.Select(observer => observer.Run.Point).Distinct().ToDictionary(point => point, point => new PointRates(pairs, ruleAt(point)));
        lanes = runs = [.. observers.Select(observer => new ReactionLane(observer, rates[observer.Run.Point]))];
        var (first, rule) = (runs[0].Run, runs[0].Rates.Rule);
        (isWellMixed, hasSeasons) = (rule.IsWellMixed, rule.Seasons is not null);

        var busiest = rates.Values.Max(point => pairs.BusiestRate(point.Rule));
        if (first.Settings.IsBundled)
        {
            attemptRate = ReactionLatticeModel.BundleRateFor(busiest);
            bundleSchedule = new BundleSchedule(first, rule.Shape, attemptRate);
            burstsPerStep = bundleSchedule.BurstsPerStep;
        }
        else
        {
            var schedule = new LayeredSchedule(first, rule.Shape, busiest);
            (attemptRate, burstsPerStep, layers) = (schedule.AttemptRate, schedule.BurstsPerStep, new LayeredSource(schedule, width));
        }

        block = new DecodedBlock(rule.Shape, pairs.HasThreeSites);
        lattice = new ByteLattice(rule.Shape, runs.Length);
        lattice.Fill([.. runs.Select(run => (run.Run, run.Rates.Rule))]);
        counts = new int[lattice.SiteBytes * Species];
        kernel = NewKernel();
    }

    private int Species => pairs.States - 1;

    public override void Advance()
    {
        if (started && !FinishStep()) return;
        started = true;
        Report();
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref started);
        archive.Value(ref bursts);
        foreach (var run in runs) run.Transfer(archive);
        var held = lanes.Select(lane => Array.IndexOf(runs, lane)).ToList();
        archive.List(held);
        if (archive.IsRestoring)
        {
            lattice.Dispose();
            Hold([.. held.Select(run => runs[run])], new ByteLattice(lattice.Shape, held.Count));
        }
        lattice.Transfer(archive);
    }

    protected override void Release()
    {
        kernel.Dispose();
        lattice.Dispose();
        block.Dispose();
        layers?.Dispose();
        bundle?.Dispose();
    }

    /// <returns>False if the slice ended first.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FinishStep()
    {
        if (layers is not null) layers.BusiestRate = BusiestRate();
        var source = layers ?? (IAttemptSource)bundle!;
        long attempts = 0;
        do
        {
            // Even a burst without attempts takes some time.
            attempts += DecodedBlock.MaxCount;
            for (source.Begin(bursts++); source.Fill(block); attempts += block.Count)
            {
                if (isWellMixed) ChooseAnyPartners();
                kernel.Apply(block);
            }
        }
        while (bursts % burstsPerStep != 0 && attempts < AttemptsPerSlice);
        attemptsSinceNarrowing += attempts;
        return bursts % burstsPerStep == 0;
    }

    private double BusiestRate()
    {
        double busiest = 0;
        foreach (var lane in lanes)
            if (!lane.IsFinished) busiest = double.MaxNative(busiest, lane.Rates.BusiestRateIn(lane.Season));
        return busiest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void ChooseAnyPartners()
    {
        var sites = lattice.Shape.Sites;
        var picked = (int*)block.Picked;
        for (var attempt = 0; attempt < block.Count; attempt++)
        {
            var isVoid = picked[attempt] == sites;
            if (isVoid) continue;
            var (second, third) = Surroundings.AnyPartners(block.WordsOf(attempt), picked[attempt], sites);
            (picked[attempt + DecodedBlock.Neighbours], picked[attempt + DecodedBlock.Thirds]) = (second, third);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Report()
    {
        if (width == VectorWidth.Avx512) lattice.Count<LaneVector512>(Species, counts);
        else if (width == VectorWidth.Avx2) lattice.Count<LaneVector256>(Species, counts);
        else lattice.Count<LaneVector128<UInt128>>(Species, counts);

        var unfinished = 0;
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            var run = lanes[lane];
            if (run.IsFinished) continue;
            run.Report(counts.AsSpan(lane * Species, Species), lattice, lane);
            if (run.IsFinished) continue;
            unfinished++;
            if (hasSeasons && run.TurnSeason()) kernel.SetSeason(lane);
        }
        if (unfinished > 0 && unfinished <= lattice.SiteBytes / 2 && Narrowing.IsDue(attemptsSinceNarrowing, lattice.Shape)) Narrow();
    }

    private void Narrow()
    {
        int[] kept = [.. Enumerable.Range(0, lanes.Length).Where(lane => !lanes[lane].IsFinished)];
        using var wider = lattice;
        Hold([.. kept.Select(lane => lanes[lane])], wider.Keep(kept));
    }

    private void Hold(ReactionLane[] held, ByteLattice holder)
    {
        kernel.Dispose();
        bundle?.Dispose();
        (lanes, lattice, attemptsSinceNarrowing) = (held, holder, 0);
        kernel = NewKernel();
    }

    private ReactionKernel NewKernel()
    {
        var vectorBytes = ReactionKernel.VectorBytes(pairs, lattice.SiteBytes, width);
        if (bundleSchedule is not null) bundle = new BundleSource(bundleSchedule, lanes.Select(lane => lane.Run), vectorBytes);
        return ReactionKernel.For(new KernelSetup(lattice, lanes, attemptRate, layers?.UnusedKeyBits ?? 0, bundle), vectorBytes);
    }
}
