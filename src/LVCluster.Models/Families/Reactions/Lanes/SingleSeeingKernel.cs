// Layout: a table by pair has it at the picked site's state × 16 + its neighbour's, and gives the pair's first case. A code has a case for each rank,
// the last rank's first. A case has its reaction's effect and factor, and the sum at which its range ends. Thresholds go by sum.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>One run of rates that see, with any number of codes. No branch depends on what the sites hold.</summary>
internal sealed unsafe class SingleSeeingKernel : ReactionKernel
{
    private const int FactorShift = 16;

    private readonly CaseTable table;
    private readonly int[] firstCases = new int[16 * 16], weights, thresholds;
    private readonly Range[] cases;
    private readonly NeighbourLists neighbours;
    private readonly LaneFactors factors;

    public SingleSeeingKernel(KernelSetup setup) : base(setup)
    {
        (table, factors) = (setup.Lanes[0].Seen!.Table, new LaneFactors(setup, vectorBytes: 16));
        neighbours = new NeighbourLists(setup.Lattice.Geometry, siteShift: 0, table.Own.LooksAround, table.Other.LooksAround);
        weights = [.. table.Own.Weights.Concat(table.Other.Weights).Select(weight => weight * table.Ranks)];

        // The pairs without a reaction have codes of their own here, after the others.
        (cases, thresholds) = (new Range[(table.Codes + (int)table.Own.Codes) * table.Ranks], new int[table.Sums.Count]);
        var filled = new HashSet<int>();
        for (var pair = 0; pair < Pairs.States * Pairs.States; pair++)
        {
            var (reactions, first) = (Pairs.ReactionsOf(pair), table.FirstCodeOfPair[pair]);
            firstCases[pair / Pairs.States * 16 + pair % Pairs.States] = (reactions.Length == 0 ? table.Codes : first) * table.Ranks;
            if (reactions.Length > 0 && filled.Add(first)) FillCases(first, reactions);
        }
        TakeRates(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        var count = Math.Min(block.Count, Setup.Source.AttemptsOf(0, block));
        neighbours.Fill(block);
        factors.Prepare(block);
        for (var attempt = 0; (attempt = ApplyUntilTie(block.Picked, attempt, count)) < count; attempt++) ApplyPlainly(block, attempt, lane: 0);
    }

    public override void TakeRates(int lane)
    {
        for (var sum = 0; sum < thresholds.Length; sum++) thresholds[sum] = SeenThresholdOf(Setup.Lanes[0], sum);
        factors.Invalidate();
    }

    public override void Dispose()
    {
        neighbours.Dispose();
        factors.Dispose();
    }

    /// <summary>The high half of a block's draw is the offset less 2¹⁵, and the low half the stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstBitsOf(uint draw, uint member) => (int)(draw + (draw << 16) * member) >> 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CodeAround<TUsual>(uint* lists, int* starts, nint which, byte* sites, int* weights)
    {
        var list = lists + (Is<TUsual>() ? which * NeighbourLists.Usual : starts[which]);
        if (Is<TUsual>()) return weights[sites[list[0]]] + weights[sites[list[1]]] + weights[sites[list[2]]] + weights[sites[list[3]]];
        var code = 0;
        for (var end = lists + starts[which + 1]; list < end; list++) code += weights[sites[*list]];
        return code;
    }

    private void FillCases(int firstCode, Reaction[] reactions)
    {
        for (var code = firstCode; code < firstCode + table.Own.Codes; code++)
        {
            foreach (var (rank, reaction) in reactions.Index())
            {
                var effect = EffectOf(reaction) | table.Terms.All[table.TermAt(code, rank)].Factor << FactorShift;
                cases[(code + 1) * table.Ranks - 1 - rank] = new Range(table.SumsByCode[code * table.Ranks + rank], effect);
            }
        }
    }

    private int ApplyUntilTie(uint* picked, int first, int count) => (neighbours.AreUsual, factors.AreAny || Pairs.HasThreeSites) switch
    {
        (true, false) => ApplyUntilTie<Yes, No>(picked, first, count),
        (false, false) => ApplyUntilTie<No, No>(picked, first, count),
        (true, true) => ApplyUntilTie<Yes, Yes>(picked, first, count),
        (false, true) => ApplyUntilTie<No, Yes>(picked, first, count),
    };

    /// <typeparam name="TUsual">As <see cref="NeighbourLists.AreUsual"/>.</typeparam>
    /// <typeparam name="TMore">Whether the rule has factors or third sites.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ApplyUntilTie<TUsual, TMore>(uint* picked, int first, int count)
    {
        var sites = Setup.Lattice.Start;
        uint* lists = neighbours.Lists, secondDraws = factors.Draws;
        var starts = neighbours.Starts;
        LaneFactors.Factor* firstFactor = factors.First, endOfFactors = factors.End;
        var (member, ranks, list) = ((uint)Setup.Source.MemberIn(0), (nint)table.Ranks, (nint)first * neighbours.PerAttempt);
        var (countsOwn, countsOther, hasThreeSites) = (table.Own.LooksAround, table.Other.LooksAround, Pairs.HasThreeSites);
        fixed (int* firstCase = firstCases, limits = thresholds, weight = weights)
        fixed (Range* allCases = cases)
        {
            for (nint attempt = first; attempt < count; attempt++)
            {
                byte* site = sites + picked[attempt], partner = sites + picked[attempt + DecodedBlock.Neighbours];
                int here = *site, there = *partner, code = firstCase[(uint)(here * 16 + there)];
                if (countsOwn) code += CodeAround<TUsual>(lists, starts, list++, sites, weight);
                if (countsOther) code += CodeAround<TUsual>(lists, starts, list++, sites, weight + 16);

                // The first rank whose range ends above the draw is the last to be written.
                int draw = FirstBitsOf(picked[attempt + DecodedBlock.Draws], member), effect = 0;
                Range* range = allCases + (uint)code, end = range + ranks;
                do
                {
                    var gap = draw - limits[(uint)range->Sum];
                    if (gap == 0) return (int)attempt;
                    effect ^= (effect ^ range->Effect) & gap >> 31;
                }
                while (++range < end);

                if (Is<TMore>() && firstFactor < endOfFactors)
                {
                    // A reaction without a factor reads the first, and is accepted whatever that gives.
                    var (which, hasNone) = ((effect >> FactorShift) - 1, (effect >> FactorShift) - 1 >> 31);
                    var factor = firstFactor + (which & ~hasNone);
                    var gap = FirstBitsOf(secondDraws[attempt], member) - factor->Shared[factor->Places[attempt]] | hasNone;
                    if (gap == 0) return (int)attempt;
                    effect &= gap >> 31;
                }
                if (Is<TMore>() && hasThreeSites)
                {
                    var beyond = sites + picked[attempt + DecodedBlock.Thirds];
                    var needed = effect >> 8 & ByteLattice.StateBits;
                    effect *= needed * (needed ^ (*beyond + 1)) == 0 ? 1 : 0;
                    *beyond ^= (byte)(effect >> 12 & ByteLattice.StateBits);
                }
                *site = (byte)(here ^ (effect & ByteLattice.StateBits));
                *partner = (byte)(there ^ (effect >> 4 & ByteLattice.StateBits));
            }
        }
        return count;
    }

    /// <param name="Effect">With the factor above its 16 bits.</param>
    private readonly record struct Range(int Sum, int Effect);
}
