using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace LVCluster.Models;

internal readonly unsafe struct LaneVector256 : ILaneVector<LaneVector256>
{
    private readonly Vector256<byte> bytes;

    [MethodImpl(AggressiveInlining)]
    private LaneVector256(Vector256<byte> bytes) => this.bytes = bytes;

    public static int Count => Vector256<byte>.Count;

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 operator +(LaneVector256 left, LaneVector256 right) => new(left.bytes + right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 operator -(LaneVector256 left, LaneVector256 right) => new(left.bytes - right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 operator >>(LaneVector256 pairs, int bits) => new((pairs.bytes.AsUInt16() >> bits).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 operator &(LaneVector256 left, LaneVector256 right) => new(left.bytes & right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 operator |(LaneVector256 left, LaneVector256 right) => new(left.bytes | right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 operator ^(LaneVector256 left, LaneVector256 right) => new(left.bytes ^ right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Load(byte* source) => new(Vector256.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 All(byte value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Repeat<TLane>(TLane value) => new(Vector256.Create(value).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Add<TLane>(LaneVector256 left, LaneVector256 right) =>
        new((left.bytes.As<byte, TLane>() + right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Subtract<TLane>(LaneVector256 left, LaneVector256 right) =>
        new((left.bytes.As<byte, TLane>() - right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Equal<TLane>(LaneVector256 left, LaneVector256 right) =>
        new(Vector256.Equals(left.bytes.As<byte, TLane>(), right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Less<TLane>(LaneVector256 left, LaneVector256 right) =>
        new(Vector256.LessThan(left.bytes.As<byte, TLane>(), right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 MultiplyAddShorts(LaneVector256 left, LaneVector256 right, LaneVector256 offset) =>
        new((left.bytes.AsInt16() * right.bytes.AsInt16() + offset.bytes.AsInt16()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 CompareShorts(LaneVector256 first, LaneVector256 second, LaneVector256 firstLimits, LaneVector256 secondLimits) => new(Avx2.PackSignedSaturate(
        Avx2.SubtractSaturate(first.bytes.AsInt16(), firstLimits.bytes.AsInt16()),
        Avx2.SubtractSaturate(second.bytes.AsInt16(), secondLimits.bytes.AsInt16())).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 WidenFirst(LaneVector256 lanes) => new(Avx2.UnpackLow(lanes.bytes, Vector256<byte>.Zero));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 WidenSecond(LaneVector256 lanes) => new(Avx2.UnpackHigh(lanes.bytes, Vector256<byte>.Zero));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Narrow(LaneVector256 first, LaneVector256 second) => new(Avx2.PackSignedSaturate(first.bytes.AsInt16(), second.bytes.AsInt16()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Excess(LaneVector256 left, LaneVector256 right) => new(Vector256.SubtractSaturate(left.bytes, right.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Unless(LaneVector256 condition, LaneVector256 lanes) => new(Vector256.AndNot(lanes.bytes, condition.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Min(LaneVector256 left, LaneVector256 right) => new(Vector256.Min(left.bytes, right.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 IfNegative(LaneVector256 condition, LaneVector256 then, LaneVector256 otherwise) =>
        new(Avx2.BlendVariable(otherwise.bytes, then.bytes, condition.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 IfZero(LaneVector256 condition, LaneVector256 then, LaneVector256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.IsZero(condition.bytes), then.bytes, otherwise.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 AddIfNegative(LaneVector256 condition, LaneVector256 lanes, LaneVector256 amount) =>
        new(lanes.bytes + (Vector256.IsNegative(condition.bytes.AsSByte()).AsByte() & amount.bytes));

    [MethodImpl(AggressiveInlining)]
    public static ulong NegativeLanes(LaneVector256 lanes) => lanes.bytes.ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static ulong ZeroLanes(LaneVector256 lanes) => Vector256.IsZero(lanes.bytes).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 LoadSite(byte* source) => Load(source);

    [MethodImpl(AggressiveInlining)]
    public static void Store(byte* target, LaneVector256 lanes) => lanes.bytes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Compare(LaneVector256 first, LaneVector256 second, byte* row) => new(Avx2.PackSignedSaturate(
        Avx2.SubtractSaturate(first.bytes.AsInt16(), Vector256.Load((short*)row)),
        Avx2.SubtractSaturate(second.bytes.AsInt16(), Vector256.Load((short*)(row + Count)))).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Compare(LaneVector256 first, LaneVector256 second, short limit) => new(Avx2.PackSignedSaturate(
        Avx2.SubtractSaturate(first.bytes.AsInt16(), Vector256.Create(limit)),
        Avx2.SubtractSaturate(second.bytes.AsInt16(), Vector256.Create(limit))).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Compare(LaneVector256 first, LaneVector256 second, LaneVector256 low, LaneVector256 high) => new(Avx2.PackSignedSaturate(
        Avx2.SubtractSaturate(first.bytes.AsInt16(), Avx2.UnpackLow(low.bytes, high.bytes).AsInt16()),
        Avx2.SubtractSaturate(second.bytes.AsInt16(), Avx2.UnpackHigh(low.bytes, high.bytes).AsInt16())).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 Table(byte* table) => new(Avx2.BroadcastVector128ToVector256(table));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 LookUp(LaneVector256 table, LaneVector256 indices) => new(Avx2.Shuffle(table.bytes, indices.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 LookUp(byte* table, LaneVector256 indices) => LookUp(Table(table), indices);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 LookUp(ulong low, ulong high, LaneVector256 indices) =>
        new(Avx2.Shuffle(Vector256.Create(low, high, low, high).AsByte(), indices.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 LookUp(byte* table, int length, LaneVector256 indices)
    {
        // A shuffle gives zero for a negative index, which adding this makes of every index outside the 16 entries at hand.
        Vector256<byte> outsideToNegative = Vector256.Create((byte)0x70), found = default, rest = indices.bytes;
        for (var start = 0; start < length; start += 16, rest -= Vector256.Create((byte)16))
            found |= Avx2.Shuffle(Avx2.BroadcastVector128ToVector256(table + start), Avx2.AddSaturate(rest, outsideToNegative));
        return new(found);
    }

    [MethodImpl(AggressiveInlining)]
    public static LaneVector256 LookUpIn64(byte* table, LaneVector256 indices) =>
        IfNegative(new((indices.bytes.AsUInt16() << 2).AsByte()), AmongTwo(table + 32, indices), AmongTwo(table, indices));

    /// <summary>In 32 bytes. A shuffle reads the low four bits of an index, and the fifth chooses between two.</summary>
    [MethodImpl(AggressiveInlining)]
    private static LaneVector256 AmongTwo(byte* table, LaneVector256 indices) =>
        IfNegative(new((indices.bytes.AsUInt16() << 3).AsByte()), LookUp(table + 16, indices), LookUp(table, indices));
}
