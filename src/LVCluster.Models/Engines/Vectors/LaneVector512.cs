using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace LVCluster.Models;

/// <summary>Its long tables need AVX-512 VBMI.</summary>
internal readonly unsafe struct LaneVector512 : ILaneVector<LaneVector512>
{
    private readonly Vector512<byte> bytes;

    [MethodImpl(AggressiveInlining)]
    private LaneVector512(Vector512<byte> bytes) => this.bytes = bytes;

    public static int Count => Vector512<byte>.Count;

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 operator +(LaneVector512 left, LaneVector512 right) => new(left.bytes + right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 operator -(LaneVector512 left, LaneVector512 right) => new(left.bytes - right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 operator >>(LaneVector512 pairs, int bits) => new((pairs.bytes.AsUInt16() >> bits).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 operator &(LaneVector512 left, LaneVector512 right) => new(left.bytes & right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 operator |(LaneVector512 left, LaneVector512 right) => new(left.bytes | right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 operator ^(LaneVector512 left, LaneVector512 right) => new(left.bytes ^ right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Load(byte* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 All(byte value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Repeat<TLane>(TLane value) => new(Vector512.Create(value).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Add<TLane>(LaneVector512 left, LaneVector512 right) =>
        new((left.bytes.As<byte, TLane>() + right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Subtract<TLane>(LaneVector512 left, LaneVector512 right) =>
        new((left.bytes.As<byte, TLane>() - right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Equal<TLane>(LaneVector512 left, LaneVector512 right) =>
        new(Vector512.Equals(left.bytes.As<byte, TLane>(), right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Less<TLane>(LaneVector512 left, LaneVector512 right) =>
        new(Vector512.LessThan(left.bytes.As<byte, TLane>(), right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 MultiplyAddShorts(LaneVector512 left, LaneVector512 right, LaneVector512 offset) =>
        new((left.bytes.AsInt16() * right.bytes.AsInt16() + offset.bytes.AsInt16()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 CompareShorts(LaneVector512 first, LaneVector512 second, LaneVector512 firstLimits, LaneVector512 secondLimits) => new(Avx512BW.PackSignedSaturate(
        Avx512BW.SubtractSaturate(first.bytes.AsInt16(), firstLimits.bytes.AsInt16()),
        Avx512BW.SubtractSaturate(second.bytes.AsInt16(), secondLimits.bytes.AsInt16())).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 WidenFirst(LaneVector512 lanes) => new(Avx512BW.UnpackLow(lanes.bytes, Vector512<byte>.Zero));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 WidenSecond(LaneVector512 lanes) => new(Avx512BW.UnpackHigh(lanes.bytes, Vector512<byte>.Zero));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Narrow(LaneVector512 first, LaneVector512 second) => new(Avx512BW.PackSignedSaturate(first.bytes.AsInt16(), second.bytes.AsInt16()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Excess(LaneVector512 left, LaneVector512 right) => new(Vector512.SubtractSaturate(left.bytes, right.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Unless(LaneVector512 condition, LaneVector512 lanes) => new(Vector512.AndNot(lanes.bytes, condition.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Min(LaneVector512 left, LaneVector512 right) => new(Vector512.Min(left.bytes, right.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 IfNegative(LaneVector512 condition, LaneVector512 then, LaneVector512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.IsNegative(condition.bytes.AsSByte()).AsByte(), then.bytes, otherwise.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 IfZero(LaneVector512 condition, LaneVector512 then, LaneVector512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.IsZero(condition.bytes), then.bytes, otherwise.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 AddIfNegative(LaneVector512 condition, LaneVector512 lanes, LaneVector512 amount) =>
        new(Vector512.ConditionalSelect(Vector512.IsNegative(condition.bytes.AsSByte()), lanes.bytes.AsSByte() + amount.bytes.AsSByte(), lanes.bytes.AsSByte()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static ulong NegativeLanes(LaneVector512 lanes) => lanes.bytes.ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static ulong ZeroLanes(LaneVector512 lanes) => Vector512.IsZero(lanes.bytes).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 LoadSite(byte* source) => Load(source);

    [MethodImpl(AggressiveInlining)]
    public static void Store(byte* target, LaneVector512 lanes) => lanes.bytes.Store(target);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Compare(LaneVector512 first, LaneVector512 second, byte* row) => new(Avx512BW.PackSignedSaturate(
        Avx512BW.SubtractSaturate(first.bytes.AsInt16(), Vector512.Load((short*)row)),
        Avx512BW.SubtractSaturate(second.bytes.AsInt16(), Vector512.Load((short*)(row + Count)))).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Compare(LaneVector512 first, LaneVector512 second, short limit) => new(Avx512BW.PackSignedSaturate(
        Avx512BW.SubtractSaturate(first.bytes.AsInt16(), Vector512.Create(limit)),
        Avx512BW.SubtractSaturate(second.bytes.AsInt16(), Vector512.Create(limit))).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Compare(LaneVector512 first, LaneVector512 second, LaneVector512 low, LaneVector512 high) => new(Avx512BW.PackSignedSaturate(
        Avx512BW.SubtractSaturate(first.bytes.AsInt16(), Avx512BW.UnpackLow(low.bytes, high.bytes).AsInt16()),
        Avx512BW.SubtractSaturate(second.bytes.AsInt16(), Avx512BW.UnpackHigh(low.bytes, high.bytes).AsInt16())).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 Table(byte* table) => new(Avx512F.BroadcastVector128ToVector512((int*)table).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 LookUp(LaneVector512 table, LaneVector512 indices) => new(Avx512BW.Shuffle(table.bytes, indices.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 LookUp(byte* table, LaneVector512 indices) => LookUp(Table(table), indices);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 LookUp(ulong low, ulong high, LaneVector512 indices) =>
        new(Avx512BW.Shuffle(Vector512.Create(low, high, low, high, low, high, low, high).AsByte(), indices.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 LookUp(byte* table, int length, LaneVector512 indices) =>
        new(Avx512Vbmi.PermuteVar64x8x2(Vector512.Load(table), indices.bytes, Vector512.Load(table + Count)));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector512 LookUpIn64(byte* table, LaneVector512 indices) => new(Avx512Vbmi.PermuteVar64x8(Vector512.Load(table), indices.bytes));
}
