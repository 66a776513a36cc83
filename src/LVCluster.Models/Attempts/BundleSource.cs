// Layout: a block's bond words and then its keys in one buffer; and two LaneRows, for the members and their burst lengths.
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>The attempts of a <see cref="BundleSchedule"/> for some lanes, up to the end of the longest of their bursts.</summary>
internal sealed unsafe class BundleSource : AttemptSource
{
    private readonly BundleSchedule schedule;
    private readonly int[] members, lengths;
    private readonly ulong[] lengthWords = new ulong[Bundle.Replicas];
    private readonly AlignedBuffer words = new(2 * DecodedBlock.MaxCount * sizeof(uint));
    private long burst;
    private int made, shortest, longest;

    public BundleSource(BundleSchedule schedule, IEnumerable<Run> runs, int vectorBytes)
    {
        this.schedule = schedule;
        members = [.. runs.Select(run => Bundle.MemberOf(run.Replica))];
        lengths = new int[members.Length];
        OwnDraws = new LaneRows(2, members.Length, vectorBytes);
        for (var lane = 0; lane < members.Length; lane++) OwnDraws.Set(MemberRow, lane, (short)members[lane]);
    }

    public override int MemberIn(int lane) => members[lane];

    public override int AttemptsOf(int lane, DecodedBlock block) => block.TailStart + lengths[lane] - shortest;

    public override double DrawOf(int lane, DecodedBlock block, int attempt) => BundleSchedule.Draw(block.WordsOf(attempt), block.Burst, members[lane]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Begin(long burst, long before)
    {
        (this.burst, made, shortest, longest) = (burst, 0, int.MaxValue, 0);
        schedule.FillLengthWords(burst, lengthWords);
        for (var lane = 0; lane < members.Length; lane++)
        {
            lengths[lane] = schedule.Length(lengthWords[members[lane]]);
            (shortest, longest) = (Math.Min(shortest, lengths[lane]), Math.Max(longest, lengths[lane]));
        }
        for (var lane = 0; lane < members.Length; lane++) OwnDraws!.Set(TailRow, lane, (short)(lengths[lane] - shortest));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Fill(DecodedBlock block)
    {
        if (made == longest) return false;
        var count = Math.Min(DecodedBlock.MaxCount, longest - made);
        uint* bonds = (uint*)words.Start, keys = bonds + DecodedBlock.MaxCount;
        var blocks = Philox.BlocksToFill(count);
        schedule.FillAttempts(burst, made, new Span<ulong>(bonds, blocks), new Span<ulong>(keys, blocks));
        block.Place(bonds, keys, count);
        block.SetDraws();
        (block.Burst, block.TailStart) = (burst, shortest - made);
        made += count;
        return true;
    }

    public override void Dispose()
    {
        words.Dispose();
        OwnDraws!.Dispose();
    }
}
