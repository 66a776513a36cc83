// Layout: for each season, a bucket for each value of a draw's first bits, holding the position of a table of effects, and
// then those tables. A table is indexed by the picked site's byte × 16 + its neighbour's state. Neighbouring buckets share
// one. A bucket with a threshold in it has none.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>One run, with the effect of every attempt looked up instead of branched on.</summary>
internal sealed unsafe class SingleRunKernel : ReactionKernel
{
    private const int BucketBits = 11, Buckets = 1 << BucketBits, TableLength = 2 * ByteLattice.IsPoor * 16, NoTable = 0;

    private readonly AlignedBuffer?[] bySeason = new AlignedBuffer?[2];
    private ushort* buckets;

    public SingleRunKernel(KernelSetup setup) : base(setup) => TakeRates(0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(DecodedBlock block)
    {
        var count = Math.Min(block.Count, Setup.Source.AttemptsOf(0, block));
        for (var attempt = 0; (attempt = ApplyUntilTie(block.Picked, attempt, count)) < count; attempt++) ApplyPlainly(block, attempt, lane: 0);
    }

    public override void TakeRates(int lane)
    {
        var season = Setup.Lanes[0].Season;
        buckets = (ushort*)(bySeason[(int)season] ??= TablesFor(season)).Start;
    }

    public override void Dispose()
    {
        foreach (var tables in bySeason) tables?.Dispose();
    }

    private AlignedBuffer TablesFor(Season season)
    {
        var rates = Setup.Lanes[0].Rates;
        var sums = rates.SumsIn(season, Habitat.Rich).Concat(rates.SumsIn(season, Habitat.Poor));
        int[] ends = [.. sums.Select(sum => (int)(ChanceBelow(sum) * Buckets)).Append(Buckets).Distinct().Order()];
        var buffer = new AlignedBuffer((Buckets + (ends.Length + 1) * TableLength) * sizeof(ushort));

        var first = 0;
        foreach (var (index, end) in ends.Index())
        {
            new Span<ushort>((ushort*)buffer.Start + first, end - first).Fill((ushort)(index + 1));
            var table = (ushort*)buffer.Start + Buckets + (index + 1) * TableLength;
            var draw = (double)first / Buckets / (1 << Setup.Source.UnusedKeyBits);
            for (var pair = 0; pair < Pairs.States * Pairs.States; pair++)
            {
                var (here, there) = Math.DivRem(pair, Pairs.States);
                table[here * 16 + there] = EffectOf(Pairs.Choose(here, there, rates.Rule, season, Habitat.Rich, draw, Setup.Schedule.AttemptRate));
                table[(here | ByteLattice.IsPoor) * 16 + there] =
                    EffectOf(Pairs.Choose(here, there, rates.Rule, season, Habitat.Poor, draw, Setup.Schedule.AttemptRate));
            }
            first = Math.Min(Buckets, end + 1);
            if (first == Buckets) break;
        }
        return buffer;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ApplyUntilTie(uint* picked, int first, int count)
    {
        var sites = Setup.Lattice.Start;
        ushort* tableOf = buckets, tables = tableOf + Buckets;
        var (member, hasThreeSites, prefetches) = ((uint)Setup.Source.MemberIn(0), Pairs.HasThreeSites, Prefetches);
        for (uint* attempt = picked + first, end = picked + count; attempt < end; attempt++)
        {
            if (prefetches)
            {
                Sse.Prefetch0(sites + attempt[DecodedBlock.Lookahead]);
                Sse.Prefetch0(sites + attempt[DecodedBlock.Lookahead + DecodedBlock.Neighbours]);
            }

            // The high half is the offset less 2¹⁵, and the low half the stride.
            var draw = attempt[DecodedBlock.Draws];
            nuint table = tableOf[(draw + (draw << 16) * member + (1u << 31)) >> (32 - BucketBits)];
            if (table == NoTable) return (int)(attempt - picked);

            byte* site = sites + *attempt, neighbour = sites + attempt[DecodedBlock.Neighbours];
            nuint here = *site, there = *neighbour;
            nuint effect = tables[table * TableLength + here * 16 + (there & ByteLattice.StateBits)];
            if (hasThreeSites)
            {
                var beyond = sites + attempt[DecodedBlock.Thirds];
                nuint third = *beyond, needed = effect >> 8 & ByteLattice.StateBits;
                effect *= (nuint)(needed * (needed ^ ((third & ByteLattice.StateBits) + 1)) == 0 ? 1 : 0);
                *beyond = (byte)(third ^ effect >> 12);
            }
            *site = (byte)(here ^ (effect & ByteLattice.StateBits));
            *neighbour = (byte)(there ^ (effect >> 4 & ByteLattice.StateBits));
        }
        return count;
    }
}
