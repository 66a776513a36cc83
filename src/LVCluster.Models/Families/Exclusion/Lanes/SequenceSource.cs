// Layout: a page of consecutive attempts, as their bond words and then their keys. Each array is padded to whole vectors from any start.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Exclusion;

/// <summary>Its blocks have the keys of <see cref="KeyRanges{TPayload}"/> as their draws: 31 bits, and above them one for an attempt along x.</summary>
internal sealed unsafe class SequenceSource(SequenceSchedule schedule) : AttemptSource
{
    private const int PageLength = DecodedBlock.MaxCount, PageBlocks = PageLength / 2, Keys = DecodedBlock.Neighbours;

    private readonly AlignedBuffer words = new(2 * Keys * sizeof(uint));
    private readonly uint lastWordAlongX = ((Hypercube)schedule.Space).LastWordAlongX;
    private long next, end, filledPage = -1;

    public override double DrawOf(int lane, DecodedBlock block, int attempt) => SequenceSchedule.DrawOf(block.WordsOf(attempt));

    public override void Begin(long burst, long before) => (next, end) = (before, before + schedule.BurstLength(burst));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Fill(DecodedBlock block)
    {
        if (next == end) return false;
        var (page, offset) = Math.DivRem(next, PageLength);
        uint* bonds = (uint*)words.Start, draws = block.Picked + DecodedBlock.Draws;
        if (page != filledPage) schedule.Blocks.Fill((ulong)page * PageBlocks, new Span<ulong>(bonds, PageBlocks), new Span<ulong>(bonds + Keys, PageBlocks));
        filledPage = page;

        bonds += offset;
        var count = (int)Math.Min(end - next, PageLength - offset);
        block.Place(bonds, bonds + Keys, count);
        Vector<uint> lastAlongX = new(lastWordAlongX), topBit = new(AttemptRule.Draws);
        for (nint i = 0; i < count; i += Vector<uint>.Count)
            (Vector.Load(bonds + Keys + i) >> 1 | (Vector.LessThanOrEqual(Vector.Load(bonds + i), lastAlongX) & topBit)).Store(draws + i);
        next += count;
        return true;
    }

    public override void Dispose() => words.Dispose();
}
