// Layout: two words a site, the predators' and then the prey's. Bit i of each belongs to the run in lane i. A range's
// payload has a mask for each action, laid out like a site, with a bit set where that species in that lane tries it.
// A 128-bit vector holds one whole site, so the same code serves every processor.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models.Exclusion;

/// <summary>As many runs as <typeparamref name="TWord"/> has bits, all updated by the same few logical operations.</summary>
internal sealed unsafe class BitSlicedLattice<TWord>(IReadOnlyList<ParameterSet> points)
    : FastLattice(ExclusionRule.ShapeOf(points[0]), sizeof(Site)), IBundleLattice where TWord : unmanaged, IBinaryInteger<TWord>
{
    private readonly int[] bitCounts = new int[8 * sizeof(Site)];
    private readonly ColumnCache columns = new(ExclusionRule.ShapeOf(points[0]).Sites, sizeof(Site));
    private KeyRanges<Masks>? masks;

    private Site* Sites => (Site*)Start;

    public override SiteLanes this[int site]
    {
        get => new(Sites[site].Predator, Sites[site].Prey);
        set => Sites[site].Set(value.Predators, value.Prey);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(uint* picked, int count)
    {
        masks ??= new KeyRanges<Masks>([.. points.Select(point => new AttemptRule(point))], actions => new Masks(actions));
        for (uint* attempt = picked, end = picked + count; (attempt = ApplyUntilChase(attempt, end, masks.Table)) < end; attempt++)
            Chase((int)*attempt, (int)attempt[DecodedBlock.Neighbours], KeyRanges<Masks>.Find(masks.Table, attempt[DecodedBlock.Draws])->Chase);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(DecodedBlock block, LaneActions* actions, int first, int end)
    {
        for (var attempt = first; (attempt = ApplyUntilChase(block.Picked, actions, attempt, end)) < end; attempt++)
            Chase((int)block.Picked[attempt], (int)block.Picked[attempt + DecodedBlock.Neighbours], actions[attempt].Chase);
    }

    public uint* ReactUntilTie(in StillBundleKernel.Rows rows, int vectorBytes, uint* attempt, uint* end) => vectorBytes switch
    {
        64 => StillBundleKernel.ReactUntilTie<LaneVector512, TWord>((TWord*)Start, rows, attempt, end, Prefetches),
        32 => StillBundleKernel.ReactUntilTie<LaneVector256, TWord>((TWord*)Start, rows, attempt, end, Prefetches),
        _ => StillBundleKernel.ReactUntilTie<LaneVector128<UInt128>, TWord>((TWord*)Start, rows, attempt, end, Prefetches),
    };

    public override void Count()
    {
        columns.Forget();
        BitColumns.Count(Bytes, bitCounts);
    }

    public override (int Predators, int Prey) PopulationsOf(int lane) => (bitCounts[lane], bitCounts[bitCounts.Length / 2 + lane]);

    public override void ReadCounts(int lane, int species, Span<byte> counts) =>
        SmallCounts.Match(columns.Read(Start, species * sizeof(TWord) + lane / 8), 1 << lane % 8, 1 << lane % 8, counts);

    public override void Dispose()
    {
        masks?.Dispose();
        columns.Dispose();
        base.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Widen(TWord word) => ulong.CreateTruncating(word);

    /// <summary>Exchanges the predators' word and the prey's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Swap(Vector128<byte> site) =>
        Vector128.ShuffleNative(site, Vector128<byte>.Indices ^ Vector128.Create((byte)sizeof(TWord)));

    /// <summary>
    /// Stops at an attempt in which some lane chases, having done all else in it. The call stays out of this loop,
    /// which then keeps everything in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint* ApplyUntilChase(uint* attempt, uint* end, byte* table)
    {
        var sites = Sites;
        var prefetches = Prefetches;
        for (; attempt < end; attempt++)
        {
            if (prefetches) PrefetchAhead(sites, attempt);
            Site* here = sites + *attempt, there = sites + attempt[DecodedBlock.Neighbours];
            var tries = KeyRanges<Masks>.Find(table, attempt[DecodedBlock.Draws]);

            Vector128<byte> actor = here->Both, target = there->Both, swapped = Swap(target);
            var empty = ~(target | swapped);
            var eaten = actor & swapped & tries->Attack;
            there->Both = target ^ eaten ^ Swap(eaten) ^ (actor & empty & tries->HopOrBreed);
            here->Both = actor & ~((empty & tries->Hop) | tries->Die);
            if (tries->Chase != 0) break;
        }
        return attempt;
    }

    /// <summary>The same for a bundle, whose masks are new at every attempt.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ApplyUntilChase(uint* picked, LaneActions* actions, int first, int count)
    {
        var sites = Sites;
        var prefetches = Prefetches;
        var tries = actions + first;
        for (uint* attempt = picked + first, end = picked + count; attempt < end; attempt++, tries++)
        {
            if (prefetches) PrefetchAhead(sites, attempt);
            Site* here = sites + *attempt, there = sites + attempt[DecodedBlock.Neighbours];
            ulong predators = here->Predator, prey = here->Prey, empty = ~(there->Predator | there->Prey);
            ulong eaten = predators & there->Prey & tries->Attack, hops = empty & tries->Hop;
            there->Set(there->Predator | eaten | (predators & hops), (there->Prey ^ eaten) | (prey & (hops | (empty & tries->Breed))));
            here->Set(predators & ~(hops | tries->Die), prey & ~hops);
            if (tries->Chase != 0) return (int)(attempt - picked);
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Chase(int here, int there, ulong lanes)
    {
        var sites = Sites;
        lanes &= sites[here].Predator & ~(sites[there].Predator | sites[there].Prey);
        if (lanes == 0) return;

        // In each lane, four bits count 7 + the prey around there − the prey around here. The top one says which has more.
        ulong ones = ~0UL, twos = ~0UL, fours = ~0UL, eights = 0;
        for (var direction = 0; direction < 2 * Shape.Dimensions; direction++)
        {
            ulong up = sites[Shape.Neighbour(there, direction)].Prey, down = sites[Shape.Neighbour(here, direction)].Prey;
            ulong intoOnes = up ^ down, intoTwos = intoOnes & (ones ^ down);
            ulong intoFours = intoTwos & (twos ^ down), intoEights = intoFours & (fours ^ down);
            (ones, twos, fours, eights) = (ones ^ intoOnes, twos ^ intoTwos, fours ^ intoFours, eights ^ intoEights);
        }
        lanes &= eights;
        sites[here].Set(sites[here].Predator ^ lanes, sites[here].Prey);
        sites[there].Set(sites[there].Predator ^ lanes, sites[there].Prey);
    }

    private struct Site
    {
        private TWord predator, prey;

        public readonly ulong Predator { [MethodImpl(MethodImplOptions.AggressiveInlining)] get => Widen(predator); }

        public readonly ulong Prey { [MethodImpl(MethodImplOptions.AggressiveInlining)] get => Widen(prey); }

        /// <summary>The two words in the low bytes of a vector. The other bytes mean nothing.</summary>
        public Vector128<byte> Both
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => sizeof(Site) == 2 ? Vector128.CreateScalarUnsafe(Unsafe.As<Site, ushort>(ref this)).AsByte()
                : sizeof(Site) == 4 ? Vector128.CreateScalarUnsafe(Unsafe.As<Site, uint>(ref this)).AsByte()
                : sizeof(Site) == 8 ? Vector128.CreateScalarUnsafe(Unsafe.As<Site, ulong>(ref this)).AsByte()
                : Unsafe.As<Site, Vector128<byte>>(ref this);

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            set
            {
                if (sizeof(Site) == 2) Unsafe.As<Site, ushort>(ref this) = value.AsUInt16().ToScalar();
                else if (sizeof(Site) == 4) Unsafe.As<Site, uint>(ref this) = value.AsUInt32().ToScalar();
                else if (sizeof(Site) == 8) Unsafe.As<Site, ulong>(ref this) = value.AsUInt64().ToScalar();
                else Unsafe.As<Site, Vector128<byte>>(ref this) = value;
            }
        }

        public void Set(ulong predatorLanes, ulong preyLanes) =>
            (predator, prey) = (TWord.CreateTruncating(predatorLanes), TWord.CreateTruncating(preyLanes));
    }

    private readonly struct Masks(Actions[] actions)
    {
        public readonly Vector128<byte> Die = Pair(actions, Actions.Die, Actions.None);
        public readonly Vector128<byte> Attack = Pair(actions, Actions.Attack, Actions.None);
        public readonly Vector128<byte> Hop = Pair(actions, Actions.Hop, Actions.Hop);
        public readonly Vector128<byte> HopOrBreed = Pair(actions, Actions.Hop, Actions.Hop | Actions.Breed);
        public readonly ulong Chase = Trying(actions, Actions.Chase);

        private static Vector128<byte> Pair(Actions[] actions, Actions ofPredators, Actions ofPrey)
        {
            Site site = default;
            site.Set(Trying(actions, ofPredators), Trying(actions, ofPrey));
            return site.Both;
        }

        private static ulong Trying(Actions[] actions, Actions any) =>
            actions.Index().Aggregate(0UL, (lanes, tried) => (tried.Item & any) != 0 ? lanes | 1UL << tried.Index : lanes);
    }
}
