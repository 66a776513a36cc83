// Layout: a row with each lane's share of the draw for each way to pick the reactants, and one with the draw at which its range begins.
// Draws have 16 bits, and count from the least such number.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// Makes the attempts that can only be the reaction that <see cref="CrowdRates.Leads"/>, which are most. It does not branch on the outcome:
/// where one fails, it writes back what was there.
/// </summary>
internal sealed unsafe class CrowdLeader<T> : IDisposable where T : struct, ILaneVector<T>
{
    private const int ShareRow = 0, StartRow = 1, Range = 1 << 16;

    private readonly CrowdLattice lattice;
    private readonly Mechanism reaction;
    private readonly LaneRows rows;

    /// <summary>A reactant on the picked site.</summary>
    private readonly CrowdPlane one;

    /// <summary>The other reactant, another count that changes, and the rest of those. The first two may change by nothing.</summary>
    private readonly Change other, third;

    /// <inheritdoc cref="other"/>
    private readonly Change[] further;

    /// <summary>By lane, the least draw that is no other reaction's.</summary>
    private readonly int[] leastDraws;

    private readonly bool isWeighed, converts;

    /// <summary>A bit for each lane in which the ways to pick the reactants may not fit a byte.</summary>
    private ulong crowded;

    public CrowdLeader(CrowdLattice lattice, OpenRate rate, int lanes)
    {
        (this.lattice, reaction, rows, leastDraws, isWeighed) = (lattice, rate.Mechanism, new LaneRows(2, lanes, T.Count), new int[lanes], !rate.Formula.IsUniform);
        Party[] reactants = [.. reaction.Reactants.OrderBy(party => (party.Site, reaction.ChangeOf(party) != 0))];
        Change[] rest = [.. reaction.Changed.Where(party => party != reactants[1]).Select(party => ChangeOf(party))];
        (one, other) = (CrowdPlane.Of(lattice, reactants[0]), ChangeOf(reactants[1], taken: reaction.Repeats[1]));
        (third, further) = (rest.FirstOrDefault(other with { Amount = 0 }), [.. rest.Skip(1)]);
        converts = !isWeighed && further.Length == 0 && reaction.Gains.Max() <= 0 && other.Plane.Taken == 0 && third.Plane.ToCell == other.Plane.ToCell;
        for (var lane = 0; lane < rows.Strips * T.Count; lane++) rows.Set(StartRow, lane, short.MinValue);

        Change ChangeOf(Party party, int taken = 0) => new(CrowdPlane.Of(lattice, party, taken), (byte)reaction.ChangeOf(party));
    }

    /// <summary>Stands for the usual kind, such as predation: the other reactant leaves or turns into another species, at one rate everywhere.</summary>
    private struct Conversion;

    /// <summary>Of all lanes. It takes no attempt with a smaller <see cref="DecodedBlock.DrawOf"/>.</summary>
    public int LeastDraw { get; private set; }

    /// <param name="whole">The rate that all draws stand for; infinite in a pass that the lane leaves out.</param>
    public void TakeRates(int lane, CrowdRates rates, double whole)
    {
        var (start, end) = (rates.StartOfLeader / whole * Range, Math.Ceiling(rates.BusiestOfAPass / whole * Range));
        var mostWays = reaction.MostWays(rates.Most);
        var takesIt = rates.Leads && end + mostWays + 1 < Range;
        crowded = crowded & ~(1UL << lane) | (mostWays >= sbyte.MaxValue ? 1UL << lane : 0);
        rows.Set(ShareRow, lane, (short)(takesIt ? (int)(rates.Bounds[^1] / rates.Passes / whole * Range) : 0));
        rows.Set(StartRow, lane, (short)((takesIt ? (int)start : 0) + short.MinValue));
        leastDraws[lane] = (int)(takesIt ? start : end) + 1;
        LeastDraw = leastDraws.Max() + short.MinValue;
    }

