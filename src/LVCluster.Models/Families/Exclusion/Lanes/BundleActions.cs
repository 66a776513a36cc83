// Layout: a row of LaneRows for each of AttemptRule.Thresholds, and a LaneActions for each attempt of a block.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Exclusion;

/// <summary>The lanes that try each of <see cref="Actions"/> in one attempt, a bit for each.</summary>
internal struct LaneActions
{
    public ulong Die, Attack, Breed, Chase, Hop;

    public void Set(int lane, Actions actions)
    {
        var others = ~(1UL << lane);
        (Die, Attack, Breed) = (With(Die, Actions.Die), With(Attack, Actions.Attack), With(Breed, Actions.Breed));
        (Chase, Hop) = (With(Chase, Actions.Chase), With(Hop, Actions.Hop));

        ulong With(ulong lanes, Actions action) => (actions & action) != 0 ? lanes | ~others : lanes & others;
    }
}

/// <summary>A lattice whose lanes can each do something else in an attempt.</summary>
internal unsafe interface IBundleLattice
{
    /// <summary>By <see cref="StillBundleKernel"/>.</summary>
    uint* ReactUntilTie(in StillBundleKernel.Rows rows, int vectorBytes, uint* attempt, uint* end);

    /// <param name="actions">For every attempt of the block.</param>
    void Apply(DecodedBlock block, LaneActions* actions, int first, int end);
}

/// <summary>Works out what each lane of a bundle tries: by the first bits of its draw, or by the plain rule where those tie with a threshold.</summary>
internal sealed unsafe class BundleActions : IDisposable
{
    public const int DieRow = 0, AttackRow = 1, BreedRow = 2, ChaseRow = 3, HopRow = 4, Rows = 5;

    private readonly AttemptSource source;
    private readonly AttemptRule[] rules;
    private readonly LaneRows thresholds;
    private readonly AlignedBuffer actions = new(DecodedBlock.MaxCount * sizeof(LaneActions));
    private readonly int vectorBytes;
    private readonly uint lastWordAlongX;
    private readonly ulong directedLanes;
    private readonly bool moves;

