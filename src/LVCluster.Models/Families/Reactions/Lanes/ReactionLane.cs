using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>One run of a <see cref="ReactionEngine"/>.</summary>
internal sealed class ReactionLane(RunObserver observer, PointRates rates) : Lane(observer, rates.Rule.Shape.Sites)
{
    private readonly Philox seasonDraws = observer.Run.Blocks((int)Channel.Seasons);
    private readonly JamDetector jams = new(rates);
    private ByteLattice lattice = null!;
    private ReactionKernel kernel = null!;
    private Season season;

    public PointRates Rates => rates;

    public Season Season => season;

    public void MoveTo(ByteLattice lattice, ReactionKernel kernel) => (this.lattice, this.kernel) = (lattice, kernel);

    public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies) => lattice.ReadCounts(Index, countsBySpecies);

    /// <summary>It then moves on to the season of the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Report()
    {
        var populations = lattice.PopulationsOf(Index);
        Observe(populations, jams.IsJammed(populations, lattice, Index));
        if (IsFinished || rates.Rule.Seasons is not { } seasons) return;
        var previous = season;
        season = seasons.After(NextStep - 1, previous, seasonDraws);
        if (season != previous) kernel.SetSeason(Index);
    }

    public void Transfer(StateArchive archive) => archive.Value(ref season);
}