    /// <summary>Makes attempts of a sorted <see cref="Stretch"/>, up to a tie.</summary>
    /// <param name="tied">The lanes in which the last one is left to the plain rule.</param>
    /// <returns>The last that it made.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint* Apply(int strip, uint* attempt, uint* last, out ulong tied) =>
        converts && crowded == 0 ? Apply<Conversion>(strip, attempt, last, out tied) : Apply<T>(strip, attempt, last, out tied);

    public void Dispose() => rows.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(byte* counts, T amount, T where) => T.Store(counts, T.AddIfNegative(where, T.LoadSite(counts), amount));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint* Apply<TShape>(int strip, uint* attempt, uint* last, out ulong tied)
    {
        const int Ahead = DecodedBlock.Lookahead / 2;
        byte* sites = lattice.Start + strip * T.Count, row = rows.Row(strip, ShareRow);
        byte* ones = sites + one.Offset, others = sites + other.Plane.Offset, thirds = sites + third.Plane.Offset;
        nint siteBytes = lattice.SiteBytes, toOther = other.Plane.ToCell, toThird = third.Plane.ToCell;
        T firstShares = T.Load(row), laterShares = T.Load(row + T.Count), firstStarts = T.Load(row + 2 * T.Count), laterStarts = T.Load(row + 3 * T.Count);
        T taken = T.All(other.Plane.Taken), toOthers = T.All(other.Amount), toThirds = T.All(third.Amount), zero = T.All(0);
        var isConversion = typeof(TShape) == typeof(Conversion);
        ulong ties;
        for (; ; attempt++)
        {
            var ahead = attempt[toOther + Ahead] * siteBytes;
            Prefetch.At(ones + attempt[Ahead] * siteBytes);
            Prefetch.At(others + ahead);
            Prefetch.At(thirds + (isConversion ? ahead : attempt[toThird + Ahead] * siteBytes));
            var ofOther = attempt[toOther] * siteBytes;
            T counts = T.LoadSite(ones + *attempt * siteBytes), otherCounts = T.LoadSite(others + ofOther), draws = T.Repeat(Stretch.LeadersDrawOf(attempt));
            var (firstWays, laterWays) = CrowdKernel.Times(T.WidenFirst(counts), T.WidenSecond(counts), isConversion ? otherCounts : T.Excess(otherCounts, taken));

            // The shares are rounded down, so the true range ends up to one draw later for each way.
            T firstEnds = T.MultiplyAddShorts(firstWays, firstShares, firstStarts), laterEnds = T.MultiplyAddShorts(laterWays, laterShares, laterStarts);
            T beyond = T.CompareShorts(draws, draws, firstEnds, laterEnds), happens = beyond;
            if (isConversion) ties = T.ZeroLanes(T.Excess(beyond, T.Narrow(firstWays, laterWays)));
            else
            {
                ties = T.NegativeLanes(beyond ^ T.CompareShorts(draws, draws, T.Add<short>(firstEnds, firstWays), T.Add<short>(laterEnds, laterWays)));
                for (var site = 0; site < reaction.Gains.Length; site++)
                {
                    if (reaction.Gains[site] <= 0) continue;
                    happens = T.IfZero(lattice.LackFor(T.All((byte)reaction.Gains[site]), sites + attempt[site * DecodedBlock.Neighbours] * siteBytes, strip), happens, zero);
                }
                if (isWeighed) (ties, happens) = (ties | T.NegativeLanes(happens), zero);
                foreach (ref readonly var change in further.AsSpan()) Add(change.Plane.At(sites, siteBytes, attempt), T.All(change.Amount), happens);
            }
            Add(others + ofOther, toOthers, happens);
            Add(thirds + (isConversion ? ofOther : attempt[toThird] * siteBytes), toThirds, happens);
            if (ties != 0 || attempt == last) break;
        }
        tied = ties;
        return attempt;
    }

    private readonly record struct Change(CrowdPlane Plane, byte Amount);
}
