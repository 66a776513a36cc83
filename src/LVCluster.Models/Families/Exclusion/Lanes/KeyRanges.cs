// Layout: the ranges in order of their keys, each with its last key and a kernel's payload, and before them a bucket for
// each value of a key's top bits, holding the offset of the first range that reaches into it, in units of 8 bytes.
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Exclusion;

/// <summary>The keys of a <see cref="SequenceSource"/>, cut into ranges within which no run of a batch changes its actions.</summary>
internal sealed unsafe class KeyRanges<TPayload> : IDisposable where TPayload : unmanaged
{
    // With 64 points, about one key in a hundred lies past the first range of its bucket.
    private const int BucketBits = 12, Buckets = 1 << BucketBits, BitsWithinBucket = 32 - BucketBits;

    // Addressing scales by 8 at no cost, and 16 bits then reach several times as far as 64 points with rates all different need.
    private const int OffsetUnit = 8;

    private readonly AlignedBuffer buffer;

    /// <param name="payloadOf">What a kernel needs to carry out these actions, one for each rule.</param>
    public KeyRanges(IReadOnlyList<AttemptRule> rules, Func<Actions[], TPayload> payloadOf)
    {
        var thresholds = rules.SelectMany(rule => rule.Thresholds).Where(draw => draw < AttemptRule.Draws);
        var draws = thresholds.Append(0u).Distinct().Order().ToList();
        List<uint> firstKeys = [.. draws, .. draws.Select(draw => draw + AttemptRule.Draws)];
        buffer = new AlignedBuffer(Buckets * sizeof(ushort) + firstKeys.Count * sizeof(KeyRange));

        var bucket = 0;
        foreach (var (index, first) in firstKeys.Index())
        {
            var last = index + 1 < firstKeys.Count ? firstKeys[index + 1] - 1 : uint.MaxValue;
            var offset = Buckets * sizeof(ushort) + index * sizeof(KeyRange);
            var (draw, alongX) = (first % AttemptRule.Draws, first >= AttemptRule.Draws);
            var payload = payloadOf([.. rules.Select(rule => rule.ActionsAt(draw, alongX))]);
            *(KeyRange*)(buffer.Start + offset) = new KeyRange { LastKey = last, Payload = payload };
            for (; bucket <= last >> BitsWithinBucket; bucket++) ((ushort*)buffer.Start)[bucket] = checked((ushort)(offset / OffsetUnit));
        }
    }

    public byte* Table => buffer.Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TPayload* Find(byte* table, uint key)
    {
        var range = (KeyRange*)(table + (nuint)((ushort*)table)[key >> BitsWithinBucket] * OffsetUnit);
        while (key > range->LastKey) range++;
        return &range->Payload;
    }

    public void Dispose() => buffer.Dispose();

    private struct KeyRange
    {
        public TPayload Payload;
        public uint LastKey;
    }
}
