// Layout: see OccupantLattice and LaneTable. A run's lane is its position, and a set of lanes is a word. A vector narrower
// than a row works through it in parts. Probabilities are cut to the leading bits of a draw and negated, to be added to it.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Evolving;

/// <summary>
/// The bundled engine of `two-predator`. The leading bits of the draws decide all lanes at once, and the plain rule breaks
/// their ties. All 64 lanes cost less than twice as much as one, so the last runs stay where they are.
/// </summary>
internal sealed unsafe class FixedRateBundle : CommunityDriver<FixedRateBundle.FixedRateLane>
{
    private readonly OccupantLattice lattice;
    private readonly Census[] censuses;
    private readonly LaneTable products, contests;

    /// <summary>By pattern, the probability in each lane's channel, where the low bit of the picked occupant is clear or set.</summary>
    private readonly LaneTable ofAOrPrey, ofB;

    /// <summary>By pattern and channel, the lanes that take it.</summary>
    private readonly ulong[] channelLanes = new ulong[MemberDraws.Patterns * Attempts.Channels];
    private readonly ulong competing, counterattacking, bIsStronger;
    private readonly int vectorBytes;

    public FixedRateBundle(IReadOnlyList<RunObserver> runs, CommunityRule[] rules, VectorWidth width)
        : this(runs, rules, width, new OccupantLattice(rules[0].Shape.Sites))
    {
    }

    private FixedRateBundle(IReadOnlyList<RunObserver> runs, CommunityRule[] rules, VectorWidth width, OccupantLattice lattice)
        : base(runs.Zip(rules, (observer, rule) => new FixedRateLane(observer, rule, lattice)))
    {
        var lanes = Runs;
        this.lattice = lattice;
        censuses = [.. lanes.Select(lane => lane.Census)];
        vectorBytes = VectorWidths.BytesFor(Bundle.Replicas, width);
        products = LaneTable.OfProducts(lanes);
        contests = new(1, lanes.Length, (_, lane) => Negated(Math.Abs(lanes[lane].LeadOfB)));
        ofAOrPrey = new(MemberDraws.Patterns, lanes.Length, (pattern, lane) => Negated(lanes[lane].Chance(pattern, Occupant.PredatorA)));
        ofB = new(MemberDraws.Patterns, lanes.Length, (pattern, lane) => Negated(lanes[lane].Chance(pattern, Occupant.PredatorB)));
        foreach (var (lane, rule) in rules.Index())
        {
            lattice.PlaceFounders(lane, runs[lane].Run, rule);
            for (var pattern = 0; pattern < MemberDraws.Patterns; pattern++)
                channelLanes[pattern * Attempts.Channels + (int)MemberDraws.ChannelOf(pattern, lanes[lane].Member)] |= 1UL << lane;
            if (rule.Competition) competing |= 1UL << lane;
            if (rule.Counterattack) counterattacking |= 1UL << lane;
            if (lanes[lane].LeadOfB > 0) bIsStronger |= 1UL << lane;
        }
    }

    public override void Transfer(StateArchive archive) => lattice.Transfer(archive);

    protected override void Release()
    {
        foreach (var part in new IDisposable[] { lattice, products, contests, ofAOrPrey, ofB }) part.Dispose();
    }

    protected override void Count() => lattice.Count(censuses);

    protected override void Apply(ulong first, int count, int stepsDone, ulong unfinished)
    {
        if (vectorBytes == 64) Make<LaneVector512>(first, count, unfinished);
        else if (vectorBytes == 32) Make<LaneVector256>(first, count, unfinished);
        else Make<LaneVector128<UInt128>>(first, count, unfinished);
    }

    private static int Negated(int probability) => -(probability >> MemberDraws.TrailingBits);

