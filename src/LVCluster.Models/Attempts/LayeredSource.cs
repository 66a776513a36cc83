// Layout: three sequences of attempts, each an array of bond words and, a fixed distance on, one of keys: the layers merged
// so far, the layer to add, and room for the merge of the two. Each array is padded, since vectors read and write past its end.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

/// <summary>The attempts of a <see cref="LayeredSchedule"/>, without those that are beyond the rates of every lane.</summary>
internal sealed unsafe class LayeredSource : AttemptSource
{
    private const int AtOnce = 8, Padding = 64, IsAdded = 0x80;

    /// <summary>By eight bits of a shuffle, a byte for each place: which of the next attempts goes there, and from which sequence.</summary>
    private static readonly ulong[] Merges = ByteTable((bits, place) =>
        (bits >> place & 1) == 1 ? IsAdded | SetBelow(bits, place) : SetBelow(~bits, place));

    /// <summary>By eight bits that mark attempts to keep, a byte for each place: which attempt moves there.</summary>
    private static readonly ulong[] Squeezes = ByteTable((bits, place) =>
        Enumerable.Range(0, AtOnce).Where(bit => (bits >> bit & 1) == 1).ElementAtOrDefault(place));

    private readonly LayeredSchedule schedule;
    private readonly AlignedBuffer buffer;
    private readonly ulong[] shuffle;
    private readonly nint keys;
    private readonly bool useAvx2;
    private uint* merged, added, spare;
    private long burst;
    private int length, made;

    public LayeredSource(LayeredSchedule schedule, VectorWidth width)
    {
        (this.schedule, useAvx2) = (schedule, width >= VectorWidth.Avx2);
        keys = (schedule.LongestBurst / Padding + 2) * Padding;
        buffer = new AlignedBuffer(3 * 2 * keys * sizeof(uint));
        shuffle = new ulong[keys / 64];
        merged = (uint*)buffer.Start;
        added = merged + 2 * keys;
        spare = added + 2 * keys;
    }

    public override int UnusedKeyBits => LayeredSchedule.TopLayer + 1 - schedule.Layers;

    public override double DrawOf(int lane, DecodedBlock block, int attempt) => LayeredSchedule.Draw(block.WordsOf(attempt), block.Burst);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Begin(long burst, long before)
    {
        (this.burst, made, length) = (burst, 0, schedule.LengthAndSeed(burst, 0).Length);
        FillLayer(0, merged, length);
        var layers = Math.Min(schedule.Layers, schedule.LayersFor(BusiestRate));
        for (var layer = 1; layer < layers; layer++)
        {
            var (count, seed) = schedule.LengthAndSeed(burst, layer);
            FillLayer(layer, added, count);
            length += count;
            LayeredSchedule.Shuffle(shuffle, length, count, seed);
            if (useAvx2) MergeEightAtATime();
            else MergeOneAtATime();
            var result = spare;
            spare = merged;
            merged = result;
        }

        var share = BusiestRate / schedule.AttemptRate;
        var shareOfLayers = 1.0 / (1 << (LayeredSchedule.TopLayer + 1 - layers));
        if (share < shareOfLayers) length = KeepUpTo((uint)(share * (1L << 32)));
    }

    public override bool Fill(DecodedBlock block)
    {
        if (made == length) return false;
        block.Place(merged + made, merged + keys + made, Math.Min(DecodedBlock.MaxCount, length - made));
        block.SetDraws(UnusedKeyBits);
        block.Burst = burst;
        made += block.Count;
        return true;
    }

    public override void Dispose() => buffer.Dispose();

    private static int SetBelow(int bits, int place) => BitOperations.PopCount((uint)bits & ((1u << place) - 1));

    private static ulong[] ByteTable(Func<int, int, int> byteAt)
    {
        var table = new ulong[1 << AtOnce];
        for (var bits = 0; bits < table.Length; bits++)
            for (var place = 0; place < AtOnce; place++) table[bits] |= (ulong)byteAt(bits, place) << 8 * place;
        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<uint> Widen(ulong bytes) => Avx2.ConvertToVector256Int32(Vector128.CreateScalarUnsafe(bytes).AsSByte()).AsUInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<uint> Merge(uint* lower, uint* upper, Vector256<uint> places) => Avx.BlendVariable(
        Avx2.PermuteVar8x32(Vector256.Load(lower), places).AsSingle(), Avx2.PermuteVar8x32(Vector256.Load(upper), places).AsSingle(), places.AsSingle())
        .AsUInt32();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillLayer(int layer, uint* bonds, int count)
    {
        var (blocks, (shift, start)) = (Philox.BlocksToFill(count), LayeredSchedule.KeysOf(layer));
        schedule.FillLayer(burst, layer, new Span<ulong>(bonds, blocks), new Span<ulong>(bonds + keys, blocks));
        for (uint* key = bonds + keys, end = key + count; key < end; key += Vector<uint>.Count)
            (Vector.Load(key) >> shift | new Vector<uint>(start)).Store(key);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeOneAtATime()
    {
        nint lower = 0, upper = (nint)(added - merged);
        for (var place = 0; place < length; place++)
        {
            var isAdded = (nint)(shuffle[place >> 6] >> place & 1);
            var source = merged + lower + isAdded * (upper - lower);
            (spare[place], spare[keys + place]) = (source[0], source[keys]);
            (lower, upper) = (lower + 1 - isAdded, upper + isAdded);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MergeEightAtATime()
    {
        uint* lower = merged, upper = added, target = spare;
        var (merges, keyOffset) = (Merges, keys);
        foreach (var bits in MemoryMarshal.AsBytes(shuffle.AsSpan())[..((length + AtOnce - 1) / AtOnce)])
        {
            var places = Widen(merges[bits]);
            Merge(lower, upper, places).Store(target);
            Merge(lower + keyOffset, upper + keyOffset, places).Store(target + keyOffset);
            nint taken = BitOperations.PopCount(bits);
            upper += taken;
            lower += AtOnce - taken;
            target += AtOnce;
        }
    }

    /// <returns>How many attempts are left.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int KeepUpTo(uint lastKey)
    {
        uint* source = merged, target = merged, end = merged + length;
        var (squeezes, keyOffset) = (Squeezes, keys);
        for (; useAvx2 && source + AtOnce <= end; source += AtOnce)
        {
            Vector256<uint> bondWords = Vector256.Load(source), keyWords = Vector256.Load(source + keyOffset);
            var kept = Vector256.LessThanOrEqual(keyWords, Vector256.Create(lastKey)).ExtractMostSignificantBits();
            var places = Widen(squeezes[kept]);
            Avx2.PermuteVar8x32(bondWords, places).Store(target);
            Avx2.PermuteVar8x32(keyWords, places).Store(target + keyOffset);
            target += BitOperations.PopCount(kept);
        }
        for (; source < end; source++)
        {
            var key = source[keyOffset];
            (target[0], target[keyOffset]) = (source[0], key);
            target += key <= lastKey ? 1 : 0;
        }
        return (int)(target - merged);
    }
}
