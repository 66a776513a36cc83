using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

// Layout: the masks are 1024 rows of 512 bits for each order. Row j has the replicas at the places before j, and past 512, all but those before j − 512.
// So the replicas at the places from one number up to another, round the end or not, are the XOR of two rows. For zero and for each sum of rates,
// a block has the offset of the row at which each attempt's draws reach it.
/// <summary>The attempts of a <see cref="WideSchedule"/>, a block at a time, as a <see cref="WideKernel"/> reads them.</summary>
internal sealed unsafe class WideAttempts : IDisposable
{
    public const int RowBytes = Bundle.WideReplicas / 8, Count = DecodedBlock.MaxCount;

    private const int RowsOfAnOrder = 2 * Bundle.WideReplicas;
    private const uint SharedMask = (1 << WideSchedule.SharedBits) - 1;

    private static readonly AlignedBuffer AllMasks = MakeMasks();

    private readonly WideSchedule schedule;
    private readonly DecodedBlock block;
    private readonly AlignedBuffer words = new(2 * Count * sizeof(uint)), rows;

    /// <summary>Each sum of rates, as a share of the attempt rate.</summary>
    private readonly double[] limits;

    private long first = -1;

    public WideAttempts(WideSchedule schedule, PointRates rates)
    {
        (this.schedule, block) = (schedule, new DecodedBlock(schedule.Space, rates.Pairs.HasThreeSites));
        limits = Array.ConvertAll(rates.SumsIn(Season.Lean, Habitat.Rich), sum => sum / schedule.AttemptRate);
        rows = new((limits.Length + 1L) * Count * sizeof(uint));
    }

    public static byte* Masks => AllMasks.Start;

    public uint* Sites => block.Picked;

    public uint* Rows => (uint*)rows.Start;

    /// <summary>Moves to the block that has an attempt of the run.</summary>
    /// <returns>Its position there.</returns>
    public int Reach(long attempt)
    {
        var position = (int)(attempt % Count);
        if (attempt - position != first) Decode(first = attempt - position);
        return position;
    }

    public void Dispose()
    {
        block.Dispose();
        words.Dispose();
        rows.Dispose();
    }

    private static AlignedBuffer MakeMasks()
    {
        var masks = new AlignedBuffer(AlignedBuffer.OnAHugePage(WideSchedule.Orders * RowsOfAnOrder * RowBytes));
        foreach (var (order, places) in WideSchedule.Places.Index())
        {
            var row = masks.Start + order * RowsOfAnOrder * RowBytes;
            for (var next = 1; next < RowsOfAnOrder; next++, row += RowBytes)
            {
                var member = Array.IndexOf(places, (next - 1) % Bundle.WideReplicas);
                Buffer.MemoryCopy(row, row + RowBytes, RowBytes, RowBytes);
                row[RowBytes + member / 8] ^= (byte)(1 << member % 8);
            }
        }

        return masks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode(long firstAttempt)
    {
        uint* bonds = (uint*)words.Start, keys = bonds + Count, starts = Rows;
        schedule.FillAttempts(firstAttempt, new Span<ulong>(bonds, Count / 2), new Span<ulong>(keys, Count / 2));
        block.Place(bonds, keys, Count);

        Vector<uint> placeMask = new(Bundle.WideReplicas - 1), sharedMask = new(SharedMask);
        for (nint i = 0; i < Count; i += Vector<uint>.Count)
        {
            var leading = Vector.Load(keys + i) >> WideSchedule.SharedBits;
            ((Vector.AndNot(leading, placeMask) << 1 | -leading & placeMask) * RowBytes).Store(starts + i);
        }

        for (var sum = 0; sum < limits.Length; sum++)
        {
            var limit = (uint)Math.ScaleB(limits[sum], WideSchedule.PlaceBits + WideSchedule.SharedBits);
            var ends = starts + (sum + 1) * Count;
            Vector<uint> roundedUp = new(limit + SharedMask), tying = new(limit & SharedMask), ties = default;
            for (nint i = 0; i < Count; i += Vector<uint>.Count)
            {
                var shared = Vector.Load(keys + i) & sharedMask;
                (Vector.Load(starts + i) + ((roundedUp - shared) >> WideSchedule.SharedBits) * RowBytes).Store(ends + i);
                ties |= Vector.Equals(shared, tying);
            }

            if (ties != default) SettleTies(limits[sum], limit, ends);
        }
    }

    /// <summary>Where a draw begins as the limit does, its last bits decide.</summary>
    private void SettleTies(double limit, uint leading, uint* ends)
    {
        for (var i = 0; i < Count; i++)
        {
            var isTied = (block.Keys[i] & SharedMask) == (leading & SharedMask);
            if (isTied && WideSchedule.Draw(block.WordsOf(i), first + i, (int)(leading >> WideSchedule.SharedBits)) < limit) ends[i] += RowBytes;
        }
    }
}
