// Layout: tables of 256 bytes. First come each state's first pair, each pair's first code, and the two tables of weights. Each rank then has
// four: by code, which of the rank's rows of thresholds it goes by and which factor, both from 1; and by pair, the low and high bytes of the effect.
// The rows of all ranks follow each other, the last rank's first.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>Each lane has its own thresholds, so an attempt compares its draw with every row of a rank, and each lane keeps the answer of its own.</summary>
internal sealed unsafe class VectorSeeingKernel<T> : SeeingKernel where T : struct, ILaneVector<T>
{
    private const int TableBytes = 256, FirstCodes = TableBytes, OwnWeights = 2 * TableBytes, OtherWeights = 3 * TableBytes, FirstRank = 4 * TableBytes;
    private const int FactorsOfRank = TableBytes, EffectsOfRank = 2 * TableBytes, ThirdsOfRank = 3 * TableBytes, RankBytes = 4 * TableBytes;

    private readonly AlignedBuffer tables;
    private readonly LaneRows thresholds;
    private readonly LaneFactors factors;
    private readonly int[] sumsByRow, rowsByRank;

    public VectorSeeingKernel(KernelSetup setup) : base(setup)
    {
        (tables, rowsByRank) = (new AlignedBuffer(FirstRank + RankBytes * Table.Ranks), new int[Table.Ranks]);
        for (var state = 0; state < Pairs.States; state++)
        {
            tables.Start[state] = (byte)(state * Pairs.States);
            (tables.Start[OwnWeights + state], tables.Start[OtherWeights + state]) = ((byte)Table.Own.Weights[state], (byte)Table.Other.Weights[state]);
        }
        foreach (var (pair, code) in Table.FirstCodeOfPair.Index()) tables.Start[FirstCodes + pair] = (byte)code;
        sumsByRow = [.. Enumerable.Range(0, Table.Ranks).Reverse().SelectMany(FillRank)];

        (thresholds, factors) = (new LaneRows(sumsByRow.Length, setup.Lanes.Length, T.Count), new LaneFactors(setup.Lanes, T.Count));
        for (var row = 0; row < sumsByRow.Length; row++)
            for (var idle = setup.Lanes.Length; idle < thresholds.Strips * T.Count; idle++) thresholds.Set(row, idle, LaneRows.Threshold(0));
        for (var lane = 0; lane < setup.Lanes.Length; lane++) TakeRates(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        if (Table.Terms.HasFactors)
        {
            factors.Refresh();
            PrepareFactors(block);
        }
        for (var strip = 0; strip < thresholds.Strips; strip++)
        {
            for (var attempt = 0; (attempt = ApplyUntilTie(block, strip, attempt, out var tied)) < block.Count; attempt++)
                ApplyPlainly(block, attempt, strip * T.Count, tied);
        }
    }

    public override void TakeRates(int lane)
    {
        for (var row = 0; row < sumsByRow.Length; row++) thresholds.Set(row, lane, ThresholdOf(Setup.Lanes[lane], sumsByRow[row]));
        factors.Invalidate();
    }

    public override void Dispose()
    {
        base.Dispose();
        tables.Dispose();
        thresholds.Dispose();
        factors.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T CodeAround(uint cell, Adjacency.Rows rows, byte* sites, int shift, byte* weights)
    {
        var code = T.All(0);
        for (var offset = rows.Of(cell, out var end); offset < end; offset++) code += T.LookUp(weights, T.LoadSite(sites + (rows.From(cell, *offset) << shift)));
        return code;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PrefetchAround(uint cell, Adjacency.Rows rows, byte* sites, int shift)
    {
        for (var offset = rows.Of(cell, out var end); offset < end; offset++) Sse.Prefetch0(sites + (rows.From(cell, *offset) << shift));
    }

    /// <returns>The sums of the rank's rows.</returns>
    private List<int> FillRank(int rank)
    {
        var (ofRank, sums) = (FirstRank + RankBytes * rank, new List<int>());
        for (var code = 0; code < Table.Codes; code++)
        {
            var sum = Table.SumsByCode[code * Table.Ranks + rank];
            if (sum == 0) continue;
            if (!sums.Contains(sum)) sums.Add(sum);
            tables.Start[ofRank + code] = (byte)(sums.IndexOf(sum) + 1);
            tables.Start[ofRank + FactorsOfRank + code] = (byte)Table.Terms.All[Table.TermAt(code, rank)].Factor;
        }
        for (var pair = 0; pair < Pairs.States * Pairs.States; pair++)
        {
            var effect = EffectOf(Pairs.ReactionsOf(pair).ElementAtOrDefault(rank));
            (tables.Start[ofRank + EffectsOfRank + pair], tables.Start[ofRank + ThirdsOfRank + pair]) = ((byte)effect, (byte)(effect >> 8));
        }
        rowsByRank[rank] = sums.Count;
        return sums;
    }

    private int ApplyUntilTie(DecodedBlock block, int strip, int first, out ulong tied) => (Pairs.HasPartners, Table.Terms.HasFactors || Pairs.HasThreeSites) switch
    {
        (false, false) => ApplyUntilTie<No, No>(block, strip, first, out tied),
        (true, false) => ApplyUntilTie<Yes, No>(block, strip, first, out tied),
        (false, true) => ApplyUntilTie<No, Yes>(block, strip, first, out tied),
        (true, true) => ApplyUntilTie<Yes, Yes>(block, strip, first, out tied),
    };

    /// <summary>Stops at an attempt in which some lanes' draws tie with a threshold, having made it in all other lanes.</summary>
    /// <typeparam name="TPartners">Whether any reaction has one.</typeparam>
    /// <typeparam name="TMore">Whether the rule has factors or third sites.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ApplyUntilTie<TPartners, TMore>(DecodedBlock block, int strip, int first, out ulong tied)
    {
        byte* sites = Setup.Lattice.Start + strip * T.Count, firstPairs = tables.Start, firstRow = thresholds.Row(strip, 0);
        var members = Setup.Source.OwnDraws is { } own ? own.Row(strip, AttemptSource.MemberRow) : null;
        uint* start = block.Picked, end = start + block.Count, tail = start + Math.Min(block.TailStart, block.Count);
        var (rows, shift, prefetches, rowCounts) = (Geometry.Adjacency.Pointers, Setup.Lattice.SiteShift, Prefetches && strip == 0, rowsByRank);
        var (countsOwn, countsOther, pairCount, codeCount) = (Table.Own.LooksAround, Table.Other.LooksAround, Pairs.States * Pairs.States, Table.Codes);
        var (hasFactors, hasThreeSites) = (Is<TMore>() && Table.Terms.HasFactors, Is<TMore>() && Pairs.HasThreeSites);
        T zero = T.All(0), one = T.All(1), stateBits = T.All(ByteLattice.StateBits);

        for (var attempt = start + first; attempt < end; attempt++)
        {
            var ahead = attempt + DecodedBlock.Lookahead / 2;
            if (prefetches && ahead < end)
            {
                Sse.Prefetch0(sites + (ahead[0] << shift));
                if (countsOwn) PrefetchAround(ahead[0], rows, sites, shift);
                else if (Is<TPartners>()) Sse.Prefetch0(sites + (ahead[DecodedBlock.Neighbours] << shift));
                if (Is<TPartners>() && countsOther) PrefetchAround(ahead[DecodedBlock.Neighbours], rows, sites, shift);
                if (hasFactors) factors.Prefetch(ahead[0], Bonds[ahead - start]);
            }
            byte* picked = sites + (attempt[0] << shift), neighbour = sites + (attempt[DecodedBlock.Neighbours] << shift);
            T here = T.LoadSite(picked), there = Is<TPartners>() ? T.LoadSite(neighbour) : zero;
            T pair = T.LookUp(firstPairs, here) + there, code = T.LookUp(firstPairs + FirstCodes, pairCount, pair);
            if (countsOwn) code += CodeAround(attempt[0], rows, sites, shift, firstPairs + OwnWeights);
            if (Is<TPartners>() && countsOther) code += CodeAround(attempt[DecodedBlock.Neighbours], rows, sites, shift, firstPairs + OtherWeights);

            // The first rank whose range ends above the draw is the last to be written.
            var (firstDraws, secondDraws) = LaneDraws.Of<T>(attempt + DecodedBlock.Draws, members);
            T effect = zero, onThird = zero, factor = zero, nearest = one;
            var row = firstRow;
            for (var rank = rowCounts.Length - 1; rank >= 0; rank--)
            {
                var ofRank = firstPairs + FirstRank + RankBytes * rank;
                T gap = one, rowsLeft = LaneTables.LookUp(ofRank, codeCount, code);
                for (var endOfRank = row + rowCounts[rank] * 2 * T.Count; row < endOfRank; row += 2 * T.Count)
                    gap = T.IfZero(rowsLeft -= one, T.Compare(firstDraws, secondDraws, row), gap);
                nearest = T.Min(nearest, gap);
                effect = T.IfNegative(gap, T.LookUp(ofRank + EffectsOfRank, pairCount, pair), effect);
                if (hasThreeSites) onThird = T.IfNegative(gap, T.LookUp(ofRank + ThirdsOfRank, pairCount, pair), onThird);
                if (hasFactors) factor = T.IfNegative(gap, LaneTables.LookUp(ofRank + FactorsOfRank, codeCount, code), factor);
            }

            // Zero in the lanes that sit this attempt out.
            var acts = nearest;
            if (hasFactors)
            {
                var gap = factors.Compare(strip, attempt[0], Bonds[attempt - start], SecondDraws + (attempt - start), members, factor);
                (nearest, acts) = (T.Min(nearest, gap), T.IfNegative(gap, acts, zero));
            }
            if (attempt >= tail) acts = LaneDraws.WhileInTail(acts, (short)(attempt - tail), members);
            if (hasThreeSites) acts = ChangeThird(sites + (attempt[DecodedBlock.Thirds] << shift), onThird, acts);
            effect = T.IfZero(acts, zero, effect);
            T.Store(picked, here ^ (effect & stateBits));
            if (Is<TPartners>()) T.Store(neighbour, there ^ (effect >> 4 & stateBits));

            var ties = T.ZeroLanes(nearest);
            if (ties == 0) continue;
            tied = ties;
            return (int)(attempt - start);
        }
        tied = 0;
        return block.Count;
    }
}
