using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Up to 64 runs on one <see cref="CrowdLattice"/>. The attempt rate is that of full sites, so most attempts do nothing.</summary>
internal sealed class CrowdEngine : ScheduledLanes<CrowdLane>
{
    private CrowdLattice lattice;
    private CrowdKernel kernel;

    /// <param name="starts">Of each run.</param>
    public CrowdEngine(CompiledRule rule, IEnumerable<CrowdLane> runs, IReadOnlyList<OpenStart> starts, Schedule schedule, VectorWidth width)
        : base(runs, schedule, needsThirds: false, width)
    {
        lattice = new CrowdLattice(rule.Geometry, rule.Definition.Species.Count, HasCapacities(rule), Runs.Length);
        Fill(starts);
        kernel = NewKernel();
    }

    protected override double BusiestRate => Held.Max(lane => lane.IsFinished || Schedule.Pass >= lane.Rates.Passes ? 0 : lane.Rates.BusiestOfAPass);

    /// <summary>As <see cref="CrowdLattice.HasCapacities"/>.</summary>
    public static bool HasCapacities(CompiledRule rule) => rule.Rule.Space.HasWalls || rule.Formulas.VariesWith(rule.Open!.Capacity, Varies.Place);

    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        foreach (var run in Runs) run.Transfer(archive);
        TransferPass(archive);
        if (TransferHeld(archive)) MoveTo(new CrowdLattice(lattice.Geometry, lattice.Species, lattice.HasCapacities, Held.Length));
        lattice.Transfer(archive);
    }

    protected override void Apply(DecodedBlock block) => kernel.Apply(block);

    protected override bool BeginAnotherPass() => BeginPass(lane => lane.Rates.Passes, kernel.TakeRates);

    protected override void Count() => kernel.Count();

    protected override void Narrow(CrowdLane[] unfinished)
    {
        if (CrowdLattice.PlaneBytesFor(unfinished.Length) < lattice.PlaneBytes) MoveTo(lattice.Keep(Hold(unfinished)));
    }

    protected override void Release()
    {
        kernel.Dispose();
        lattice.Dispose();
        base.Release();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(IReadOnlyList<OpenStart> starts)
    {
        foreach (var alike in Enumerable.Range(0, starts.Count).GroupBy(lane => starts.First(starts[lane].IsLike)))
        {
            int[] lanes = [.. alike];
            alike.Key.Place((cell, state) =>
            {
                foreach (var lane in lanes) lattice[cell, state - 1, lane]++;
            });
        }
    }

    private void MoveTo(CrowdLattice other)
    {
        kernel.Dispose();
        lattice.Dispose();
        lattice = other;
        kernel = NewKernel();
    }

    private CrowdKernel NewKernel()
    {
        var vectorBytes = CrowdKernel.VectorBytes(lattice, Width);
        var started = CrowdKernel.For(lattice, Held, Schedule, StartSource(vectorBytes), vectorBytes);
        foreach (var lane in Held) lane.MoveTo(lattice, started);
        return started;
    }
}
