using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>What a kernel works on.</summary>
/// <param name="AttemptRate">The rate that the whole range of the draw stands for.</param>
internal sealed record KernelSetup(ByteLattice Lattice, ReactionLane[] Lanes, double AttemptRate, AttemptSource Source);

/// <summary>
/// Makes attempts in every lane of a <see cref="ByteLattice"/>. It decides by the first bits of a draw, and falls back on
/// the plain rule for the few lanes and attempts in which those do not settle it.
/// </summary>
internal abstract class ReactionKernel(KernelSetup setup) : IDisposable
{
    protected const int ShortTable = 16;

    /// <summary>A smaller lattice stays in the nearer caches, where prefetching costs more than it saves.</summary>
    private const int PrefetchedFromBytes = 1 << 19;

    protected KernelSetup Setup => setup;

    protected PairTable Pairs { get; } = setup.Lanes[0].Rates.Pairs;

    protected bool IsPatchy { get; } = setup.Lanes[0].Rates.Rule.Patches is not null;

    protected bool Prefetches { get; } = Sse.IsSupported && setup.Lattice.Bytes >= PrefetchedFromBytes;

    /// <summary>The widest vector that a machine has for this rule, and that the sites fill.</summary>
    public static int VectorBytes(PairTable pairs, int siteBytes, VectorWidth width)
    {
        var looksUpIn512 = pairs.States * pairs.States <= ShortTable || Avx512Vbmi.IsSupported;
        return VectorWidths.BytesFor(siteBytes, width == VectorWidth.Avx512 && !looksUpIn512 ? VectorWidth.Avx2 : width);
    }

    public static ReactionKernel For(KernelSetup setup, int vectorBytes) => Math.Min(setup.Lattice.SiteBytes, vectorBytes) switch
    {
        1 => new SingleRunKernel(setup),
        2 => new VectorKernel<LaneVector128<ushort>>(setup),
        4 => new VectorKernel<LaneVector128<uint>>(setup),
        8 => new VectorKernel<LaneVector128<ulong>>(setup),
        16 => new VectorKernel<LaneVector128<UInt128>>(setup),
        32 => new VectorKernel<LaneVector256>(setup),
        _ => new VectorKernel<LaneVector512>(setup),
    };

    public abstract void Apply(DecodedBlock block);

    /// <summary>Takes up the rates of a lane's present season.</summary>
    public abstract void SetSeason(int lane);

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

    /// <summary>The chance that a block's draw is below a sum of rates.</summary>
    protected double ChanceBelow(double sum) => sum / setup.AttemptRate * (1 << setup.Source.UnusedKeyBits);

    protected unsafe void ApplyPlainly(DecodedBlock block, int attempt, int lane)
    {
        if (attempt >= setup.Source.AttemptsOf(lane, block)) return;
        var (lattice, run, draw) = (setup.Lattice, setup.Lanes[lane], setup.Source.DrawOf(lane, block, attempt));
        var sites = (int*)block.Picked + attempt;
        ReadOnlySpan<int> line = [sites[0], sites[DecodedBlock.Neighbours], sites[DecodedBlock.Thirds]];

        var (here, there, habitat) = (lattice.StateAt(line[0], lane), lattice.StateAt(line[1], lane), ByteLattice.HabitatOf(lattice[line[0], lane]));
        var reaction = Pairs.Choose(here, there, run.Rates.Rule, run.Season, habitat, draw, setup.AttemptRate);
        if (reaction is null || (reaction.Before.Length == 3 && lattice.StateAt(line[2], lane) != reaction.Before[2])) return;
        for (var i = 0; i < reaction.After.Length; i++) lattice.SetState(line[i], lane, reaction.After[i]);
    }
}
