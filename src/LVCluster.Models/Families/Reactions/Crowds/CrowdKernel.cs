// Layout: for each reaction, a row with the first 15 bits of its bound's share of the draw, and a Recipe. A lane's choice is a byte:
// 0 for none, and otherwise its reaction counted from the last. Tables of 128 bytes go by that: whether the plain rule must decide, what each of the two sites
// gains, and then what is added to each count that any reaction changes. A last row has each lane's capacity.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>Makes attempts in every lane of a <see cref="CrowdLattice"/>, and leaves to the plain rule those that the first bits of a draw do not settle.</summary>
internal abstract class CrowdKernel : IDisposable
{
    /// <summary>The widest vector that a machine has for long tables, and that a plane fills.</summary>
    public static int VectorBytes(CrowdLattice lattice, VectorWidth width) =>
        VectorWidths.BytesFor(lattice.PlaneBytes, width == VectorWidth.Avx512 && !Avx512Vbmi.IsSupported ? VectorWidth.Avx2 : width);

    public static CrowdKernel For(CrowdLattice lattice, CrowdLane[] lanes, Schedule schedule, AttemptSource source, int vectorBytes) =>
        Math.Min(lattice.PlaneBytes, vectorBytes) switch
        {
            2 => new CrowdKernel<LaneVector128<ushort>>(lattice, lanes, schedule, source),
            4 => new CrowdKernel<LaneVector128<uint>>(lattice, lanes, schedule, source),
            8 => new CrowdKernel<LaneVector128<ulong>>(lattice, lanes, schedule, source),
            16 => new CrowdKernel<LaneVector128<UInt128>>(lattice, lanes, schedule, source),
            32 => new CrowdKernel<LaneVector256>(lattice, lanes, schedule, source),
            _ => new CrowdKernel<LaneVector512>(lattice, lanes, schedule, source),
        };

    public abstract void Apply(DecodedBlock block);

    /// <summary>Takes up the rates and the capacity of a lane's present step and pass.</summary>
    public abstract void TakeRates(int lane);

    public abstract void Count();

    public abstract void Dispose();
}

internal sealed unsafe class CrowdKernel<T> : CrowdKernel where T : struct, ILaneVector<T>
{
    private const int TableBytes = 128, PlainTable = 0, GainTables = 1, ChangeTables = 3, ShareBits = 15;

    private readonly CrowdLattice lattice;
    private readonly CrowdLane[] lanes;
    private readonly Schedule schedule;
    private readonly AttemptSource source;
    private readonly Mechanism[] reactions;
    private readonly LaneRows shares;
    private readonly CrowdSieve<T> sieve;
    private readonly AlignedBuffer tables, capacities = new(64);
    private readonly Recipe[] recipes;

    /// <summary>The counts that some reaction changes.</summary>
    private readonly CrowdPlane[] changed;

    /// <summary>A bit for each lane whose ways to pick reactants are too many for 16 bits.</summary>
    private ulong overflowing;

    /// <summary>A reaction of two individuals that takes most of the draw's range, or -1.</summary>
    private int leading = -1;

