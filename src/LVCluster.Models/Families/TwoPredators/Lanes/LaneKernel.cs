// Layout: see LaneLattice. A vector narrower than 16 lanes works through a site in parts.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static LVCluster.Models.Evolving.LaneLattice;

namespace LVCluster.Models.Evolving;

/// <summary>Makes each attempt in every lane of a <see cref="LaneLattice"/> at once.</summary>
internal abstract class LaneKernel
{
    /// <param name="rules">One for each lane in use. They agree on the shape, the mixing and the capture divisor.</param>
    public static LaneKernel For(VectorWidth width, LaneLattice lattice, Attempts attempts, AttemptBlock block, CommunityRule[] rules) => width switch
    {
        VectorWidth.Avx512 => new LaneKernel<LaneVector512>(lattice, attempts, block, rules),
        VectorWidth.Avx2 => new LaneKernel<LaneVector256>(lattice, attempts, block, rules),
        _ => new LaneKernel<LaneVector128<UInt128>>(lattice, attempts, block, rules),
    };

    public abstract void Apply(ulong first, int count, int stepsDone);
}

/// <summary>
/// Vectors decide the events and copy parents. Only one attempt in a hundred or so gives a lane an offspring, so those
/// are mutated one at a time, by the plain engine's own code.
/// </summary>
internal sealed unsafe class LaneKernel<T> : LaneKernel where T : struct, ILaneVector<T>
{
    private const int OccupantMask = ~Individual.EtaMask, RivalBit = 1 << Individual.OccupantShift;
    private const int Prey = (int)Occupant.Prey << Individual.OccupantShift, Nobody = (int)Occupant.Nobody << Individual.OccupantShift;

    private readonly LaneLattice lattice;
    private readonly Attempts attempts;
    private readonly AttemptBlock block;
    private readonly Heredity[] heredities;
    private readonly int captureDivisor;

    /// <summary>A bit for the first byte of each lane.</summary>
    private readonly ulong mutatingPredators, mutatingPrey;
    private int step;

    public LaneKernel(LaneLattice lattice, Attempts attempts, AttemptBlock block, CommunityRule[] rules)
    {
        (this.lattice, this.attempts, this.block) = (lattice, attempts, block);
        (heredities, captureDivisor) = ([.. rules.Select(rule => rule.Heredity)], rules[0].CaptureDivisor);
        for (var lane = 0; lane < rules.Length; lane++)
        {
            if (heredities[lane].PredatorsMutate) mutatingPredators |= 1UL << lane * sizeof(int);
            if (heredities[lane].PreyMutate) mutatingPrey |= 1UL << lane * sizeof(int);
        }
    }

