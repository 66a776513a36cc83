// Layout: tables of 256 bytes. First come each state's first pair, each pair's first code, and the two tables of weights. Each rank then has four: by
// code, which of the rank's rows it goes by and which factor; and by pair, the low and high bytes of the effect. A row is a vector with the low byte of
// each lane's threshold, and one with the high byte. Each rank has whole groups of four rows. A strip has those of all ranks, the last rank's first.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Lanes of rates that count neighbours. Each lane has thresholds of its own, so an attempt passes over all rows of a rank, and each lane keeps one.</summary>
internal sealed unsafe class CountingKernel<T> : ReactionKernel where T : struct, ILaneVector<T>
{
    private const int TableBytes = 256, FirstCodes = TableBytes, OwnWeights = 2 * TableBytes, OtherWeights = 3 * TableBytes, FirstRank = 4 * TableBytes;
    private const int FactorsOfRank = TableBytes, EffectsOfRank = 2 * TableBytes, ThirdsOfRank = 3 * TableBytes, RankBytes = 4 * TableBytes;

    /// <summary>The last byte of a rank's first table is no code's, and holds the number of its groups.</summary>
    private const int GroupsOfRank = TableBytes - 1;

    private const int RowsInAGroup = 4, NoRow = byte.MaxValue;

    /// <summary>With more, a branch that mostly saves the low bytes costs less than they do, unless each lane has draws of its own.</summary>
    private const int FewGroups = 3;

    private readonly CaseTable table;
    private readonly AlignedBuffer tables, rows;
    private readonly NeighbourLists neighbours;
    private readonly LaneFactors factors;
    private readonly int[] sumsByRow;
    private readonly int strips;

