// Layout: for each sum of rates, a row of thresholds for rich sites and one for poor ones, and three tables by pair: the low and the high
// bytes of the effect of the reaction whose range ends at that sum, and its factor, each XOR that of the reaction which begins there.
// The entries of all the sums above a lane's draw therefore XOR to those of the reaction that it chose.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>Lanes of rates that count no neighbours, so that the pair of occupants says which apply.</summary>
internal sealed unsafe class VectorKernel<T> : ReactionKernel where T : struct, ILaneVector<T>
{
    private const int TableBytes = 128, TablesPerSum = 3, RowsPerSum = 2;

    /// <summary>Short tables that follow each state's first pair: the two parts of a <see cref="PairSlots"/>, and the pair in each slot.</summary>
    private const int SlotsOfFirst = ShortTable, SlotsOfSecond = 2 * ShortTable, PairsInSlots = 3 * ShortTable;

    private readonly LaneRows thresholds;
    private readonly LaneFactors factors;
    private readonly int sumCount;

    /// <summary>Each state's first pair, and then the tables of the sums.</summary>
    private readonly AlignedBuffer tables;

    /// <summary>If there are any, the tables of the sums go by slot instead of by pair.</summary>
    private readonly PairSlots? slots;

    public VectorKernel(KernelSetup setup) : base(setup)
    {
        var seen = setup.Lanes[0].Seen?.Table;
        (sumCount, factors) = (seen?.Sums.Count - 1 ?? Pairs.Sums.Count, new LaneFactors(setup, T.Count));
        thresholds = new LaneRows(RowsPerSum * sumCount, setup.Lanes.Length, T.Count);
        for (var row = 0; row < RowsPerSum * sumCount; row++)
            for (var idle = setup.Lanes.Length; idle < thresholds.Strips * T.Count; idle++) thresholds.Set(row, idle, LaneRows.Threshold(0));
        for (var lane = 0; lane < setup.Lanes.Length; lane++) TakeRates(lane);

        tables = new AlignedBuffer(TableBytes * (1 + TablesPerSum * sumCount));
        for (var state = 0; state < Pairs.States; state++) tables.Start[state] = (byte)(state * Pairs.States);
        slots = Pairs.States * Pairs.States > ShortTable && T.Count < 64 ? PairSlots.Find(Pairs) : null;
        slots?.OfFirst.CopyTo(new Span<byte>(tables.Start + SlotsOfFirst, ShortTable));
        slots?.OfSecond.CopyTo(new Span<byte>(tables.Start + SlotsOfSecond, ShortTable));
        for (var pair = 0; pair < Pairs.States * Pairs.States; pair++)
        {
            var ranges = RangesOf(pair, seen);
            if (ranges.Count > 0 && slots is not null) tables.Start[PairsInSlots + slots.Of(pair)] = (byte)pair;
            for (var i = 0; i < ranges.Count; i++)
            {
                var difference = ranges[i].Entries ^ ranges.ElementAtOrDefault(i + 1).Entries;
                var entry = tables.Start + TableBytes * (1 + TablesPerSum * ranges[i].Sum) + (slots?.Of(pair) ?? pair);
                for (var table = 0; table < TablesPerSum; table++) entry[table * TableBytes] = (byte)(difference >> 8 * table);
            }
        }
    }

    /// <summary>Sites differ by factors instead of by being poor or rich.</summary>
    private struct ByFactor;

