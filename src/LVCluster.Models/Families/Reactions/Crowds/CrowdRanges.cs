// Layout: for each range of the draw, a row with the first 15 bits of its bound's share, and a Recipe. The gap before a reaction that may lead is a range
// too: its row has where it ends, and one more row is all ones in the lanes that have no gap. A lane's choice is a byte: 0 for none, and otherwise its range
// counted from the last. Tables of 128 bytes go by that: whether the plain rule must decide, what each of the two sites gains, and then what is added to
// each count that any reaction changes.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Makes attempts of any reaction, by finding the range of <see cref="CrowdRates"/> that each lane's draw falls in.</summary>
internal sealed unsafe class CrowdRanges<T> : IDisposable where T : struct, ILaneVector<T>
{
    private const int TableBytes = 128, PlainTable = 0, GainTables = 1, ChangeTables = 3, Range = 1 << CrowdRates.DrawBits;

    /// <summary>The gap and the leader.</summary>
    private const int RangesOfLeader = 2;

    private readonly CrowdLattice lattice;
    private readonly LaneRows shares;
    private readonly LaneRows? ownDraws;
    private readonly AlignedBuffer tables;
    private readonly Recipe[] recipes;

    /// <summary>The counts that some reaction changes.</summary>
    private readonly CrowdPlane[] changed;

    /// <summary>By lane, the draw at which its leader's range begins, or zero.</summary>
    private readonly int[] startsOfLeaders;

    private readonly bool hasGap, fillsPicked, fillsPartner;

    /// <summary>A bit for each lane whose ways to pick reactants are too many for 16 bits.</summary>
    private ulong overflowing;

    /// <summary>Below this <see cref="DecodedBlock.DrawOf"/>, no lane's draw is a leader's.</summary>
    private int leastOfLeaders = short.MinValue;

    /// <param name="first">Of any of the lanes.</param>
    public CrowdRanges(CrowdLattice lattice, CrowdRates first, int lanes, LaneRows? ownDraws)
    {
        var rates = first.Rates;
        OpenRate?[] ranges = first.MayLead ? [.. rates.SkipLast(1), null, rates[^1]] : [.. rates];
        Party[] parties = [.. rates.SelectMany(rate => rate.Mechanism.Changed).Distinct()];
        (this.lattice, this.ownDraws, hasGap, startsOfLeaders) = (lattice, ownDraws, first.MayLead, new int[lanes]);
        shares = new LaneRows(ranges.Length + 1, lanes, T.Count);
        recipes = Array.ConvertAll(ranges, rate => rate is null ? Recipe.Gap : Recipe.Of(lattice, rate.Mechanism));
        (changed, tables) = (Array.ConvertAll(parties, party => CrowdPlane.Of(lattice, party)), new AlignedBuffer(TableBytes * (ChangeTables + parties.Length)));
        (fillsPicked, fillsPartner) = (Array.Exists(rates, rate => rate.Mechanism.Gains[0] > 0), Array.Exists(rates, rate => rate.Mechanism.Gains[1] > 0));
        for (var choice = 1; choice <= ranges.Length && ranges.Length < TableBytes; choice++)
        {
            if (ranges[^choice] is not { Mechanism: var reaction, Formula.IsUniform: var isUniform }) continue;
            tables.Start[TableBytes * PlainTable + choice] = (byte)(isUniform ? 0 : byte.MaxValue);
            foreach (var (site, gain) in reaction.Gains.Index()) tables.Start[TableBytes * (GainTables + site) + choice] = (byte)Math.Max(0, gain);
            foreach (var (index, party) in parties.Index()) tables.Start[TableBytes * (ChangeTables + index) + choice] = (byte)reaction.ChangeOf(party);
        }
    }

    private struct Few;

    /// <summary>Whether its tables and sums have room for the rule in this step.</summary>
    public bool Suffices => overflowing == 0 && recipes.Length < TableBytes;

