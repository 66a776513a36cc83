// Layout: tables by pair have it at the picked site's state × 16 + its neighbour's. Effects go by that pair × ranks + rank, and
// sums by code × ranks + rank. Thresholds go by sum.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>One run of rates that see, with any number of codes. No branch depends on what the sites hold, but for a factor's.</summary>
internal sealed unsafe class SingleSeeingKernel : SeeingKernel
{
    private readonly int[] firstCodes = new int[16 * 16], effects, thresholds, factorsBySum;

    public SingleSeeingKernel(KernelSetup setup) : base(setup)
    {
        (effects, thresholds) = (new int[firstCodes.Length * Table.Ranks], new int[Table.Sums.Count]);
        factorsBySum = [.. Table.Sums.Select(sum => Table.Terms.All[sum.Term].Factor)];
        for (var pair = 0; pair < Pairs.States * Pairs.States; pair++)
        {
            var place = pair / Pairs.States * 16 + pair % Pairs.States;
            firstCodes[place] = Table.FirstCodeOfPair[pair];
            foreach (var (rank, reaction) in Pairs.ReactionsOf(pair).Index()) effects[place * Table.Ranks + rank] = EffectOf(reaction);
        }
        TakeRates(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        var count = Math.Min(block.Count, Setup.Source.AttemptsOf(0, block));
        if (Table.Terms.HasFactors) PrepareFactors(block);
        for (var attempt = 0; (attempt = ApplyUntilTie(block.Picked, attempt, count)) < count; attempt++) ApplyPlainly(block, attempt, lane: 0);
    }

    public override void TakeRates(int lane)
    {
        for (var sum = 0; sum < thresholds.Length; sum++) thresholds[sum] = ThresholdOf(Setup.Lanes[0], sum);
    }

    /// <summary>The high half of a block's draw is the offset less 2¹⁵, and the low half the stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstBitsOf(uint draw, uint member) => (int)(draw + (draw << 16) * member) >> 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CodeAround(uint cell, Adjacency.Rows rows, byte* sites, int* weights)
    {
        var code = 0;
        for (var offset = rows.Of(cell, out var end); offset < end; offset++) code += weights[sites[rows.From(cell, *offset)]];
        return code;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ApplyUntilTie(uint* picked, int first, int count)
    {
        var sites = Setup.Lattice.Start;
        var (rows, member, ranks) = (Geometry.Adjacency.Pointers, (uint)Setup.Source.MemberIn(0), Table.Ranks);
        var (countsOwn, countsOther, hasFactors, hasThreeSites) = (Table.Own.LooksAround, Table.Other.LooksAround, Table.Terms.HasFactors, Pairs.HasThreeSites);
        fixed (int* firstCode = firstCodes, effectOf = effects, limits = thresholds, sums = Table.SumsByCode, own = Table.Own.Weights, other = Table.Other.Weights)
        {
            for (uint* attempt = picked + first, end = picked + count; attempt < end; attempt++)
            {
                uint site = *attempt, partner = attempt[DecodedBlock.Neighbours];
                int here = sites[site], there = sites[partner], pair = here * 16 + there, code = firstCode[pair];
                if (countsOwn) code += CodeAround(site, rows, sites, own);
                if (countsOther) code += CodeAround(partner, rows, sites, other);

                // The first rank whose range ends above the draw is the last to be written.
                int draw = FirstBitsOf(attempt[DecodedBlock.Draws], member), effect = 0, chosen = 0;
                for (var rank = ranks - 1; rank >= 0; rank--)
                {
                    var sum = sums[code * ranks + rank];
                    var gap = draw - limits[sum];
                    if (gap == 0) return (int)(attempt - picked);
                    effect ^= (effect ^ effectOf[pair * ranks + rank]) & gap >> 31;
                    chosen ^= (chosen ^ sum) & gap >> 31;
                }
                if (hasFactors && Setup.Lanes[0].Seen!.Factors[factorsBySum[chosen]] is { } factor)
                {
                    var index = attempt - picked;
                    var gap = FirstBitsOf(SecondDraws[index], member) - factor.Thresholds[factor.IsByDirection ? Bonds[index] : site];
                    if (gap == 0) return (int)index;
                    effect &= gap >> 31;
                }
                if (hasThreeSites)
                {
                    var beyond = sites + attempt[DecodedBlock.Thirds];
                    var needed = effect >> 8 & ByteLattice.StateBits;
                    effect *= needed * (needed ^ (*beyond + 1)) == 0 ? 1 : 0;
                    *beyond ^= (byte)(effect >> 12);
                }
                sites[site] = (byte)(here ^ (effect & ByteLattice.StateBits));
                sites[partner] = (byte)(there ^ (effect >> 4 & ByteLattice.StateBits));
            }
        }
        return count;
    }
}
