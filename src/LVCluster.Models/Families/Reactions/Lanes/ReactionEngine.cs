namespace LVCluster.Models.Reactions;

/// <summary>
/// Up to 64 runs on one <see cref="ByteLattice"/>. The rule is data: no code is generated. Reactions with different occupants share the range of
/// an attempt's draw, so the attempt rate follows the busiest pair. The kernel's vector instructions bound the speed.
/// </summary>
internal sealed class ReactionEngine : ScheduledLanes<ReactionLane>
{
    private readonly PairTable pairs;
    private readonly MeanCounter[] means;
    private ByteLattice lattice;
    private ReactionKernel kernel;

    public ReactionEngine(PairTable pairs, IEnumerable<ReactionLane> runs, Schedule schedule, VectorWidth width)
        : base(runs, schedule, pairs.HasThreeSites, width)
    {
        (this.pairs, lattice) = (pairs, new ByteLattice(Runs[0].Rates.Geometry, pairs.Wall, Runs.Length));
        means = [.. Runs[0].Rates.Rule.Compiled?.Means.Select(mean => new MeanCounter(mean, width)) ?? []];
        LatticeStart.Fill(lattice, Runs);
        kernel = NewKernel();
    }

    protected override double BusiestRate
    {
        get
        {
            double busiest = 0;
            foreach (var lane in Held)
                if (!lane.IsFinished && Schedule.Pass < lane.Passes) busiest = double.MaxNative(busiest, lane.BusiestRate);
            return busiest;
        }
    }

    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        foreach (var run in Runs) run.Transfer(archive);
        if (Runs[0].Seen is not null) TransferPass(archive);
        if (TransferHeld(archive)) MoveTo(new ByteLattice(lattice.Geometry, pairs.Wall, Held.Length));
        lattice.Transfer(archive);
    }

    protected override void Apply(DecodedBlock block) => kernel.Apply(block);

    protected override bool BeginAnotherPass() => Runs[0].Seen is not null && BeginPass(lane => lane.Passes, kernel.TakeRates);

    protected override void Count()
    {
        lattice.Count(pairs.Species, Width);
        foreach (var mean in means) mean.Forget();
    }

    protected override void Narrow(ReactionLane[] unfinished)
    {
        if (unfinished.Length <= lattice.SiteBytes / 2) MoveTo(lattice.Keep(Hold(unfinished)));
    }

    protected override void Release()
    {
        kernel.Dispose();
        lattice.Dispose();
        foreach (var mean in means) mean.Dispose();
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
        var vectorBytes = ReactionKernel.VectorBytes(Held[0], lattice.SiteBytes, Width);
        var started = ReactionKernel.For(new KernelSetup(lattice, Held, Schedule, StartSource(vectorBytes)), vectorBytes);
        foreach (var lane in Held) lane.MoveTo(lattice, started, means);
        return started;
    }
}