    public CrowdKernel(CrowdLattice lattice, CrowdLane[] lanes, Schedule schedule, AttemptSource source)
    {
        var rates = lanes[0].Rates.Open.Rates;
        (this.lattice, this.lanes, this.schedule, this.source, reactions) = (lattice, lanes, schedule, source, Array.ConvertAll(rates, rate => rate.Mechanism));
        (shares, sieve) = (new LaneRows(reactions.Length, lanes.Length, T.Count), new CrowdSieve<T>(lattice, reactions.Length, lanes.Length));
        recipes = Array.ConvertAll(reactions, reaction => new Recipe(reaction.Reactants.Length, PlaneOf(reaction, 0), PlaneOf(reaction, 1), PlaneOf(reaction, 2)));
        Party[] parties = [.. reactions.SelectMany(reaction => reaction.Reactants.Concat(reaction.Products).Where(party => reaction.ChangeOf(party) != 0)).Distinct()];
        (changed, tables) = (Array.ConvertAll(parties, party => PlaneOf(party, 0)), new AlignedBuffer(TableBytes * (ChangeTables + parties.Length)));
        for (var choice = 1; choice <= reactions.Length && reactions.Length < TableBytes; choice++)
        {
            var reaction = reactions[^choice];
            tables.Start[TableBytes * PlainTable + choice] = (byte)(rates[^choice].Formula.IsUniform ? 0 : byte.MaxValue);
            foreach (var (site, gain) in reaction.Gains.Index()) tables.Start[TableBytes * (GainTables + site) + choice] = (byte)Math.Max(0, gain);
            foreach (var (index, party) in parties.Index()) tables.Start[TableBytes * (ChangeTables + index) + choice] = (byte)reaction.ChangeOf(party);
        }
        for (var lane = 0; lane < lanes.Length; lane++) TakeRates(lane);
    }

