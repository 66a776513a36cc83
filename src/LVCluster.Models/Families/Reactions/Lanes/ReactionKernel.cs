using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>What a kernel works on.</summary>
internal sealed record KernelSetup(ByteLattice Lattice, ReactionLane[] Lanes, Schedule Schedule, AttemptSource Source);

/// <summary>
/// Makes attempts in every lane of a <see cref="ByteLattice"/>. It decides by the first bits of a draw, and falls back on
/// the plain rule for the few lanes and attempts in which those do not settle it.
/// </summary>
internal abstract class ReactionKernel(KernelSetup setup) : IDisposable
{
    /// <summary>A vector holds a code in a byte. A rule with more runs in one lane.</summary>
    public const int MostCodesInLanes = 252;

    protected const int ShortTable = 16;

    /// <summary>A smaller lattice stays in the nearer caches, where prefetching costs more than it saves.</summary>
    private const int PrefetchedFromBytes = 1 << 19;

    protected KernelSetup Setup => setup;

    protected PairTable Pairs { get; } = setup.Lanes[0].Rates.Pairs;

    protected bool IsPatchy { get; } = setup.Lanes[0] is { Rates.Rule.Patches: not null, Seen: null };

    protected bool Prefetches { get; } = Sse.IsSupported && setup.Lattice.Bytes >= PrefetchedFromBytes;

    /// <summary>The widest vector that a machine has for a lane's rule, and that the sites fill.</summary>
    public static int VectorBytes(ReactionLane lane, int siteBytes, VectorWidth width)
    {
        var looksUpIn512 = (lane.Seen?.Table.CountsNeighbours != true && lane.Rates.Pairs.States * lane.Rates.Pairs.States <= ShortTable) || Avx512Vbmi.IsSupported;
        return VectorWidths.BytesFor(siteBytes, width == VectorWidth.Avx512 && !looksUpIn512 ? VectorWidth.Avx2 : width);
    }

    public static ReactionKernel For(KernelSetup setup, int vectorBytes)
    {
        var seen = setup.Lanes[0].Seen;
        return Math.Min(setup.Lattice.SiteBytes, vectorBytes) switch
        {
            1 => seen is not null ? new SingleSeeingKernel(setup) : new SingleRunKernel(setup),
            2 => Of<LaneVector128<ushort>>(),
            4 => Of<LaneVector128<uint>>(),
            8 => Of<LaneVector128<ulong>>(),
            16 => Of<LaneVector128<UInt128>>(),
            32 => Of<LaneVector256>(),
            _ => Of<LaneVector512>(),
        };

        ReactionKernel Of<T>() where T : struct, ILaneVector<T> => seen?.Table.CountsNeighbours == true ? new CountingKernel<T>(setup) : new VectorKernel<T>(setup);
    }

    public abstract void Apply(DecodedBlock block);

    /// <summary>Takes up the rates of a lane's present step and pass.</summary>
    public abstract void TakeRates(int lane);

    public abstract void Dispose();

    /// <summary>
    /// What a reaction does, as bits to flip. The low byte has four for the picked site and four for its neighbour. The
    /// high byte has 1 + the state that the third site must hold, or 0 if any will do, and then four for that site.
    /// </summary>
    protected static ushort EffectOf(Reaction? reaction)
    {
        if (reaction is not (var before, var after, _)) return 0;
        var effect = before[0] ^ after[0];
        if (before.Length > 1) effect |= (before[1] ^ after[1]) << 4;
        if (before.Length > 2) effect |= (before[2] + 1) << 8 | (before[2] ^ after[2]) << 12;
        return (ushort)effect;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static bool Is<TAnswer>() => typeof(TAnswer) == typeof(Yes);

    /// <param name="onThird">The high byte of each lane's effect.</param>
    /// <param name="acts">Zero in the lanes that sit the attempt out.</param>
    /// <returns>The same, and zero too where the third site does not hold what it must.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static unsafe T ChangeThird<T>(byte* site, T onThird, T acts) where T : struct, ILaneVector<T>
    {
        T zero = T.All(0), stateBits = T.All(ByteLattice.StateBits), third = T.LoadSite(site), needed = onThird & stateBits;
        acts = T.IfZero(T.Min(needed, needed ^ ((third & stateBits) + T.All(1))), acts, zero);
        T.Store(site, third ^ T.IfZero(acts, zero, onThird >> 4 & stateBits));
        return acts;
    }

    /// <summary>The chance that a block's draw is below a sum of rates.</summary>
    protected double ChanceBelow(double sum) => sum / setup.Schedule.AttemptRate * (1 << setup.Source.UnusedKeyBits);

    /// <summary>For one of the sums of a lane's rates that see, in the pass that is under way.</summary>
    protected short SeenThresholdOf(ReactionLane lane, int sum) =>
        LaneRows.Threshold(setup.Schedule.Pass < lane.Passes ? ChanceBelow(lane.Seen!.Sums[sum] / lane.Passes) : 0);

    /// <param name="lanes">A bit for each, from the first on.</param>
    protected void ApplyPlainly(DecodedBlock block, int attempt, int firstLane, ulong lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            var lane = firstLane + BitOperations.TrailingZeroCount(lanes);
            if (lane < setup.Lanes.Length) ApplyPlainly(block, attempt, lane);
        }
    }

    protected unsafe void ApplyPlainly(DecodedBlock block, int attempt, int lane)
    {
        if (attempt >= setup.Source.AttemptsOf(lane, block)) return;
        var sites = (int*)block.Picked + attempt;
        ReadOnlySpan<int> line = [sites[0], sites[DecodedBlock.Neighbours], sites[DecodedBlock.Thirds]];
        var reaction = Choose(block, attempt, lane, new Line(line[0], line[1], line[2], Direction: 0), setup.Source.DrawOf(lane, block, attempt));
        if (reaction is null || (reaction.Before.Length == 3 && setup.Lattice.StateAt(line[2], lane) != reaction.Before[2])) return;
        for (var i = 0; i < reaction.After.Length; i++) setup.Lattice.SetState(line[i], lane, reaction.After[i]);
    }

    /// <summary>By the plain rule.</summary>
    /// <param name="sites">Without their direction.</param>
    private Reaction? Choose(DecodedBlock block, int attempt, int lane, Line sites, double draw)
    {
        var (run, schedule, words) = (setup.Lanes[lane], setup.Schedule, block.WordsOf(attempt));
        if (run.Seen is not { } seen)
        {
            var habitat = ByteLattice.HabitatOf(setup.Lattice[sites.Picked, lane]);
            return Pairs.Choose(run.StateAt(sites.Picked), run.StateAt(sites.Second), run.Rates.Rule, run.Season, habitat, draw, schedule.AttemptRate);
        }
        if (schedule.Pass >= run.Passes || !setup.Lattice.Geometry.IsSite(sites.Picked)) return null;
        var line = sites with { Direction = schedule.Space.DirectionOf(words, sites.Picked) };
        return seen.Choose(line, run.StateAt, draw, schedule.AttemptRate, run.Passes, new SecondDraw(words, block.Burst, setup.Source.MemberIn(lane)));
    }

    // Kinds of rule as types, so that the compiler leaves out of a loop what a kind does not need.
    protected struct Yes;

    protected struct No;
}
