// Layout: two arrays with a word for each attempt of a block: its place among the values by direction, and its second draw in the form of its first.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>What the kernels for rates that see have in common. They find an attempt's code as a <see cref="CaseTable"/> defines it.</summary>
internal abstract unsafe class SeeingKernel(KernelSetup setup) : ReactionKernel(setup)
{
    /// <summary>A vector holds a code in a byte. A rule with more runs in one lane.</summary>
    public const int MostCodesInLanes = byte.MaxValue;

    private readonly AlignedBuffer extras = new(2 * DecodedBlock.MaxCount * sizeof(uint));

    protected CaseTable Table { get; } = setup.Lanes[0].Seen!.Table;

    protected Geometry Geometry { get; } = setup.Lattice.Geometry;

    /// <summary>Both are filled by <see cref="PrepareFactors"/>.</summary>
    protected uint* Bonds => (uint*)extras.Start;

    protected uint* SecondDraws => Bonds + DecodedBlock.MaxCount;

    public override void Dispose() => extras.Dispose();

    /// <summary>For a lane in the pass that is under way.</summary>
    protected short ThresholdOf(ReactionLane lane, int sum) =>
        LaneRows.Threshold(Setup.Schedule.Pass < lane.Passes ? ChanceBelow(lane.Seen!.Sums[sum] / lane.Passes) : 0);

    /// <summary>Only for a rule that has any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void PrepareFactors(DecodedBlock block)
    {
        uint* draws = SecondDraws, bonds = Bonds;
        for (var attempt = 0; attempt < block.Count; attempt++) draws[attempt] = SecondDraw.WordsFrom(block.WordsOf(attempt)).Key ^ 1u << 31;
        if (!Table.Varies.HasFlag(Varies.Partner)) return;
        var space = Setup.Schedule.Space;
        for (var attempt = 0; attempt < block.Count; attempt++)
        {
            var picked = (int)block.Picked[attempt];
            bonds[attempt] = (uint)(Geometry.DirectionsBefore(picked) + space.DirectionOf(block.WordsOf(attempt), picked));
        }
    }

    protected override Reaction? Choose(DecodedBlock block, int attempt, int lane, Line sites, double draw)
    {
        var (run, words) = (Setup.Lanes[lane], block.WordsOf(attempt));
        if (Setup.Schedule.Pass >= run.Passes || !Geometry.IsSite(sites.Picked)) return null;
        var line = sites with { Direction = Setup.Schedule.Space.DirectionOf(words, sites.Picked) };
        return run.Seen!.Choose(line, run.StateAt, draw, Setup.Schedule.AttemptRate, run.Passes, new SecondDraw(words, block.Burst, Setup.Source.MemberIn(lane)));
    }
}