    /// <summary>Many states, but short tables.</summary>
    private struct BySlot;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        factors.Prepare(block);
        for (var strip = 0; strip < thresholds.Strips; strip++)
        {
            for (var attempt = 0; (attempt = ApplyUntilTie(block, strip, attempt, out var tied)) < block.Count; attempt++)
                ApplyPlainly(block, attempt, strip * T.Count, tied);
        }
    }

    public override void TakeRates(int lane)
    {
        var run = Setup.Lanes[lane];
        if (run.Seen is not null)
        {
            for (var sum = 0; sum < sumCount; sum++) thresholds.Set(RowsPerSum * sum, lane, SeenThresholdOf(run, sum + 1));
            factors.Invalidate();
            return;
        }
        var (rich, poor) = (run.Rates.SumsIn(run.Season, Habitat.Rich), run.Rates.SumsIn(run.Season, Habitat.Poor));
        for (var sum = 0; sum < rich.Length; sum++)
        {
            thresholds.Set(RowsPerSum * sum, lane, LaneRows.Threshold(ChanceBelow(rich[sum])));
            thresholds.Set(RowsPerSum * sum + 1, lane, LaneRows.Threshold(ChanceBelow(poor[sum])));
        }
    }

    public override void Dispose()
    {
        thresholds.Dispose();
        tables.Dispose();
        factors.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T LookUp<TFewStates>(byte* table, int pairCount, T pair) => typeof(TFewStates) != typeof(No) ? T.LookUp(table, pair) : T.LookUp(table, pairCount, pair);

    /// <summary>For each reaction of a pair that has a range, the sum at which that ends, and a byte for each of the sum's tables.</summary>
    private List<(int Sum, int Entries)> RangesOf(int pair, CaseTable? seen) =>
    [
        .. Pairs.ReactionsOf(pair).Select((reaction, rank) => seen?.FirstCodeOfPair[pair] is { } code
            ? (Sum: seen.SumsByCode[code * seen.Ranks + rank] - 1, EffectOf(reaction) | seen.Terms.All[seen.TermAt(code, rank)].Factor << 16)
            : (Sum: Pairs.SumsByPair[pair][rank], (int)EffectOf(reaction))).Where(range => range.Sum >= 0),
    ];

    private int ApplyUntilTie(DecodedBlock block, int strip, int first, out ulong tied) => Pairs.States * Pairs.States <= ShortTable
        ? ApplyUntilTie<Yes>(block, strip, first, out tied)
        : slots is null ? ApplyUntilTie<No>(block, strip, first, out tied) : ApplyUntilTie<BySlot>(block, strip, first, out tied);

    private int ApplyUntilTie<TFewStates>(DecodedBlock block, int strip, int first, out ulong tied) => (IsPatchy, Pairs.HasThreeSites) switch
    {
        (false, false) when factors.AreAny => ApplyUntilTie<TFewStates, ByFactor, No>(block, strip, first, out tied),
        (false, true) when factors.AreAny => ApplyUntilTie<TFewStates, ByFactor, Yes>(block, strip, first, out tied),
        (false, false) => ApplyUntilTie<TFewStates, No, No>(block, strip, first, out tied),
        (false, true) => ApplyUntilTie<TFewStates, No, Yes>(block, strip, first, out tied),
        (true, false) => ApplyUntilTie<TFewStates, Yes, No>(block, strip, first, out tied),
        (true, true) => ApplyUntilTie<TFewStates, Yes, Yes>(block, strip, first, out tied),
    };

    /// <summary>
    /// Stops at an attempt in which some lanes' draws tie with a threshold, having made it in all other lanes. The call
    /// for those stays out of this loop, which then keeps everything in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ApplyUntilTie<TFewStates, TPatchy, TThreeSites>(DecodedBlock block, int strip, int first, out ulong tied)
    {
        byte* sites = Setup.Lattice.Start + strip * T.Count, firstPairs = tables.Start;
        byte* firstRow = thresholds.Row(strip, 0), endOfRows = thresholds.Row(strip + 1, 0);
        var members = Setup.Source.OwnDraws is { } own ? own.Row(strip, AttemptSource.MemberRow) : null;
        uint* end = block.Picked + block.Count, tail = block.Picked + Math.Min(block.TailStart, block.Count);
        var (shift, pairCount, prefetches) = (Setup.Lattice.SiteShift, Pairs.States * Pairs.States, Prefetches && strip == 0);
        uint* start = block.Picked, secondDraws = factors.Draws;
        LaneFactors.Factor* firstFactor = factors.First, endOfFactors = factors.End;
        T zero = T.All(0), stateBits = T.All(ByteLattice.StateBits);

        for (var attempt = block.Picked + first; attempt < end; attempt++)
        {
            if (prefetches)
            {
                var ahead = attempt + DecodedBlock.Lookahead;
                Sse.Prefetch0(sites + (ahead[0] << shift));
                Sse.Prefetch0(sites + (ahead[DecodedBlock.Neighbours] << shift));
                if (Is<TThreeSites>()) Sse.Prefetch0(sites + (ahead[DecodedBlock.Thirds] << shift));
            }
            byte* picked = sites + (attempt[0] << shift), neighbour = sites + (attempt[DecodedBlock.Neighbours] << shift);
            T here = T.LoadSite(picked), there = T.LoadSite(neighbour);
            T actor = Is<TPatchy>() ? here & stateBits : here, partner = Is<TPatchy>() ? there & stateBits : there;
            T pair = T.LookUp(firstPairs, actor) + partner, isOtherPair = zero;
            if (typeof(TFewStates) == typeof(BySlot))
            {
                var slot = (T.LookUp(firstPairs + SlotsOfFirst, actor) + T.LookUp(firstPairs + SlotsOfSecond, partner)) & T.All(PairSlots.Count - 1);
                (pair, isOtherPair) = (slot, pair ^ T.LookUp(firstPairs + PairsInSlots, slot));
            }

            var (firstDraws, laterDraws) = LaneDraws.Of<T>(attempt + DecodedBlock.Draws, members);
            T effect = zero, onThird = zero, factor = zero, nearest = stateBits;
            for (byte* row = firstRow, table = firstPairs + TableBytes; row < endOfRows; row += RowsPerSum * 2 * T.Count, table += TablesPerSum * TableBytes)
            {
                var gap = T.Compare(firstDraws, laterDraws, row);
                if (Is<TPatchy>()) gap = T.IfZero(here & T.All(ByteLattice.IsPoor), gap, T.Compare(firstDraws, laterDraws, row + 2 * T.Count));
                nearest = T.Min(nearest, gap);
                effect ^= T.IfNegative(gap, LookUp<TFewStates>(table, pairCount, pair), zero);
                if (Is<TThreeSites>()) onThird ^= T.IfNegative(gap, LookUp<TFewStates>(table + TableBytes, pairCount, pair), zero);
                if (typeof(TPatchy) == typeof(ByFactor)) factor ^= T.IfNegative(gap, LookUp<TFewStates>(table + 2 * TableBytes, pairCount, pair), zero);
            }

            // Zero in the lanes that sit this attempt out.
            var acts = typeof(TFewStates) == typeof(BySlot) ? T.IfZero(isOtherPair, nearest, zero) : nearest;
            if (typeof(TPatchy) == typeof(ByFactor))
            {
                var gap = LaneFactors.Compare(firstFactor, endOfFactors, strip, (nint)((nuint)((byte*)attempt - (byte*)start) / sizeof(uint)), secondDraws, members, factor);
                (nearest, acts) = (T.Min(nearest, gap), T.IfNegative(gap, acts, zero));
            }
            if (attempt >= tail) acts = LaneDraws.WhileInTail(acts, (short)(attempt - tail), members);
            if (Is<TThreeSites>()) acts = ChangeThird(sites + (attempt[DecodedBlock.Thirds] << shift), onThird, acts);
            effect = T.IfZero(acts, zero, effect);
            T.Store(picked, here ^ (effect & stateBits));
            T.Store(neighbour, there ^ (effect >> 4 & stateBits));

            var ties = T.ZeroLanes(nearest);
            if (ties == 0) continue;
            tied = ties;
            return (int)(attempt - block.Picked);
        }
        tied = 0;
        return block.Count;
    }
}