    private struct Few;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        if (reactions.Length == 0) return;
        if (overflowing != 0 || reactions.Length >= TableBytes)
        {
            for (var lane = 0; lane < lanes.Length; lane++)
                for (var attempt = 0; attempt < block.Count; attempt++) ApplyPlainly(block, attempt, lane);
            return;
        }
        var list = stackalloc uint*[CrowdSieve<T>.LongestStretch];
        var (isSifted, last) = (source.OwnDraws is null && leading >= 0, (nint)(block.Picked + block.Count));
        for (var (strip, stretch) = (0, isSifted ? sieve.Stretch : CrowdSieve<T>.LongestStretch); strip < shares.Strips; strip++)
        {
            for (uint* first = block.Picked, past; first < (uint*)last; first = past)
            {
                uint** next = list, end = list;
                past = (uint*)Math.Min((nint)(first + stretch), last);
                if (isSifted) end = sieve.Sift(strip, leading, recipes[leading].First, recipes[leading].Second, first, ref past, list);
                else for (var attempt = first; attempt < past; attempt++) *end++ = attempt;
                Prefetch(strip, next, end);
                for (; next < end; next++)
                {
                    next = reactions.Length < 16 ? ApplyUntilTie<Few>(block, strip, next, end, out var tied) : ApplyUntilTie<T>(block, strip, next, end, out tied);
                    for (; tied != 0; tied &= tied - 1) ApplyPlainly(block, (int)(*next - block.Picked), strip * T.Count + BitOperations.TrailingZeroCount(tied));
                }
            }
        }
    }

    public override void TakeRates(int lane)
    {
        var (rates, ways, leader) = (lanes[lane].Rates, 0.0, -1);
        var unit = schedule.Pass < rates.Passes ? (1L << (ShareBits + source.UnusedKeyBits)) / schedule.AttemptRate / rates.Passes : 0;
        for (var reaction = 0; reaction < reactions.Length; reaction++)
        {
            shares.Set(reaction, lane, (short)(int)Math.Min(1 << ShareBits, rates.Bounds[reaction] * unit));
            ways += reactions[reaction].MostWays(rates.Most);
            if (recipes[reaction].Reactants != 2 || reactions.Length > CrowdSieve<T>.MostReactions) continue;

            var others = unit == 0 || rates.Busiest == 0 ? 0 : rates.Open.BusiestPick(rates.Most, without: reaction);
            sieve.Set(reaction, lane, rates.Bounds[reaction] * unit, reactions[reaction].MostWays(rates.Most), others * unit);
            if (others < rates.Busiest / 2) leader = reaction;
        }
        if (unit > 0) leading = leader;
        overflowing = overflowing & ~(1UL << lane) | (ways > short.MaxValue ? 1UL << lane : 0);
        capacities.Start[lane] = (byte)rates.Open.GreatestCapacity;
    }

    public override void Count() => lattice.Count<T>();

    public override void Dispose()
    {
        shares.Dispose();
        sieve.Dispose();
        tables.Dispose();
        capacities.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T LookUp<TSize>(byte* table, T choices) => typeof(TSize) == typeof(Few) ? T.LookUp(table, choices) : T.LookUp(table, TableBytes, choices);

    /// <summary>The individuals that are left to pick from.</summary>
    /// <param name="toPartner">From the picked site.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Left(in CrowdPlane plane, byte* site, nint toPartner) => T.Excess(T.LoadSite(site + plane.Offset + (toPartner & plane.IsPartners)), T.All(plane.Taken));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (T First, T Later) Times(T first, T later, T counts) =>
        (T.MultiplyAddShorts(first, T.WidenFirst(counts), T.All(0)), T.MultiplyAddShorts(later, T.WidenSecond(counts), T.All(0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(int strip, uint** next, uint** end)
    {
        for (nint siteBytes = lattice.SiteBytes, plane = 0; Sse.IsSupported && plane < siteBytes; plane += Math.Max(64, lattice.PlaneBytes))
        {
            var sites = lattice.Start + strip * T.Count + plane;
            for (var attempt = next; attempt < end; attempt++)
            {
                Sse.Prefetch0(sites + (*attempt)[0] * siteBytes);
                Sse.Prefetch0(sites + (*attempt)[DecodedBlock.Neighbours] * siteBytes);
            }
        }
    }

    private CrowdPlane PlaneOf(Mechanism reaction, int reactant) => reactant < reaction.Reactants.Length ? PlaneOf(reaction.Reactants[reactant], reaction.Repeats[reactant]) : default;

    private CrowdPlane PlaneOf(Party party, int taken) => new((party.State - 1) * lattice.PlaneBytes, -party.Site, (byte)taken);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyPlainly(DecodedBlock block, int attempt, int lane)
    {
        var (site, partner) = ((int)block.Picked[attempt], (int)block.Picked[attempt + DecodedBlock.Neighbours]);
        if (lane >= lanes.Length || lanes[lane].IsFinished || schedule.Pass >= lanes[lane].Rates.Passes) return;
        if (attempt >= source.AttemptsOf(lane, block) || !lattice.Geometry.IsSite(site)) return;
        var second = new SecondDraw(block.WordsOf(attempt), block.Burst, source.MemberIn(lane));
        if (lanes[lane].Rates.Choose(lanes[lane], site, partner, source.DrawOf(lane, block, attempt), schedule.AttemptRate, second) is not { } reaction) return;
        foreach (var (state, where) in reaction.Reactants) lattice[where == 0 ? site : partner, state - 1, lane]--;
        foreach (var (state, where) in reaction.Products) lattice[where == 0 ? site : partner, state - 1, lane]++;
    }

    /// <summary>
    /// Each range ends between two sums, of shares that are rounded down and up. It stops at an attempt in which some lanes' draws fall
    /// between those, or choose a rate that must be worked out, having made it in all other lanes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint** ApplyUntilTie<TSize>(DecodedBlock block, int strip, uint** next, uint** end, out ulong tied)
    {
        byte* sites = lattice.Start + strip * T.Count, table = tables.Start, firstRow = shares.Row(strip, 0);
        var members = source.OwnDraws is { } own ? own.Row(strip, AttemptSource.MemberRow) : null;
        var tail = block.Picked + Math.Min(block.TailStart, block.Count);
        nint siteBytes = lattice.SiteBytes, planeBytes = lattice.PlaneBytes, planes = lattice.Species * planeBytes;
        ReadOnlySpan<Recipe> allRecipes = recipes;
        ReadOnlySpan<CrowdPlane> allChanged = changed;
        var hasCapacities = lattice.HasCapacities;
        T zero = T.All(0), one = T.All(1), lowest = T.Repeat(short.MinValue), everywhere = T.Load(capacities.Start + strip * T.Count);

        for (; next < end; next++)
        {
            var attempt = *next;
            byte* site = sites + attempt[0] * siteBytes, partner = sites + attempt[DecodedBlock.Neighbours] * siteBytes, row = firstRow;
            var toPartner = (nint)(partner - site);

            // Draws and sums both count from the least 16-bit number, and fill half of the range.
            var (firstDraws, laterDraws) = LaneDraws.Of<T>(attempt + DecodedBlock.Draws, members);
            (firstDraws, laterDraws) = (firstDraws >> 1 ^ T.Repeat(unchecked((short)0xC000)), laterDraws >> 1 ^ T.Repeat(unchecked((short)0xC000)));
            T firstSum = lowest, laterSum = lowest, firstSlack = zero, laterSlack = zero, choice = zero, unsettled = zero;
            foreach (ref readonly var recipe in allRecipes)
            {
                var left = recipe.Reactants == 0 ? one : Left(recipe.First, site, toPartner);
                T firstWays = T.WidenFirst(left), laterWays = T.WidenSecond(left);
                if (recipe.Reactants > 1) (firstWays, laterWays) = Times(firstWays, laterWays, Left(recipe.Second, site, toPartner));
                if (recipe.Reactants > 2) (firstWays, laterWays) = Times(firstWays, laterWays, Left(recipe.Third, site, toPartner));
                (firstSum, laterSum) = (T.MultiplyAddShorts(firstWays, T.Load(row), firstSum), T.MultiplyAddShorts(laterWays, T.Load(row + T.Count), laterSum));
                (firstSlack, laterSlack) = (T.Add<short>(firstSlack, firstWays), T.Add<short>(laterSlack, laterWays));
                var below = T.CompareShorts(firstDraws, laterDraws, firstSum, laterSum);
                var mayBeBelow = T.CompareShorts(firstDraws, laterDraws, T.Add<short>(firstSum, firstSlack), T.Add<short>(laterSum, laterSlack));
                (choice, unsettled) = (T.IfNegative(below, choice + one, choice), T.IfNegative(below ^ mayBeBelow, T.All(byte.MaxValue), unsettled));
                row += 2 * T.Count;
            }

            T ownTotal = T.LoadSite(site), otherTotal = T.LoadSite(partner);
            for (var plane = planeBytes; plane < planes; plane += planeBytes) (ownTotal, otherTotal) = (ownTotal + T.LoadSite(site + plane), otherTotal + T.LoadSite(partner + plane));
            T ownRoom = T.Excess(hasCapacities ? T.LoadSite(site + planes) : everywhere, ownTotal), otherRoom = T.Excess(hasCapacities ? T.LoadSite(partner + planes) : everywhere, otherTotal);
            var lack = T.Excess(LookUp<TSize>(table + GainTables * TableBytes, choice), ownRoom) + T.Excess(LookUp<TSize>(table + (GainTables + 1) * TableBytes, choice), otherRoom);
            choice = T.IfZero(lack, choice, zero);
            if (attempt >= tail) choice = LaneDraws.WhileInTail(choice, (short)(attempt - tail), members);
            unsettled = T.IfNegative(unsettled, unsettled, LookUp<TSize>(table + PlainTable * TableBytes, choice));
            choice = T.Unless(unsettled, choice);

            var changes = table + ChangeTables * TableBytes;
            foreach (ref readonly var plane in allChanged)
            {
                var counts = site + plane.Offset + (toPartner & plane.IsPartners);
                T.Store(counts, T.LoadSite(counts) + LookUp<TSize>(changes, choice));
                changes += TableBytes;
            }

            var ties = T.NegativeLanes(unsettled);
            if (ties == 0) continue;
            tied = ties;
            return next;
        }
        tied = 0;
        return end;
    }

    private readonly struct Recipe(int reactants, CrowdPlane first, CrowdPlane second, CrowdPlane third)
    {
        public readonly int Reactants = reactants;
        public readonly CrowdPlane First = first, Second = second, Third = third;
    }
}