    /// <summary>The lanes in which the leading bits of the draw are below those of a row's probability, and those where they tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Below, ulong Tied) Compare<T>(byte* product, T offset, byte* row) where T : struct, ILaneVector<T>
    {
        var (below, tied) = (0UL, 0UL);
        for (var lane = 0; lane < Bundle.Replicas; lane += T.Count)
        {
            var margins = (T.Load(product + lane) ^ offset) + T.Load(row + lane);
            below |= T.NegativeLanes(margins) << lane;
            tied |= T.ZeroLanes(margins) << lane;
        }
        return (below, tied);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Make<T>(ulong first, int count, ulong unfinished) where T : struct, ILaneVector<T>
    {
        var sites = lattice.Start;
        fixed (int* heres = Block.Here, theres = Block.There, patterns = Block.Channels, keys = Block.Draws)
        fixed (ulong* channelsByPattern = channelLanes)
        {
            for (nint i = 0; i < count; i++)
            {
                if (Sse.IsSupported)
                {
                    Sse.Prefetch0(sites + heres[i + AttemptBlock.Lookahead]);
                    Sse.Prefetch0(sites + theres[i + AttemptBlock.Lookahead]);
                }

                var product = products[MemberDraws.StrideOf(keys[i])];
                var offset = T.All((byte)MemberDraws.OffsetOf(keys[i]));
                var (below, tied) = Compare(product, offset, ofAOrPrey[patterns[i]]);
                OccupantLanes self = sites[heres[i]], other = sites[theres[i]];
                Overwrite(ref below, ref tied, Compare(product, offset, ofB[patterns[i]]), self.Low);

                var channels = channelsByPattern + patterns[i] * Attempts.Channels;
                ulong dying = channels[(int)Channel.Death] & self.Predators, hunting = channels[(int)Channel.Predation] & self.Predators;
                var trying = dying | (hunting & other.Prey) | (channels[(int)Channel.Birth] & self.Prey & other.Nobody);
                var losing = 0UL;
                if (competing != 0)
                {
                    var isWeaker = self.Low ^ bIsStronger;
                    var fighting = hunting & self.RivalsOf(other) & competing & (counterattacking | ~isWeaker);
                    Overwrite(ref below, ref tied, Compare(product, offset, contests[0]), fighting);
                    (trying, losing) = (trying | fighting, fighting & isWeaker);
                }

                trying &= unfinished;
                var acting = below & trying;
                if ((tied & trying) != 0) acting |= BreakTies(tied & trying, first, (int)i);
                sites[theres[i]] = other.With(self, acting & ~dying & ~losing);
                sites[heres[i]] = self.With(other, acting & losing).Emptied(acting & dying);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Overwrite(ref ulong below, ref ulong tied, (ulong Below, ulong Tied) other, ulong where)
    {
        below ^= (below ^ other.Below) & where;
        tied ^= (tied ^ other.Tied) & where;
    }

    /// <returns>The tied lanes in which something happens.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private ulong BreakTies(ulong tied, ulong first, int attempt)
    {
        OccupantLanes self = lattice.Start[Block.Here[attempt]], other = lattice.Start[Block.There[attempt]];
        var (trailingWord, acting) = (Stream.Details.At(first + (ulong)attempt).Low, 0UL);
        for (; tied != 0; tied &= tied - 1)
        {
            var lane = BitOperations.TrailingZeroCount(tied);
            var run = Runs[lane];
            var channel = MemberDraws.ChannelOf(Block.Channels[attempt], run.Member);
            var draw = MemberDraws.Draw(Block.Draws[attempt], trailingWord, run.Member);
            if (run.Rule.OutcomeOf(channel, run.IndividualAt(self), run.IndividualAt(other), draw) != Outcome.Nothing) acting |= 1UL << lane;
        }
        return acting;
    }

    internal sealed class FixedRateLane(RunObserver observer, CommunityRule rule, OccupantLattice lattice) : CommunityLane(observer, rule)
    {
        private readonly Individual[] byOccupant = [.. rule.Founders, Individual.Nobody];

        public int LeadOfB => byOccupant[(int)Occupant.PredatorB].Eta - byOccupant[(int)Occupant.PredatorA].Eta;

        public Individual IndividualAt(OccupantLanes site) => byOccupant[(int)site.In(Index)];

        /// <summary>Of a predator's death or capture, or of the prey's birth, whichever this lane tries.</summary>
        public int Chance(int pattern, Occupant predator) => MemberDraws.ChannelOf(pattern, Member) switch
        {
            Channel.Death => byOccupant[(int)predator].Mu,
            Channel.Predation => byOccupant[(int)predator].Eta,
            _ => Rule.Birth,
        };

        public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies) => lattice.ReadCounts(Index, countsBySpecies);
    }
}
