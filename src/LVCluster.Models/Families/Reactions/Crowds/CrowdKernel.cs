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

    /// <summary>Of 16-bit numbers and counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (T First, T Later) Times<T>(T first, T later, T counts) where T : struct, ILaneVector<T> =>
        (T.MultiplyAddShorts(first, T.WidenFirst(counts), T.All(0)), T.MultiplyAddShorts(later, T.WidenSecond(counts), T.All(0)));

    public abstract void Apply(DecodedBlock block);

    /// <summary>Takes up the rates and the capacity of a lane's present step and pass.</summary>
    public abstract void TakeRates(int lane);

    public abstract void Count();

    public abstract void Dispose();
}

internal sealed unsafe class CrowdKernel<T> : CrowdKernel where T : struct, ILaneVector<T>
{
    private readonly CrowdLattice lattice;
    private readonly CrowdLane[] lanes;
    private readonly Schedule schedule;
    private readonly AttemptSource source;
    private readonly CrowdRanges<T> ranges;
    private readonly CrowdLeader<T>? leader;
    private readonly bool readsNoCounts;

    public CrowdKernel(CrowdLattice lattice, CrowdLane[] lanes, Schedule schedule, AttemptSource source)
    {
        var rates = lanes[0].Rates;
        (this.lattice, this.lanes, this.schedule, this.source) = (lattice, lanes, schedule, source);
        ranges = new CrowdRanges<T>(lattice, rates, lanes.Length, source.OwnDraws);
        leader = rates.MayLead ? new CrowdLeader<T>(lattice, rates.Rates[^1], lanes.Length) : null;
        readsNoCounts = !Array.Exists(rates.Rates, rate => rate.Formula.ReadsCounts);
        for (var lane = 0; lane < lanes.Length; lane++) TakeRates(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        if (!ranges.Suffices)
        {
            for (var lane = 0; lane < lanes.Length; lane++)
                for (var attempt = 0; attempt < block.Count; attempt++) ApplyPlainly(block, attempt, lane);
            return;
        }
        for (var (first, leastOfLeader) = (0, leader?.LeastDraw ?? int.MaxValue); first < block.Count; first += Stretch.Length)
        {
            var (count, areApart) = (Math.Min(Stretch.Length, block.Count - first), false);
            var low = ulong.MaxValue >> Stretch.Length - count;
            if (leastOfLeader < short.MaxValue) low = Stretch.Sort(block.Picked + first, low, leastOfLeader, out areApart);
            for (var strip = 0; strip * T.Count < lanes.Length; strip++) ApplyStretch(block, strip, block.Picked + first, count, low, areApart && readsNoCounts);
        }
    }

    public override void TakeRates(int lane)
    {
        var rates = lanes[lane].Rates;
        var whole = schedule.Pass < rates.Passes ? schedule.AttemptRate / (1L << source.UnusedKeyBits) : double.PositiveInfinity;
        lattice.SetCapacity(lane, rates.Open.GreatestCapacity);
        ranges.TakeRates(lane, rates, whole);
        leader?.TakeRates(lane, rates, whole);
    }

    public override void Count() => lattice.Count<T>();

    public override void Dispose()
    {
        ranges.Dispose();
        leader?.Dispose();
    }

    /// <param name="low">A bit for each attempt that is not the leader's.</param>
    /// <param name="mayWait">Whether those can be made after all the others.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ApplyStretch(DecodedBlock block, int strip, uint* attempts, int count, ulong low, bool mayWait)
    {
        var next = 0;
        while (low != 0 && !mayWait)
        {
            // Adding the lowest bit carries through those that follow it without a break.
            var unbroken = low & ~(low + (low & 0 - low));
            Lead(block, strip, attempts + next, attempts + BitOperations.TrailingZeroCount(low));
            FindRanges(block, strip, attempts, unbroken);
            (next, low) = (BitOperations.Log2(unbroken) + 1, low ^ unbroken);
        }
        Lead(block, strip, attempts + next, attempts + count);
        FindRanges(block, strip, attempts, low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lead(DecodedBlock block, int strip, uint* attempt, uint* end)
    {
        for (; attempt < end; attempt++) Settle(block, strip, attempt = leader!.Apply(strip, attempt, end - 1, out var tied), tied);
    }

    /// <param name="attempts">A bit for each, from the first on.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FindRanges(DecodedBlock block, int strip, uint* first, ulong attempts)
    {
        for (; attempts != 0; attempts &= attempts - 1)
        {
            attempts = ranges.Apply(block, strip, first, attempts, out var tied);
            Settle(block, strip, first + BitOperations.TrailingZeroCount(attempts), tied);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Settle(DecodedBlock block, int strip, uint* attempt, ulong tied)
    {
        for (; tied != 0; tied &= tied - 1) ApplyPlainly(block, (int)(attempt - block.Picked), strip * T.Count + BitOperations.TrailingZeroCount(tied));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyPlainly(DecodedBlock block, int attempt, int lane)
    {
        var (site, partner) = ((int)block.Picked[attempt], (int)block.Picked[attempt + DecodedBlock.Neighbours]);
        if (lane >= lanes.Length || lanes[lane].IsFinished || schedule.Pass >= lanes[lane].Rates.Passes) return;
        if (attempt >= source.AttemptsOf(lane, block) || !lattice.Geometry.IsSite(site)) return;
        var second = new SecondDraw(block.WordsOf(attempt), block.Burst, source.MemberIn(lane));
        if (lanes[lane].Rates.Choose(lanes[lane], site, partner, source.DrawOf(lane, block, attempt), second) is not { } reaction) return;
        foreach (var (state, where) in reaction.Reactants) lattice[where == 0 ? site : partner, state - 1, lane]--;
        foreach (var (state, where) in reaction.Products) lattice[where == 0 ? site : partner, state - 1, lane]++;
    }
}