    public CountingKernel(KernelSetup setup) : base(setup)
    {
        (table, factors, strips) = (setup.Lanes[0].Seen!.Table, new LaneFactors(setup, T.Count), (setup.Lanes.Length + T.Count - 1) / T.Count);
        neighbours = new NeighbourLists(setup.Lattice.Geometry, setup.Lattice.SiteShift, table.Own.LooksAround, table.Other.LooksAround);
        tables = new AlignedBuffer(FirstRank + RankBytes * table.Ranks);
        for (var state = 0; state < Pairs.States; state++)
        {
            tables.Start[state] = (byte)(state * Pairs.States);
            (tables.Start[OwnWeights + state], tables.Start[OtherWeights + state]) = ((byte)table.Own.Weights[state], (byte)table.Other.Weights[state]);
        }
        foreach (var (pair, code) in table.FirstCodeOfPair.Index()) tables.Start[FirstCodes + pair] = (byte)code;
        sumsByRow = [.. Enumerable.Range(0, table.Ranks).Reverse().SelectMany(FillRank)];

        rows = new AlignedBuffer(2L * T.Count * strips * sumsByRow.Length);
        for (var lane = 0; lane < strips * T.Count; lane++) TakeRates(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        neighbours.Fill(block);
        factors.Prepare(block);
        for (var strip = 0; strip < strips; strip++)
        {
            for (var attempt = 0; (attempt = ApplyUntilTie(block, strip, attempt, out var tied)) < block.Count; attempt++)
                ApplyPlainly(block, attempt, strip * T.Count, tied);
        }
    }

    public override void TakeRates(int lane)
    {
        var low = rows.Start + lane / T.Count * 2 * T.Count * sumsByRow.Length + lane % T.Count;
        foreach (var sum in sumsByRow)
        {
            var threshold = lane < Setup.Lanes.Length ? SeenThresholdOf(Setup.Lanes[lane], sum) : LaneRows.Threshold(0);
            (low[0], low[T.Count]) = ((byte)threshold, (byte)(threshold >> 8));
            low += 2 * T.Count;
        }
        factors.Invalidate();
    }

    public override void Dispose()
    {
        tables.Dispose();
        rows.Dispose();
        neighbours.Dispose();
        factors.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ByPair<TSmall>(byte* table, int pairCount, T pair) => typeof(TSmall) == typeof(Yes) ? T.LookUp(table, pair) : T.LookUp(table, pairCount, pair);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ByCode<TSmall>(byte* table, int codeCount, T code) => typeof(TSmall) == typeof(Yes) ? T.LookUpIn64(table, code) : LaneTables.LookUp(table, codeCount, code);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T WeightAt(uint* entry, byte* sites, T weights)
    {
        Prefetch.At(sites + entry[NeighbourLists.Lookahead]);
        return T.LookUp(weights, T.LoadSite(sites + *entry));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T CodeAround<TUsual>(uint* lists, int* starts, nint which, byte* sites, T weights)
    {
        var list = lists + (Is<TUsual>() ? which * NeighbourLists.Usual : starts[which]);
        if (typeof(TUsual) == typeof(Yes))
            return WeightAt(list, sites, weights) + WeightAt(list + 1, sites, weights) + (WeightAt(list + 2, sites, weights) + WeightAt(list + 3, sites, weights));
        var code = T.All(0);
        for (var end = lists + starts[which + 1]; list < end; list++) code += WeightAt(list, sites, weights);
        return code;
    }

    /// <summary>One byte of each lane's row among some groups. Within a group, the two low bits of its number choose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ByteOf(T row, byte* group, byte* end, T otherwise)
    {
        // Each is negative where it holds. A lane takes every group up to its own.
        T isOdd = T.All(0) - (row & T.All(1)), isUpper = T.All(0) - (row & T.All(2)), groupsLeft = row >> 2 & T.All(0x3F), found = InGroup(group, isOdd, isUpper);
        while ((group += RowsInAGroup * 2 * T.Count) < end) found = T.IfNegative(groupsLeft -= T.All(1), found, InGroup(group, isOdd, isUpper));
        return T.IfZero(row ^ T.All(NoRow), otherwise, found);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T InGroup(byte* group, T isOdd, T isUpper) => T.IfNegative(
        isUpper, T.IfNegative(isOdd, T.Load(group + 6 * T.Count), T.Load(group + 4 * T.Count)), T.IfNegative(isOdd, T.Load(group + 2 * T.Count), T.Load(group)));

    /// <summary>Whether some lane's draw has the high byte of its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsClose(T firstDraws, T laterDraws, T high) => T.ZeroLanes(T.Compare(firstDraws >> 8, laterDraws >> 8, 0x80) ^ T.All(0x80) ^ high) != 0;

    /// <returns>The sums of the rank's rows.</returns>
    private List<int> FillRank(int rank)
    {
        var (ofRank, sums) = (FirstRank + RankBytes * rank, new List<int>());
        for (var code = 0; code < table.Codes; code++)
        {
            var sum = table.SumsByCode[code * table.Ranks + rank];
            if (sum != 0 && !sums.Contains(sum)) sums.Add(sum);
            tables.Start[ofRank + code] = (byte)(sum == 0 ? NoRow : sums.IndexOf(sum));
            tables.Start[ofRank + FactorsOfRank + code] = (byte)table.Terms.All[table.TermAt(code, rank)].Factor;
        }
        for (var pair = 0; pair < Pairs.States * Pairs.States; pair++)
        {
            var effect = EffectOf(Pairs.ReactionsOf(pair).ElementAtOrDefault(rank));
            (tables.Start[ofRank + EffectsOfRank + pair], tables.Start[ofRank + ThirdsOfRank + pair]) = ((byte)effect, (byte)(effect >> 8));
        }
        while (sums.Count == 0 || sums.Count % RowsInAGroup != 0) sums.Add(0);
        tables.Start[ofRank + GroupsOfRank] = (byte)(sums.Count / RowsInAGroup);
        return sums;
    }

    private int ApplyUntilTie(DecodedBlock block, int strip, int first, out ulong tied) => (neighbours.AreUsual, Pairs.States * Pairs.States <= ShortTable && table.Codes <= 64) switch
    {
        (true, true) => ApplyUntilTie<Yes, Yes>(block, strip, first, out tied),
        (true, false) => ApplyUntilTie<Yes, No>(block, strip, first, out tied),
        (false, true) => ApplyUntilTie<No, Yes>(block, strip, first, out tied),
        (false, false) => ApplyUntilTie<No, No>(block, strip, first, out tied),
    };

    private int ApplyUntilTie<TUsual, TSmall>(DecodedBlock block, int strip, int first, out ulong tied) => (Pairs.HasPartners, factors.AreAny || Pairs.HasThreeSites) switch
    {
        (false, false) => ApplyUntilTie<TUsual, TSmall, No, No>(block, strip, first, out tied),
        (true, false) => ApplyUntilTie<TUsual, TSmall, Yes, No>(block, strip, first, out tied),
        (false, true) => ApplyUntilTie<TUsual, TSmall, No, Yes>(block, strip, first, out tied),
        (true, true) => ApplyUntilTie<TUsual, TSmall, Yes, Yes>(block, strip, first, out tied),
    };

    /// <summary>Stops at an attempt in which some lanes' draws tie with a threshold, having made it in all other lanes.</summary>
    /// <typeparam name="TUsual">As <see cref="NeighbourLists.AreUsual"/>.</typeparam>
    /// <typeparam name="TSmall">Whether there are at most 16 pairs and 64 codes.</typeparam>
    /// <typeparam name="TPartners">Whether any reaction has one.</typeparam>
    /// <typeparam name="TMore">Whether the rule has factors or third sites.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ApplyUntilTie<TUsual, TSmall, TPartners, TMore>(DecodedBlock block, int strip, int first, out ulong tied)
    {
        byte* sites = Setup.Lattice.Start + strip * T.Count, firstRow = rows.Start + strip * 2 * T.Count * sumsByRow.Length;
        byte* firstCodes = tables.Start + FirstCodes, firstRank = tables.Start + FirstRank, lastRank = firstRank + RankBytes * (table.Ranks - 1);
        var members = Setup.Source.OwnDraws is { } own ? own.Row(strip, AttemptSource.MemberRow) : null;
        uint* picked = block.Picked, lists = neighbours.Lists, secondDraws = factors.Draws;
        var starts = neighbours.Starts;
        LaneFactors.Factor* firstFactor = factors.First, endOfFactors = factors.End;
        nint count = block.Count, tail = Math.Min(block.TailStart, block.Count), list = first * neighbours.PerAttempt;
        var (shift, pairCount, codeCount) = (Setup.Lattice.SiteShift, Pairs.States * Pairs.States, table.Codes);
        var (countsOwn, countsOther) = (!Is<TPartners>() || table.Own.LooksAround, Is<TPartners>() && table.Other.LooksAround);
        var (hasFactors, hasThreeSites) = (Is<TMore>() && (!Is<TPartners>() || factors.AreAny), Is<TMore>() && Is<TPartners>() && Pairs.HasThreeSites);
        T firstPairs = T.Table(tables.Start), ownWeights = T.Table(tables.Start + OwnWeights), otherWeights = T.Table(tables.Start + OtherWeights);
        T zero = T.All(0), one = T.All(1), stateBits = T.All(ByteLattice.StateBits);

        for (nint attempt = first; attempt < count; attempt++)
        {
            Prefetch.At(sites + (picked[attempt + DecodedBlock.Lookahead / 2] << shift));
            byte* site = sites + (picked[attempt] << shift), partner = Is<TPartners>() ? sites + (picked[attempt + DecodedBlock.Neighbours] << shift) : null;
            T here = T.LoadSite(site), there = Is<TPartners>() ? T.LoadSite(partner) : zero;
            T pair = Is<TPartners>() ? T.LookUp(firstPairs, here) + there : T.LookUp(firstPairs, here), code = ByPair<TSmall>(firstCodes, pairCount, pair);
            if (countsOwn) code += CodeAround<TUsual>(lists, starts, list++, sites, ownWeights);
            if (countsOther) code += CodeAround<TUsual>(lists, starts, list++, sites, otherWeights);

            // The first rank whose range ends above the draw is the last to be written.
            var (firstDraws, laterDraws) = LaneDraws.Of<T>(picked + attempt + DecodedBlock.Draws, members);
            T effect = zero, onThird = zero, factor = zero, nearest = one;
            byte* group = firstRow, rank = lastRank;
            do
            {
                var end = group + rank[GroupsOfRank] * (nint)(RowsInAGroup * 2 * T.Count);
                T row = ByCode<TSmall>(rank, codeCount, code), high = ByteOf(row, group + T.Count, end, T.All(0x80)), low = zero;
                if (rank[GroupsOfRank] <= FewGroups || members is not null || IsClose(firstDraws, laterDraws, high)) low = ByteOf(row, group, end, zero);
                group = end;

                var gap = T.Compare(firstDraws, laterDraws, low, high);
                nearest = T.Min(nearest, gap);
                effect = T.IfNegative(gap, ByPair<TSmall>(rank + EffectsOfRank, pairCount, pair), effect);
                if (hasThreeSites) onThird = T.IfNegative(gap, ByPair<TSmall>(rank + ThirdsOfRank, pairCount, pair), onThird);
                if (hasFactors) factor = T.IfNegative(gap, ByCode<TSmall>(rank + FactorsOfRank, codeCount, code), factor);
            }
            while ((rank -= RankBytes) >= firstRank);

            // Zero in the lanes that sit this attempt out.
            var acts = nearest;
            if (hasFactors)
            {
                var gap = LaneFactors.Compare(firstFactor, endOfFactors, strip, attempt, secondDraws, members, factor);
                (nearest, acts) = (T.Min(nearest, gap), T.IfNegative(gap, acts, zero));
            }
            if (attempt >= tail) acts = LaneDraws.WhileInTail(acts, (short)(attempt - tail), members);
            if (hasThreeSites) acts = ChangeThird(sites + (picked[attempt + DecodedBlock.Thirds] << shift), onThird, acts);
            effect = T.IfZero(acts, zero, effect);
            T.Store(site, here ^ (effect & stateBits));
            if (Is<TPartners>()) T.Store(partner, there ^ (effect >> 4 & stateBits));

            var ties = T.ZeroLanes(nearest);
            if (ties == 0) continue;
            tied = ties;
            return (int)attempt;
        }
        tied = 0;
        return block.Count;
    }
}