    public BundleActions(AttemptSource source, IReadOnlyList<Run> runs, int vectorBytes)
    {
        (this.source, this.vectorBytes, rules) = (source, vectorBytes, [.. runs.Select(run => new AttemptRule(run.Point))]);
        lastWordAlongX = new Hypercube(ExclusionRule.ShapeOf(runs[0].Point)).LastWordAlongX;
        thresholds = new LaneRows(Rows, runs.Count, vectorBytes);
        foreach (var (lane, run) in runs.Index())
        {
            foreach (var (row, draw) in rules[lane].Thresholds.Index()) thresholds.Set(row, lane, LaneRows.Threshold((double)draw / AttemptRule.Draws));
            if (run.Point[ExclusionRule.Directed]) directedLanes |= 1UL << lane;
            moves |= run.Point[ExclusionRule.Diffusion] > 0 || run.Point[ExclusionRule.Chase] > 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(DecodedBlock block, IBundleLattice lattice)
    {
        var attempt = 0;
        if (!moves && directedLanes == 0 && rules.Length <= StillBundleKernel.MostStrips * vectorBytes)
        {
            var end = Math.Clamp(block.TailStart, 0, block.Count);
            for (; (attempt = ReactUntilTie(block, lattice, attempt, end)) < end; attempt++)
                lattice.Apply(block, Decide(block, attempt, attempt + 1), attempt, attempt + 1);
        }
        lattice.Apply(block, Decide(block, attempt, block.Count), attempt, block.Count);
    }

    public void Dispose()
    {
        thresholds.Dispose();
        actions.Dispose();
    }

    /// <summary>Valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneActions* Decide(DecodedBlock block, int first, int end)
    {
        var tried = (LaneActions*)actions.Start;
        for (var attempt = first; (attempt = DecideUntilTie(block, attempt, end, out var tied)) < end; attempt++)
        {
            var alongX = block.WordsOf(attempt).Bond <= lastWordAlongX;
            for (; tied != 0; tied &= tied - 1)
            {
                var lane = BitOperations.TrailingZeroCount(tied);
                tried[attempt].Set(lane, rules[lane].ActionsAt(AttemptRule.DrawOf(source.DrawOf(lane, block, attempt)), alongX));
            }
        }
        for (var attempt = first; directedLanes != 0 && attempt < end; attempt++)
            tried[attempt].Attack &= ~(directedLanes * (block.WordsOf(attempt).Bond <= lastWordAlongX ? 0UL : 1UL));
        return tried;
    }

    private int ReactUntilTie(DecodedBlock block, IBundleLattice lattice, int first, int end)
    {
        var rows = new StillBundleKernel.Rows(thresholds.Row(0, 0), source.OwnDraws!.Row(0, AttemptSource.MemberRow), ulong.MaxValue >> (64 - rules.Length));
        return (int)(lattice.ReactUntilTie(rows, vectorBytes, block.Picked + first, block.Picked + end) - block.Picked);
    }

    private int DecideUntilTie(DecodedBlock block, int first, int end, out ulong tied) => vectorBytes switch
    {
        64 => DecideUntilTie<LaneVector512>(block, first, end, out tied),
        32 => DecideUntilTie<LaneVector256>(block, first, end, out tied),
        _ => DecideUntilTie<LaneVector128<UInt128>>(block, first, end, out tied),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int DecideUntilTie<T>(DecodedBlock block, int first, int end, out ulong tied) where T : struct, ILaneVector<T>
    {
        var rowBytes = 2 * T.Count;
        byte* firstRows = thresholds.Row(0, 0), firstMembers = source.OwnDraws!.Row(0, AttemptSource.MemberRow);
        var (lanes, tailStart, anyMoves) = (rules.Length, block.TailStart, moves);
        var allLanes = ulong.MaxValue >> (64 - lanes);
        var draws = (short*)(block.Picked + DecodedBlock.Draws);
        var tried = (LaneActions*)actions.Start + first;
        for (nint attempt = first; attempt < end; attempt++, tried++)
        {
            T stride = T.Repeat(draws[2 * attempt]), offset = T.Repeat(draws[2 * attempt + 1]);
            ulong dying = 0, upToAttacking = 0, breeding = 0, upToChasing = 0, hopping = 0, ties = 0, active = allLanes;
            byte* rows = firstRows, members = firstMembers;

            // With 512 bits there is only one strip, and the compiler drops the loop.
            for (var lane = 0; lane < (T.Count == 64 ? 1 : lanes); lane += T.Count, rows += Rows * rowBytes, members += 2 * rowBytes)
            {
                T low = T.MultiplyAddShorts(stride, T.Load(members), offset), high = T.MultiplyAddShorts(stride, T.Load(members + T.Count), offset);
                T die = T.Compare(low, high, rows + DieRow * rowBytes), attack = T.Compare(low, high, rows + AttackRow * rowBytes);
                T breed = T.Compare(low, high, rows + BreedRow * rowBytes), nearest = T.Min(T.Min(die, attack), breed);
                dying |= T.NegativeLanes(die) << lane;
                upToAttacking |= T.NegativeLanes(attack) << lane;
                breeding |= T.NegativeLanes(breed) << lane;
                if (anyMoves)
                {
                    T chase = T.Compare(low, high, rows + ChaseRow * rowBytes), stay = T.Compare(low, high, rows + HopRow * rowBytes);
                    nearest = T.Min(nearest, T.Min(chase, stay));
                    upToChasing |= T.NegativeLanes(chase) << lane;
                    hopping |= T.NegativeLanes(stay ^ T.All(byte.MaxValue)) << lane;
                }
                ties |= T.ZeroLanes(nearest) << lane;
                if (attempt < tailStart) continue;
                var intoTail = T.Repeat((short)(attempt - tailStart));
                active &= ~(T.NegativeLanes(T.Compare(intoTail, intoTail, members + AttemptSource.TailRow * rowBytes) ^ T.All(byte.MaxValue)) << lane);
            }

            (tried->Die, tried->Attack, tried->Breed) = (dying & active, upToAttacking & ~dying & active, breeding & active);
            (tried->Chase, tried->Hop) = (upToChasing & ~upToAttacking & active, hopping & active);
            if ((ties & active) == 0) continue;
            tied = ties & active;
            return (int)attempt;
        }
        tied = 0;
        return end;
    }
}
