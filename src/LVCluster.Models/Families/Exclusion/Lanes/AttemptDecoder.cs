// Layout: a block of consecutive attempts as three arrays of 32-bit words: the picked sites, their neighbours, and keys.
// A key is the draw with its top bit set if the neighbour is the next site along x. A void attempt points at the spare
// site just past the lattice, which stays empty. The arrays end in padding, so that kernels may prefetch ahead.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Exclusion;

/// <summary>Some consecutive attempts. <see cref="Sites"/> is followed by the neighbours and the keys, a fixed distance apart.</summary>
internal readonly unsafe struct DecodedAttempts(uint* sites, int count)
{
    public const int MaxCount = 1024, Lookahead = 32, Neighbours = MaxCount + Lookahead, Keys = 2 * Neighbours;

    public uint* Sites => sites;

    public int Count => count;

    public (int Site, int Neighbour) FirstBond => ((int)sites[0], (int)sites[Neighbours]);
}

/// <summary>Works out <see cref="AttemptSchedule.At"/> a block at a time.</summary>
internal sealed unsafe class AttemptDecoder(AttemptSchedule schedule) : IDisposable
{
    private const int BlockLength = DecodedAttempts.MaxCount;

    private readonly AlignedBuffer buffer = new(3 * DecodedAttempts.Neighbours * sizeof(uint));
    private readonly BondDecoder bonds = new(schedule.Shape);
    private long decodedBlock = -1;

    /// <summary>The attempts from <paramref name="first"/> on: up to <paramref name="most"/>, and at least one.</summary>
    public DecodedAttempts From(long first, long most)
    {
        var (block, offset) = Math.DivRem(first, BlockLength);
        var sites = (uint*)buffer.Start;
        if (block != decodedBlock) Decode(decodedBlock = block, sites, sites + DecodedAttempts.Keys);
        return new DecodedAttempts(sites + offset, (int)Math.Min(most, BlockLength - offset));
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode(long block, uint* sites, uint* keys)
    {
        const int RandomBlocks = BlockLength / 2;
        schedule.Blocks.Fill((ulong)block * RandomBlocks, new Span<ulong>(sites, RandomBlocks), new Span<ulong>(keys, RandomBlocks));
        Vector<uint> lastAlongX = new(bonds.LastWordAlongX), topBit = new(AttemptRule.Draws);
        for (nint i = 0; i < BlockLength; i += Vector<uint>.Count)
            (Vector.Load(keys + i) >> 1 | (Vector.LessThanOrEqual(Vector.Load(sites + i), lastAlongX) & topBit)).Store(keys + i);
        bonds.Decode(sites, BlockLength, picked: sites, sites + DecodedAttempts.Neighbours);
    }
}
