using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>One run of a <see cref="ReactionEngine"/>.</summary>
/// <param name="compiled">Null if the rule reads nothing from the lattice.</param>
internal sealed class ReactionLane(RunObserver observer, PointRates rates, CompiledRun? compiled) : Lane(observer, rates.Geometry.Sites)
{
    private readonly Philox seasonDraws = observer.Run.Blocks((int)Channel.Seasons);
    private readonly JamDetector jams = new(rates, compiled?.Rates);

    /// <summary>A lattice that stands still has not settled while a measure goes on changing.</summary>
    private readonly bool canSettle = rates.Rule.Compiled?.MeasuresReadTime != true;

    private ByteLattice lattice = null!;
    private ReactionKernel kernel = null!;
    private MeanCounter[] means = [];
    private Season season;

    public PointRates Rates => rates;

    public CompiledRun? Compiled => compiled;

    /// <summary>Null if no rate sees.</summary>
    public RunRates? Seen => compiled?.Rates;

    public Season Season => season;

    public int Passes => compiled?.Passes ?? 1;

    /// <summary>In each pass of the step that is under way.</summary>
    public double BusiestRate => Seen is { } seen ? seen.Busiest / Passes : rates.BusiestRateIn(season);

    public void MoveTo(ByteLattice lattice, ReactionKernel kernel, MeanCounter[] means) => (this.lattice, this.kernel, this.means) = (lattice, kernel, means);

    public int StateAt(int cell) => lattice.StateAt(cell, Index);

    public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies) => lattice.ReadCounts(Index, countsBySpecies);

    /// <summary>It then moves on to the season and the rates of the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Report()
    {
        var populations = lattice.PopulationsOf(Index);
        var (previous, isLast) = (season, NextStep == Run.Steps);
        var next = rates.Rule.Seasons?.After(NextStep, previous, seasonDraws) ?? previous;
        compiled?.MoveTo(NextStep, next, populations);
        var hasNewRates = !isLast && compiled?.BeginStep() == true;
        Observe(populations, canSettle && !isLast && jams.IsJammed(populations, lattice, Index));
        if (IsFinished) return;
        season = next;
        if (hasNewRates || season != previous) kernel.TakeRates(Index);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref season);
        compiled?.Transfer(archive, isUnderWay: NextStep > 0 && !IsFinished);
    }

    internal override void ReadStepMeasures(Span<double> measures) =>
        compiled?.ReadMeasures(measures, (mean, factors, tallies) => means[mean].Tally(lattice, Index, factors, tallies));
}
