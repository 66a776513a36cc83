// Layout: that of BundleActions' rows, and two words for each site, the predators' and the prey's.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Exclusion;

/// <summary>Decides and reacts in one pass, for the usual bundle: one in which nobody hops, chases or has a direction.</summary>
internal static unsafe class StillBundleKernel
{
    /// <summary>The vectors that a bundle's lanes may take.</summary>
    public const int MostStrips = 2;

    /// <summary>Stops before an attempt in which a lane's draw ties with a threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static uint* ReactUntilTie<T, TWord>(TWord* words, in Rows rows, uint* attempt, uint* end, bool prefetches)
        where T : struct, ILaneVector<T> where TWord : unmanaged, IBinaryInteger<TWord>
    {
        byte* thresholds = rows.Thresholds, members = rows.Members;
        var lanes = rows.Lanes;
        for (; attempt < end; attempt++)
        {
            if (prefetches)
            {
                Sse.Prefetch0(words + 2 * (nuint)attempt[DecodedBlock.Lookahead]);
                Sse.Prefetch0(words + 2 * (nuint)attempt[DecodedBlock.Lookahead + DecodedBlock.Neighbours]);
            }
            var draws = (short*)(attempt + DecodedBlock.Draws);
            T stride = T.Repeat(draws[0]), offset = T.Repeat(draws[1]);
            var ties = Decide(stride, offset, thresholds, members, out var dying, out var upToAttacking, out var breeding);
            if (T.Count < 8 * sizeof(TWord))
            {
                var secondRows = thresholds + BundleActions.Rows * 2 * T.Count;
                ties |= Decide(stride, offset, secondRows, members + 4 * T.Count, out var die, out var attack, out var breed) << T.Count;
                (dying, upToAttacking, breeding) = (dying | die << T.Count, upToAttacking | attack << T.Count, breeding | breed << T.Count);
            }
            if ((ties & lanes) != 0) break;

            TWord* here = words + 2 * (nuint)attempt[0], there = words + 2 * (nuint)attempt[DecodedBlock.Neighbours];
            TWord survivors = here[0] & ~TWord.CreateTruncating(dying), predators = there[0], prey = there[1];
            var eaten = survivors & TWord.CreateTruncating(upToAttacking) & prey;
            here[0] = survivors;
            there[0] = predators | eaten;
            there[1] = (prey ^ eaten) | (here[1] & TWord.CreateTruncating(breeding) & ~(predators | prey));
        }
        return attempt;
    }

    /// <returns>The lanes of one strip that tie.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Decide<T>(T stride, T offset, byte* rows, byte* members, out ulong dying, out ulong upToAttacking, out ulong breeding)
        where T : struct, ILaneVector<T>
    {
        T low = T.MultiplyAddShorts(stride, T.Load(members), offset), high = T.MultiplyAddShorts(stride, T.Load(members + T.Count), offset);
        var die = T.Compare(low, high, rows + BundleActions.DieRow * 2 * T.Count);
        var attack = T.Compare(low, high, rows + BundleActions.AttackRow * 2 * T.Count);
        var breed = T.Compare(low, high, rows + BundleActions.BreedRow * 2 * T.Count);
        (dying, upToAttacking, breeding) = (T.NegativeLanes(die), T.NegativeLanes(attack), T.NegativeLanes(breed));
        return T.ZeroLanes(T.Min(T.Min(die, attack), breed));
    }

    /// <param name="lanes">A bit for each that holds a run.</param>
    public readonly struct Rows(byte* thresholds, byte* members, ulong lanes)
    {
        public byte* Thresholds { get; } = thresholds;

        public byte* Members { get; } = members;

        public ulong Lanes { get; } = lanes;
    }
}