    /// <param name="whole">The rate that all draws stand for; infinite in a pass that the lane leaves out.</param>
    public void TakeRates(int lane, CrowdRates rates, double whole)
    {
        double ways = 0;
        for (var reaction = 0; reaction < rates.Bounds.Length; reaction++)
        {
            var range = reaction < rates.Bounds.Length - 1 ? reaction : recipes.Length - 1;
            shares.Set(range, lane, (short)(int)Math.Min(Range, rates.Bounds[reaction] / rates.Passes / whole * Range));
            ways += rates.Rates[reaction].Mechanism.MostWays(rates.Most);
        }
        overflowing = overflowing & ~(1UL << lane) | (ways > short.MaxValue ? 1UL << lane : 0);
        if (!hasGap) return;

        startsOfLeaders[lane] = rates.Leads ? (int)(rates.StartOfLeader / whole * Range) : 0;
        shares.Set(recipes.Length - RangesOfLeader, lane, (short)(rates.Leads ? startsOfLeaders[lane] + short.MinValue : 0));
        shares.Set(recipes.Length, lane, (short)(rates.Leads ? 0 : -1));
        leastOfLeaders = 2 * startsOfLeaders.Min() + short.MinValue;
    }

    /// <summary>Makes some attempts of a <see cref="Stretch"/>, up to a tie.</summary>
    /// <param name="attempts">A bit for each, from the first on.</param>
    /// <param name="tied">The lanes in which the last one is left to the plain rule.</param>
    /// <returns>The bits from the last that it made.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Apply(DecodedBlock block, int strip, uint* first, ulong attempts, out ulong tied) =>
        recipes.Length < 16 ? Apply<Few>(block, strip, first, attempts, out tied) : Apply<T>(block, strip, first, attempts, out tied);

