using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace LVCluster.Models;

/// <summary>For every processor.</summary>
/// <typeparam name="TSite">As wide as a site: 2, 4, 8 or 16 bytes.</typeparam>
internal readonly unsafe struct LaneVector128<TSite> : ILaneVector<LaneVector128<TSite>> where TSite : unmanaged
{
    private readonly Vector128<byte> bytes;

    [MethodImpl(AggressiveInlining)]
    private LaneVector128(Vector128<byte> bytes) => this.bytes = bytes;

    public static int Count => Vector128<byte>.Count;

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> operator +(LaneVector128<TSite> left, LaneVector128<TSite> right) => new(left.bytes + right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> operator -(LaneVector128<TSite> left, LaneVector128<TSite> right) => new(left.bytes - right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> operator >>(LaneVector128<TSite> pairs, int bits) => new((pairs.bytes.AsUInt16() >> bits).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> operator &(LaneVector128<TSite> left, LaneVector128<TSite> right) => new(left.bytes & right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> operator |(LaneVector128<TSite> left, LaneVector128<TSite> right) => new(left.bytes | right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> operator ^(LaneVector128<TSite> left, LaneVector128<TSite> right) => new(left.bytes ^ right.bytes);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Load(byte* source) => new(Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> All(byte value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Repeat<TLane>(TLane value) => new(Vector128.Create(value).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Add<TLane>(LaneVector128<TSite> left, LaneVector128<TSite> right) =>
        new((left.bytes.As<byte, TLane>() + right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Subtract<TLane>(LaneVector128<TSite> left, LaneVector128<TSite> right) =>
        new((left.bytes.As<byte, TLane>() - right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Equal<TLane>(LaneVector128<TSite> left, LaneVector128<TSite> right) =>
        new(Vector128.Equals(left.bytes.As<byte, TLane>(), right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Less<TLane>(LaneVector128<TSite> left, LaneVector128<TSite> right) =>
        new(Vector128.LessThan(left.bytes.As<byte, TLane>(), right.bytes.As<byte, TLane>()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> MultiplyAddShorts(LaneVector128<TSite> left, LaneVector128<TSite> right, LaneVector128<TSite> offset) =>
        new((left.bytes.AsInt16() * right.bytes.AsInt16() + offset.bytes.AsInt16()).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> CompareShorts(LaneVector128<TSite> first, LaneVector128<TSite> second, LaneVector128<TSite> firstLimits, LaneVector128<TSite> secondLimits) =>
        Compare(first, second, firstLimits.bytes.AsInt16(), secondLimits.bytes.AsInt16());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> WidenFirst(LaneVector128<TSite> lanes) => new(Vector128.WidenLower(lanes.bytes).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> WidenSecond(LaneVector128<TSite> lanes) => new(Vector128.WidenUpper(lanes.bytes).AsByte());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Narrow(LaneVector128<TSite> first, LaneVector128<TSite> second) => Narrow(first.bytes.AsInt16(), second.bytes.AsInt16());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Excess(LaneVector128<TSite> left, LaneVector128<TSite> right) =>
        new(Vector128.SubtractSaturate(left.bytes, right.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Unless(LaneVector128<TSite> condition, LaneVector128<TSite> lanes) =>
        new(Vector128.AndNot(lanes.bytes, condition.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Min(LaneVector128<TSite> left, LaneVector128<TSite> right) => new(Vector128.Min(left.bytes, right.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> IfNegative(LaneVector128<TSite> condition, LaneVector128<TSite> then, LaneVector128<TSite> otherwise) => new(Sse41.IsSupported
        ? Sse41.BlendVariable(otherwise.bytes, then.bytes, condition.bytes)
        : Vector128.ConditionalSelect(Vector128.IsNegative(condition.bytes.AsSByte()).AsByte(), then.bytes, otherwise.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> IfZero(LaneVector128<TSite> condition, LaneVector128<TSite> then, LaneVector128<TSite> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.IsZero(condition.bytes), then.bytes, otherwise.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> AddIfNegative(LaneVector128<TSite> condition, LaneVector128<TSite> lanes, LaneVector128<TSite> amount) =>
        new(lanes.bytes + (Vector128.IsNegative(condition.bytes.AsSByte()).AsByte() & amount.bytes));

    [MethodImpl(AggressiveInlining)]
    public static ulong NegativeLanes(LaneVector128<TSite> lanes) => lanes.bytes.ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static ulong ZeroLanes(LaneVector128<TSite> lanes) => Vector128.IsZero(lanes.bytes).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> LoadSite(byte* source) => new(
        sizeof(TSite) == sizeof(ushort) ? Vector128.CreateScalar((uint)*(ushort*)source).AsByte()
        : sizeof(TSite) == sizeof(uint) ? Vector128.CreateScalar(*(uint*)source).AsByte()
        : sizeof(TSite) == sizeof(ulong) ? Vector128.CreateScalar(*(ulong*)source).AsByte()
        : Vector128.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(byte* target, LaneVector128<TSite> lanes)
    {
        if (sizeof(TSite) == sizeof(ushort)) *(ushort*)target = (ushort)lanes.bytes.AsUInt32().ToScalar();
        else if (sizeof(TSite) == sizeof(uint)) *(uint*)target = lanes.bytes.AsUInt32().ToScalar();
        else if (sizeof(TSite) == sizeof(ulong)) *(ulong*)target = lanes.bytes.AsUInt64().ToScalar();
        else lanes.bytes.Store(target);
    }

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Compare(LaneVector128<TSite> first, LaneVector128<TSite> second, byte* row) =>
        Compare(first, second, Vector128.Load((short*)row), Vector128.Load((short*)(row + Count)));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Compare(LaneVector128<TSite> first, LaneVector128<TSite> second, short limit) =>
        Compare(first, second, Vector128.Create(limit), Vector128.Create(limit));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Compare(LaneVector128<TSite> first, LaneVector128<TSite> second, LaneVector128<TSite> low, LaneVector128<TSite> high) => Compare(
        first,
        second,
        (Vector128.WidenLower(low.bytes) | Vector128.WidenLower(high.bytes) << 8).AsInt16(),
        (Vector128.WidenUpper(low.bytes) | Vector128.WidenUpper(high.bytes) << 8).AsInt16());

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> Table(byte* table) => Load(table);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> LookUp(LaneVector128<TSite> table, LaneVector128<TSite> indices) => new(Vector128.ShuffleNative(table.bytes, indices.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> LookUp(byte* table, LaneVector128<TSite> indices) => LookUp(Table(table), indices);

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> LookUp(ulong low, ulong high, LaneVector128<TSite> indices) =>
        new(Vector128.ShuffleNative(Vector128.Create(low, high).AsByte(), indices.bytes));

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> LookUp(byte* table, int length, LaneVector128<TSite> indices)
    {
        Vector128<byte> found = default, rest = indices.bytes;
        for (var start = 0; start < length; start += Count, rest -= Vector128.Create((byte)Count))
            found |= Vector128.Shuffle(Vector128.Load(table + start), rest);
        return new(found);
    }

    [MethodImpl(AggressiveInlining)]
    public static LaneVector128<TSite> LookUpIn64(byte* table, LaneVector128<TSite> indices) => LookUp(table, 64, indices);

    [MethodImpl(AggressiveInlining)]
    private static LaneVector128<TSite> Compare(LaneVector128<TSite> first, LaneVector128<TSite> second, Vector128<short> ofFirst, Vector128<short> ofSecond)
    {
        var low = Vector128.SubtractSaturate(first.bytes.AsInt16(), ofFirst);
        var high = Vector128.SubtractSaturate(second.bytes.AsInt16(), ofSecond);
        return Narrow(low, high);
    }

    [MethodImpl(AggressiveInlining)]
    private static LaneVector128<TSite> Narrow(Vector128<short> low, Vector128<short> high) =>
        new((Sse2.IsSupported ? Sse2.PackSignedSaturate(low, high) : Vector128.NarrowWithSaturation(low, high)).AsByte());
}
