namespace LVCluster.Models.Reactions;

/// <summary>Up to 64 runs on one <see cref="ByteLattice"/>.</summary>
internal sealed class ReactionEngine : ScheduledLanes<ReactionLane>
{
    private readonly PairTable pairs;
    private ByteLattice lattice;
    private ReactionKernel kernel;

    public ReactionEngine(PairTable pairs, IEnumerable<ReactionLane> runs, Schedule schedule, VectorWidth width)
        : base(runs, schedule, pairs.HasThreeSites, width)
    {
        (this.pairs, lattice) = (pairs, new ByteLattice(Runs[0].Rates.Rule.Shape, Runs.Length));
        lattice.Fill([.. Runs.Select(run => (run.Run, run.Rates.Rule))]);
        kernel = NewKernel();
    }

    protected override double BusiestRate
    {
        get
        {
            double busiest = 0;
            foreach (var lane in Held)
                if (!lane.IsFinished) busiest = double.MaxNative(busiest, lane.Rates.BusiestRateIn(lane.Season));
            return busiest;
        }
    }

    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        foreach (var run in Runs) run.Transfer(archive);
        var held = Held.Select(lane => Array.IndexOf(Runs, lane)).ToList();
        archive.List(held);
        if (archive.IsRestoring)
        {
            Hold([.. held.Select(run => Runs[run])]);
            MoveTo(new ByteLattice(lattice.Shape, held.Count));
        }
        lattice.Transfer(archive);
    }

    protected override void Apply(DecodedBlock block) => kernel.Apply(block);

    protected override void Count() => lattice.Count(pairs.States - 1, Width);

    protected override void Narrow(ReactionLane[] unfinished)
    {
        if (unfinished.Length <= lattice.SiteBytes / 2) MoveTo(lattice.Keep(Hold(unfinished)));
    }

    protected override void Release()
    {
        kernel.Dispose();
        lattice.Dispose();
        base.Release();
    }

    private void MoveTo(ByteLattice other)
    {
        kernel.Dispose();
        lattice.Dispose();
        lattice = other;
        kernel = NewKernel();
    }

    private ReactionKernel NewKernel()
    {
        var vectorBytes = ReactionKernel.VectorBytes(pairs, lattice.SiteBytes, Width);
        var started = ReactionKernel.For(new KernelSetup(lattice, Held, Schedule.AttemptRate, StartSource(vectorBytes)), vectorBytes);
        foreach (var lane in Held) lane.MoveTo(lattice, started);
        return started;
    }
}
