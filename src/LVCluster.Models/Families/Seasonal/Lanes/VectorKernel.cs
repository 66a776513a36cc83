// Layout: a site of this column is one vector of (total << 4 | prey) if TSite is a byte, or else a vector of prey and a
// vector of totals (see LaneLattice). `registers` holds the vectors that pass between the loop and the lanes, a byte a
// lane. The number eaten can outgrow a byte, so it is summed in 16 bits: once over pairs of lanes, once over odd lanes.
// With packed sites, deaths and births are tallied as what they do to a site's byte, and turned into counts later.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Seasonal;

/// <summary>Compiles a <see cref="VectorKernel{T, TSite, TDraws}"/> for a <see cref="RankedBlock"/>.</summary>
internal struct SameDraws;

/// <summary>Compiles it for a <see cref="BundleBlock"/>.</summary>
internal struct OwnDraws;

/// <summary>The rule for a vector of runs. It stops whenever a lane has used its budget of picks, to let it end its step.</summary>
internal sealed unsafe class VectorKernel<T, TSite, TDraws> : Kernel
    where T : struct, ILaneVector<T> where TSite : unmanaged where TDraws : struct
{
    private const int Budget = 0, Capacity = 64, DeathLimit = 128, BirthLimit = 192;
    private const int Deaths = 256, Births = 320, EatenInPairs = 384, EatenInOddLanes = 448;
    private const int RowsAhead = 4;

    /// <summary>So many attempts on packed sites cannot overflow a tally of one byte.</summary>
    private const int Stretch = 15;

    private readonly byte[] registers = new byte[512];
    private readonly SeasonalLane[] lanes;
    private readonly AttemptBlock block;
    private readonly byte* sites, rows, deathRows, birthRows;
    private readonly nuint siteBytes;

    public VectorKernel(LaneLattice lattice, AttemptBlock block, int column, SeasonalLane[] lanes)
    {
        (this.lanes, this.block, siteBytes) = (lanes, block, (nuint)lattice.Layout.SiteBytes);
        sites = lattice.ColumnStart(column);
        rows = block.Predation.ColumnStart(column);
        if (block is BundleBlock bundle)
        {
            deathRows = bundle.Deaths.ColumnStart(column);
            birthRows = bundle.Births.ColumnStart(column);
        }
        registers.AsSpan(Budget, T.Count).Fill(byte.MaxValue);
        for (var i = 0; i < lanes.Length; i++)
        {
            (registers[Budget + i], registers[Capacity + i]) = (BudgetOf(lanes[i]), CapacityOf(lanes[i]));
            if (block is not RankedBlock ranked) continue;
            registers[DeathLimit + i] = ranked.Deaths.LimitOf(lanes[i].Rule.Mu);
            registers[BirthLimit + i] = ranked.Births.LimitOf(lanes[i].Rule.Sigma);
        }
    }

    private static bool IsPacked
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => sizeof(TSite) == 1;
    }

    private static bool IsBundle
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(TDraws) == typeof(OwnDraws);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void React()
    {
        fixed (byte* shared = registers)
        {
            for (var entry = block.Entries; entry < block.Entries + AttemptBlock.Length;)
            {
                // Half a block is whole stretches, and too few attempts to use up a full budget.
                var half = block.Entries + AttemptBlock.Length / 2;
                entry = React(entry, entry < half ? half : block.Entries + AttemptBlock.Length, shared);
                for (var i = 0; i < lanes.Length; i++)
                {
                    var lane = lanes[i];
                    int inOddLane = ((ushort*)(shared + EatenInOddLanes))[i >> 1], inPair = ((ushort*)(shared + EatenInPairs))[i >> 1];
                    var eaten = (i & 1) == 1 ? inOddLane : (ushort)(inPair - (inOddLane << 8));
                    if (lane.IsRunning) lane.Account(BudgetOf(lane) - shared[Budget + i], eaten, shared[Deaths + i], shared[Births + i]);
                    (shared[Budget + i], shared[Capacity + i]) = (BudgetOf(lane), CapacityOf(lane));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte BudgetOf(SeasonalLane lane) => (byte)Math.Min(lane.PicksLeft, byte.MaxValue);

    /// <summary>In the form of a site's total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte CapacityOf(SeasonalLane lane) => (byte)(IsPacked ? lane.Capacity << 4 : lane.Capacity);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int* React(int* entry, int* end, byte* shared)
    {
        T budget = T.Load(shared + Budget), births = default;
        T.Store(shared + Deaths, default);
        T.Store(shared + EatenInPairs, default);
        T.Store(shared + EatenInOddLanes, default);
        byte* sites = this.sites, rows = this.rows, deathRows = this.deathRows, birthRows = this.birthRows;
        var siteBytes = this.siteBytes;
        do
        {
            var hasStretch = IsPacked && entry + Stretch <= end && T.ZeroLanes(T.Excess(budget, T.All(Stretch - 1))) == 0;
            var stop = entry + (hasStretch ? Stretch : 1);
            T deaths = default, eaten = default;
            do
            {
                Prefetch(sites + (uint)entry[AttemptBlock.Here + AttemptBlock.Lookahead] * siteBytes, T.Count * sizeof(TSite));
                Prefetch(sites + (uint)entry[AttemptBlock.There + AttemptBlock.Lookahead] * siteBytes, T.Count * sizeof(TSite));
                if (IsBundle) Prefetch(rows + (uint)entry[AttemptBlock.Row + RowsAhead], T.Count * sizeof(ushort));

                var here = sites + (uint)entry[AttemptBlock.Here] * siteBytes;
                var there = sites + (uint)entry[AttemptBlock.There] * siteBytes;
                var row = rows + (uint)entry[AttemptBlock.Row];
                var reversed = T.Load(row + T.Count);
                LoadPair(here, there, reversed, out var picked, out var neighbour);
                if (IsPacked)
                {
                    budget -= T.Min(picked, T.All(1));
                    T parents = picked & T.All(15), noPredator = T.Equal<byte>(parents, picked >> 4 & T.All(15));
                    var dies = T.Unless(noPredator, DeathDrawn(entry, deathRows, shared));
                    picked -= dies;
                    deaths += dies;

                    var room = T.Excess(T.Load(shared + Capacity), neighbour);
                    var born = T.Unless(T.Equal<byte>(T.Min(parents, room), default), BirthDrawn(entry, birthRows, shared));
                    var exposed = T.Unless(noPredator, neighbour & T.All(15));
                    neighbour += born;
                    births += born;

                    var victims = EatenOfGroup(exposed, row);
                    neighbour -= victims;
                    eaten += victims;
                }
                else
                {
                    LoadPair(here + T.Count, there + T.Count, reversed, out var pickedTotal, out var neighbourTotal);
                    budget -= T.Min(pickedTotal, T.All(1));
                    var noPredator = T.Equal<byte>(picked, pickedTotal);
                    deaths = T.Unless(noPredator, DeathDrawn(entry, deathRows, shared) >> 4);

                    var room = T.Excess(T.Load(shared + Capacity), neighbourTotal);
                    var born = T.Min(T.Min(picked, room), BirthDrawn(entry, birthRows, shared) & T.All(1));
                    births += born;
                    StorePair(here + T.Count, there + T.Count, reversed, pickedTotal - deaths, neighbourTotal + born);

                    eaten = EatenOfGroups(T.Unless(noPredator, neighbour), row, entry);
                    neighbour += born - eaten;
                }
                StorePair(here, there, reversed, picked, neighbour);
            }
            while (++entry < stop);

            T.Store(shared + Deaths, T.Load(shared + Deaths) + (IsPacked ? deaths >> 4 : deaths));
            T.Store(shared + EatenInPairs, T.Add<ushort>(T.Load(shared + EatenInPairs), eaten));
            T.Store(shared + EatenInOddLanes, T.Add<ushort>(T.Load(shared + EatenInOddLanes), eaten >> 8));
        }
        while (entry < end && T.ZeroLanes(budget) == 0);

        // A packed birth adds 17, whose inverse modulo 256 is 1 - 16.
        T.Store(shared + Births, IsPacked ? births - T.MultiplyAddShorts(births & T.All(15), T.Repeat<short>(16), default) : births);
        T.Store(shared + Budget, budget);
        return entry;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void LoadPair(byte* here, byte* there, T reversed, out T picked, out T neighbour)
    {
        T first = T.Load(here), second = T.Load(there);
        picked = IsBundle ? T.IfNegative(reversed, second, first) : first;
        neighbour = IsBundle ? T.IfNegative(reversed, first, second) : second;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair(byte* here, byte* there, T reversed, T picked, T neighbour)
    {
        T.Store(here, IsBundle ? T.IfNegative(reversed, neighbour, picked) : picked);
        T.Store(there, IsBundle ? T.IfNegative(reversed, picked, neighbour) : neighbour);
    }

    /// <summary>A packed predator in the lanes that draw a death.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T DeathDrawn(int* entry, byte* rows, byte* shared) => IsBundle
        ? T.Load(rows + (uint)entry[AttemptBlock.Death])
        : T.Less<sbyte>(T.All(*(byte*)(entry + AttemptBlock.Death)), T.Load(shared + DeathLimit)) & T.All(LaneLattice.PackedPredator);

    /// <summary>A packed prey in the lanes that draw a birth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T BirthDrawn(int* entry, byte* rows, byte* shared) => IsBundle
        ? T.Load(rows + (uint)entry[AttemptBlock.Birth])
        : T.Less<sbyte>(T.All(*(byte*)(entry + AttemptBlock.Birth)), T.Load(shared + BirthLimit)) & T.All(LaneLattice.PackedPrey);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T EatenOfGroups(T exposed, byte* row, int* entry)
    {
        T eaten = default;
        for (var group = 1; ; row = rows + block.FurtherRow(entry, group++))
        {
            var inGroup = T.Min(exposed, T.All(PredationLaw.GroupSize));
            eaten += EatenOfGroup(inGroup, row);
            exposed -= inGroup;
            if (T.ZeroLanes(exposed) == ulong.MaxValue >> (64 - T.Count)) return eaten;
        }
    }

    /// <summary>Counts the ones among the lowest <paramref name="prey"/> bits of each lane's victim mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T EatenOfGroup(T prey, byte* row)
    {
        const ulong LowestBits = 0x7F_3F_1F_0F_07_03_01_00;
        var amongFirstEight = CountOnes(T.LookUp(LowestBits, ulong.MaxValue, prey) & T.Load(row));
        return amongFirstEight + CountOnes(T.LookUp(0, LowestBits, prey) & T.Load(row + T.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T CountOnes(T bits)
    {
        const ulong Low = 0x03_02_02_01_02_01_01_00, High = 0x04_03_03_02_03_02_02_01;
        return T.LookUp(Low, High, bits & T.All(15)) + T.LookUp(Low, High, bits >> 4 & T.All(15));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(byte* start, int bytes)
    {
        if (!Sse.IsSupported) return;
        Sse.Prefetch0(start);
        if (bytes > 64) Sse.Prefetch0(start + 64);
    }
}