    private static int InAVector => T.Count / sizeof(int);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(ulong first, int count, int stepsDone)
    {
        step = stepsDone;
        var words = lattice.Words;
        var used = heredities.Length;
        fixed (int* heres = block.Here, theres = block.There, channels = block.Channels, draws = block.Draws)
        {
            for (nint i = 0; i < count; i++)
            {
                if (Sse.IsSupported)
                {
                    var ahead = i + AttemptBlock.Lookahead;
                    var muIfDeath = Lanes & (channels[ahead] - 1) >> 31;
                    Sse.Prefetch0(words + (nint)heres[ahead] * WordsPerSite + muIfDeath);
                    Sse.Prefetch0(words + (nint)theres[ahead] * WordsPerSite);
                }

                int* here = words + (nint)heres[i] * WordsPerSite, there = words + (nint)theres[i] * WordsPerSite;
                var lane = 0;
                if (channels[i] == (int)Channel.Death)
                {
                    do TryDeath(lane, here + lane, draws[i]);
                    while (InAVector < Lanes && (lane += InAVector) < used);
                }
                else if (channels[i] == (int)Channel.Birth)
                {
                    do TryBirth(lane, here + lane, there + lane, draws[i], first + (ulong)i);
                    while (InAVector < Lanes && (lane += InAVector) < used);
                }
                else
                {
                    do TryPredation(lane, here + lane, there + lane, draws[i], first + (ulong)i);
                    while (InAVector < Lanes && (lane += InAVector) < used);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TryDeath(int lane, int* here, int draw)
    {
        var dies = IsBelow(draw, Load(here + Lanes));
        if (T.NegativeLanes(dies) != 0) Put(lane, here, dies, T.Repeat(Nobody), default);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TryBirth(int lane, int* here, int* there, int draw, ulong number)
    {
        T self = Load(here), other = Load(there);
        var born = Holds(self, Prey) & T.Equal<int>(other, T.Repeat(Nobody)) & IsBelow(draw, Load(lattice.Birth + lane));
        T.Store((byte*)there, other ^ ((self ^ other) & born));
        var preyCount = lattice.Counts + (int)Occupant.Prey * Lanes + lane;
        T.Store((byte*)preyCount, T.Subtract<int>(Load(preyCount), born));

        var mutants = T.NegativeLanes(born) & mutatingPrey >> lane * sizeof(int);
        if (mutants != 0) Mutate(lane, there, mutants, number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TryPredation(int lane, int* here, int* there, int draw, ulong number)
    {
        T self = Load(here), other = Load(there), selfEta = self & T.Repeat(Individual.EtaMask), otherEta = other & T.Repeat(Individual.EtaMask);
        T hunts = T.Less<int>(self, T.Repeat(Prey)), meetsRival = hunts & Holds(self ^ other, RivalBit);
        var catches = hunts & Holds(other, Prey) & IsBelow(draw * captureDivisor, T.Add<int>(selfEta, otherEta));
        var wins = catches ^ (meetsRival & IsBelow(draw, T.Subtract<int>(selfEta, otherEta)) & Load(lattice.Attacks + lane));
        var loses = meetsRival & IsBelow(draw, T.Subtract<int>(otherEta, selfEta)) & Load(lattice.Counterattacks + lane);
        if (T.NegativeLanes(wins) != 0) Reproduce(lane, here, there, wins, number);
        if (T.NegativeLanes(loses) != 0) Reproduce(lane, there, here, loses, number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reproduce(int lane, int* parent, int* place, T where, ulong number)
    {
        Put(lane, place, where, Load(parent), Load(parent + Lanes));
        var mutants = T.NegativeLanes(where) & mutatingPredators >> lane * sizeof(int);
        if (mutants != 0) Mutate(lane, place, mutants, number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int lane, int* site, T where, T kind, T mu)
    {
        T before = Load(site), after = before ^ ((before ^ kind) & where), formerMu = Load(site + Lanes);
        T.Store((byte*)site, after);
        T.Store((byte*)(site + Lanes), formerMu ^ ((formerMu ^ mu) & where));

        // A comparison that holds is −1.
        for (var species = 0; species < (int)Occupant.Nobody; species++)
        {
            var row = lattice.Counts + species * Lanes + lane;
            var change = T.Subtract<int>(Holds(before, species << Individual.OccupantShift), Holds(after, species << Individual.OccupantShift));
            T.Store((byte*)row, T.Add<int>(Load(row), change));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Load(int* lanes) => T.Load((byte*)lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Holds(T kinds, int occupant) => T.Equal<int>(kinds & T.Repeat(OccupantMask), T.Repeat(occupant));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T IsBelow(int draw, T chances) => T.Less<int>(T.Repeat(draw), chances);

    /// <summary>Turns copies of parents into their offspring.</summary>
    /// <param name="mutants">Counting from <paramref name="lane"/>, at which <paramref name="site"/> points.</param>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Mutate(int lane, int* site, ulong mutants, ulong number)
    {
        var seeds = attempts.MutationSeeds(number);
        for (; mutants != 0; mutants &= mutants - 1)
        {
            var offset = BitOperations.TrailingZeroCount(mutants) / sizeof(int);
            var parent = new Individual(site[offset], site[offset + Lanes]);
            (site[offset], site[offset + Lanes]) = heredities[lane + offset].Offspring(parent, step, seeds);
        }
    }
}