    public void Dispose()
    {
        shares.Dispose();
        tables.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T LookUp<TSize>(byte* table, T choices) => typeof(TSize) == typeof(Few) ? T.LookUp(table, choices) : T.LookUp(table, TableBytes, choices);

    /// <summary>
    /// Each range ends between two sums, of shares that are rounded down and up. A draw between those is a tie, and so is the choice of a rate
    /// that must be worked out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private ulong Apply<TSize>(DecodedBlock block, int strip, uint* first, ulong attempts, out ulong tied)
    {
        byte* sites = lattice.Start + strip * T.Count, table = tables.Start, firstRow = shares.Row(strip, 0);
        var members = ownDraws is null ? null : ownDraws.Row(strip, AttemptSource.MemberRow);
        var tail = block.Picked + Math.Min(block.TailStart, block.Count);
        nint siteBytes = lattice.SiteBytes;
        T zero = T.All(0), one = T.All(1), lowest = T.Repeat(short.MinValue);
        var areMost = BitOperations.PopCount(attempts) > Stretch.Length / 2;
        for (var rest = areMost ? 0 : attempts; rest != 0; rest &= rest - 1) Fetch(sites, siteBytes, first + BitOperations.TrailingZeroCount(rest));
        for (; ; attempts &= attempts - 1)
        {
            var attempt = first + BitOperations.TrailingZeroCount(attempts);
            if (areMost) Fetch(sites, siteBytes, attempt + DecodedBlock.Lookahead / 2);

            // Draws and sums both count from the least 16-bit number, and fill half of the range.
            var (firstDraws, laterDraws) = LaneDraws.Of<T>(attempt + DecodedBlock.Draws, members);
            (firstDraws, laterDraws) = (firstDraws >> 1 ^ T.Repeat(unchecked((short)0xC000)), laterDraws >> 1 ^ T.Repeat(unchecked((short)0xC000)));
            var above = DecodedBlock.DrawOf(attempt) < leastOfLeaders ? RangesOfLeader : 0;
            T firstSum = lowest, laterSum = lowest, firstSlack = zero, laterSlack = zero, choice = T.All((byte)above), unsettled = zero;
            var row = firstRow;
            foreach (ref readonly var recipe in recipes.AsSpan(0, recipes.Length - above))
            {
                if (recipe.Reactants < 0)
                {
                    T firstKept = T.Load(row + 2 * RangesOfLeader * T.Count), laterKept = T.Load(row + (2 * RangesOfLeader + 1) * T.Count);
                    (firstSum, laterSum) = (T.Add<short>(firstSum & firstKept, T.Load(row)), T.Add<short>(laterSum & laterKept, T.Load(row + T.Count)));
                    (firstSlack, laterSlack) = (firstSlack & firstKept, laterSlack & laterKept);
                }
                else
                {
                    var left = recipe.Reactants == 0 ? one : T.LoadSite(recipe.First.At(sites, siteBytes, attempt));
                    T firstWays = T.WidenFirst(left), laterWays = T.WidenSecond(left);
                    if (recipe.Reactants > 1) (firstWays, laterWays) = CrowdKernel.Times(firstWays, laterWays, recipe.Second.Left<T>(sites, siteBytes, attempt));
                    if (recipe.Reactants > 2) (firstWays, laterWays) = CrowdKernel.Times(firstWays, laterWays, recipe.Third.Left<T>(sites, siteBytes, attempt));
                    (firstSum, laterSum) = (T.MultiplyAddShorts(firstWays, T.Load(row), firstSum), T.MultiplyAddShorts(laterWays, T.Load(row + T.Count), laterSum));
                    (firstSlack, laterSlack) = (T.Add<short>(firstSlack, firstWays), T.Add<short>(laterSlack, laterWays));
                }
                var below = T.CompareShorts(firstDraws, laterDraws, firstSum, laterSum);
                var mayBeBelow = T.CompareShorts(firstDraws, laterDraws, T.Add<short>(firstSum, firstSlack), T.Add<short>(laterSum, laterSlack));
                (choice, unsettled) = (T.AddIfNegative(below, choice, one), unsettled | below ^ mayBeBelow);
                row += 2 * T.Count;
            }

            byte* site = sites + attempt[0] * siteBytes, partner = sites + attempt[DecodedBlock.Neighbours] * siteBytes;
            var lack = fillsPicked ? lattice.LackFor(LookUp<TSize>(table + GainTables * TableBytes, choice), site, strip) : zero;
            if (fillsPartner) lack += lattice.LackFor(LookUp<TSize>(table + (GainTables + 1) * TableBytes, choice), partner, strip);
            choice = T.IfZero(lack, choice, zero);
            if (attempt >= tail) choice = LaneDraws.WhileInTail(choice, (short)(attempt - tail), members);
            unsettled |= LookUp<TSize>(table + PlainTable * TableBytes, choice);
            choice = T.IfNegative(unsettled, zero, choice);

            var changes = table + ChangeTables * TableBytes;
            foreach (ref readonly var plane in changed.AsSpan())
            {
                var counts = plane.At(sites, siteBytes, attempt);
                T.Store(counts, T.LoadSite(counts) + LookUp<TSize>(changes, choice));
                changes += TableBytes;
            }

            var ties = T.NegativeLanes(unsettled);
            if (ties == 0 && (attempts & attempts - 1) != 0) continue;
            tied = ties;
            return attempts;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(byte* sites, nint siteBytes, uint* attempt)
    {
        byte* site = sites + attempt[0] * siteBytes, partner = sites + attempt[DecodedBlock.Neighbours] * siteBytes;
        for (nint line = 0; line < siteBytes; line += 64)
        {
            Prefetch.At(site + line);
            Prefetch.At(partner + line);
        }
    }

    private readonly struct Recipe(int reactants, CrowdPlane first, CrowdPlane second, CrowdPlane third)
    {
        public readonly int Reactants = reactants;
        public readonly CrowdPlane First = first, Second = second, Third = third;

        public static Recipe Gap => new(-1, default, default, default);

        public static Recipe Of(CrowdLattice lattice, Mechanism reaction)
        {
            return new(reaction.Reactants.Length, PlaneOf(0), PlaneOf(1), PlaneOf(2));

            CrowdPlane PlaneOf(int reactant) =>
                reactant < reaction.Reactants.Length ? CrowdPlane.Of(lattice, reaction.Reactants[reactant], reaction.Repeats[reactant]) : default;
        }
    }
}
