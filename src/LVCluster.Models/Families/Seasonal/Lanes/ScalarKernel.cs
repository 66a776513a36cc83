// Layout: a site is one TSite, with the total in its high half and the prey in its low half (see LaneLattice).
// A condition is the sign of a number, or that sign spread into a mask, because no branch on a random site can be predicted.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

/// <summary>The rule for one run with counts of 8 or 16 bits.</summary>
internal sealed unsafe class ScalarKernel<TSite>(LaneLattice lattice, RankedBlock block, int column, SeasonalLane lane)
    : SingleRunKernel(block, lane)
    where TSite : unmanaged, IBinaryInteger<TSite>
{
    private readonly int deathLimit = block.Deaths.LimitOf(lane.Rule.Mu), birthLimit = block.Births.LimitOf(lane.Rule.Sigma);

    private static int CountBits => 4 * sizeof(TSite);

    private static int CountMask => (1 << CountBits) - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Outcome React(int* entry, int* end, int picks, int capacity)
    {
        var sites = (TSite*)lattice.ColumnStart(column);
        var rows = Block.Predation.ColumnStart(column);
        var stride = (nuint)lattice.Layout.Columns;
        int allEaten = 0, deaths = 0, births = 0;

        for (; entry < end && picks > 0; entry++)
        {
            Prefetch.At(sites + (uint)entry[AttemptBlock.Here + AttemptBlock.Lookahead] * stride);

            var herePlace = sites + (uint)entry[AttemptBlock.Here] * stride;
            var here = int.CreateTruncating(*herePlace);
            picks += -(here >>> CountBits) >> 31;
            var hasPredator = (here & CountMask) - (here >>> CountBits) >> 31;
            var dies = (hasPredator & entry[AttemptBlock.Death] - deathLimit) >>> 31;
            *herePlace = TSite.CreateTruncating(here - (dies << CountBits));
            deaths += dies;

            var therePlace = sites + (uint)entry[AttemptBlock.There] * stride;
            var there = int.CreateTruncating(*therePlace);
            int hasPrey = -(here & CountMask), birthDrawn = entry[AttemptBlock.Birth] - birthLimit;
            var hasRoom = (there >>> CountBits) - capacity;
            var born = (hasPrey & birthDrawn & hasRoom) >>> 31;
            births += born;
            var eaten = Eaten(there & CountMask & hasPredator, rows, entry);
            *therePlace = TSite.CreateTruncating(there - eaten + (born << CountBits) + born);
            allEaten += eaten;
        }
        return new((int)(end - entry), picks, allEaten, deaths, births);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Eaten(int exposed, byte* rows, int* entry)
    {
        var eaten = 0;
        var row = entry[AttemptBlock.Row];
        for (var group = 1; exposed > PredationLaw.GroupSize; group++, exposed -= PredationLaw.GroupSize)
        {
            eaten += BitOperations.PopCount(*(ushort*)(rows + row));
            row = Block.FurtherRow(entry, group);
        }
        return eaten + BitOperations.PopCount(*(ushort*)(rows + (uint)row) & ~(uint.MaxValue << exposed));
    }
}
