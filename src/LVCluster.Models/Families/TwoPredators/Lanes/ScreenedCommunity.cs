// Layout: the plain engine's array of individuals, eight bytes a site, read through pointers and prefetched.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Evolving;

/// <summary>
/// The kernel for a single run. Nine attempts in ten or more change nothing, so it screens them out with one
/// well-predicted branch and leaves the rest to the plain rule.
/// </summary>
internal sealed class ScreenedCommunity : Community
{
    /// <summary>By channel and the two occupants, a bound on the probability of any event but a death.</summary>
    private readonly int[] bounds = new int[Evolving.Attempts.Channels * 16];

    public ScreenedCommunity(Run run, CommunityRule rule) : base(run, rule)
    {
        Bound(Channel.Birth, Occupant.Prey, Occupant.Nobody, rule.Birth);
        Bound(Channel.Predation, Occupant.PredatorA, Occupant.Prey, Units.One);
        Bound(Channel.Predation, Occupant.PredatorB, Occupant.Prey, Units.One);
        if (!rule.Competition) return;
        Bound(Channel.Predation, Occupant.PredatorA, Occupant.PredatorB, Units.One);
        Bound(Channel.Predation, Occupant.PredatorB, Occupant.PredatorA, Units.One);

        void Bound(Channel channel, Occupant self, Occupant other, int probability) =>
            bounds[Meeting((int)channel, (int)self, (int)other)] = probability;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Meeting(int channel, int self, int other) => channel * 16 + self * 4 + other;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Screen(AttemptBlock block, ulong first, int count, int stepsDone)
    {
        fixed (Individual* sites = Sites)
        fixed (int* here = block.Here, there = block.There, channels = block.Channels, draws = block.Draws, bound = bounds)
        {
            for (nint i = 0; i < count; i++)
            {
                if (Sse.IsSupported)
                {
                    Sse.Prefetch0(sites + here[i + AttemptBlock.Lookahead]);
                    Sse.Prefetch0(sites + there[i + AttemptBlock.Lookahead]);
                }
                var self = sites + here[i];
                var death = self->Mu & (channels[i] - 1) >> 31; // zero in the other channels
                if (draws[i] < death + bound[Meeting(channels[i], (int)self->Occupant, (int)sites[there[i]].Occupant)])
                    Make(new Attempt(here[i], there[i], (Channel)channels[i], draws[i]), first + (ulong)i, stepsDone);
            }
        }
    }
}
