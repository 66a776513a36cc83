// Layout: the vector paths hold each 32-bit word of a block in the low half of a 64-bit lane, one block a lane.
// The high halves carry leftovers, which the 32 × 32 multiplies ignore.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

/// <summary>
/// The counter-based generator Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011). Its counter is (position, replica,
/// channel), so the streams of two replicas or channels can never overlap.
/// </summary>
internal readonly struct Philox(ulong key, uint replica, uint channel)
{
    private const int Rounds = 10;
    private const uint MultiplierA = 0xD2511F53, MultiplierB = 0xCD9E8D57, KeyStepA = 0x9E3779B9, KeyStepB = 0xBB67AE85;

    /// <summary>The blocks for some attempts of half a block each, rounded up to what <see cref="Fill"/> makes with vectors.</summary>
    public static int BlocksToFill(int attempts) => Avx512F.IsSupported ? (attempts + 63) / 64 * 32 : (attempts + 31) / 32 * 16;

    public Philox OnLaterChannel(int by) => new(key, replica, channel + (uint)by);

    /// <summary>The 128 random bits at a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (ulong Low, ulong High) At(ulong position)
    {
        uint x0 = (uint)position, x1 = (uint)(position >> 32), x2 = replica, x3 = channel, k0 = (uint)key, k1 = (uint)(key >> 32);
        for (var round = 0; round < Rounds; round++, k0 += KeyStepA, k1 += KeyStepB)
        {
            ulong a = (ulong)MultiplierA * x0, b = (ulong)MultiplierB * x2;
            (x0, x1, x2, x3) = ((uint)(b >> 32) ^ x1 ^ k0, (uint)b, (uint)(a >> 32) ^ x3 ^ k1, (uint)a);
        }
        return (x0 | (ulong)x1 << 32, x2 | (ulong)x3 << 32);
    }

    /// <summary>Writes <see cref="At"/> of consecutive positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ulong first, Span<ulong> low, Span<ulong> high)
    {
        var done = 0;
        if (Avx512F.IsSupported)
            for (; done + 32 <= low.Length; done += 32) Fill32(first + (ulong)done, low[done..], high[done..]);
        for (var atOnce = 4 * Vector<ulong>.Count; done + atOnce <= low.Length; done += atOnce) FillPortably(first + (ulong)done, low[done..], high[done..]);
        for (; done < low.Length; done++) (low[done], high[done]) = At(first + (ulong)done);
    }

    // Four independent sets of blocks at once hide the latency of the multiplies. Portable vectors end at 256 bits, so AVX-512 has a copy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Fill32(ulong first, Span<ulong> low, Span<ulong> high)
    {
        Vector512<ulong> step = Vector512.Create(8UL), a0 = Vector512.Create(first) + Vector512<ulong>.Indices, b0 = a0 + step, c0 = b0 + step, d0 = c0 + step;
        Vector512<ulong> a1 = a0 >> 32, b1 = b0 >> 32, c1 = c0 >> 32, d1 = d0 >> 32;
        Vector512<ulong> a2 = Vector512.Create((ulong)replica), b2 = a2, c2 = a2, d2 = a2, a3 = Vector512.Create((ulong)channel), b3 = a3, c3 = a3, d3 = a3;
        uint keyA = (uint)key, keyB = (uint)(key >> 32);
        for (var round = 0; round < Rounds; round++, keyA += KeyStepA, keyB += KeyStepB)
        {
            Vector512<ulong> k0 = Vector512.Create(keyA).AsUInt64(), k1 = Vector512.Create(keyB).AsUInt64();
            Round(ref a0, ref a1, ref a2, ref a3, k0, k1);
            Round(ref b0, ref b1, ref b2, ref b3, k0, k1);
            Round(ref c0, ref c1, ref c2, ref c3, k0, k1);
            Round(ref d0, ref d1, ref d2, ref d3, k0, k1);
        }
        Join(a0, a1, b0, b1, low);
        Join(c0, c1, d0, d1, low[16..]);
        Join(a2, a3, b2, b3, high);
        Join(c2, c3, d2, d3, high[16..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(ref Vector512<ulong> x0, ref Vector512<ulong> x1, ref Vector512<ulong> x2, ref Vector512<ulong> x3, Vector512<ulong> k0, Vector512<ulong> k1)
    {
        Vector512<ulong> a = Avx512F.Multiply(x0.AsUInt32(), Vector512.Create(MultiplierA)), b = Avx512F.Multiply(x2.AsUInt32(), Vector512.Create(MultiplierB));
        x0 = (b >> 32) ^ x1 ^ k0;
        x2 = (a >> 32) ^ x3 ^ k1;
        (x1, x3) = (b, a);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Join(Vector512<ulong> low, Vector512<ulong> high, Vector512<ulong> nextLow, Vector512<ulong> nextHigh, Span<ulong> words)
    {
        var word = Vector512.Create((ulong)uint.MaxValue);
        ((low & word) | (high << 32)).CopyTo(words);
        ((nextLow & word) | (nextHigh << 32)).CopyTo(words[8..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FillPortably(ulong first, Span<ulong> low, Span<ulong> high)
    {
        Vector<ulong> step = new((ulong)Vector<ulong>.Count), a0 = new Vector<ulong>(first) + Vector<ulong>.Indices, b0 = a0 + step, c0 = b0 + step, d0 = c0 + step;
        Vector<ulong> a1 = a0 >> 32, b1 = b0 >> 32, c1 = c0 >> 32, d1 = d0 >> 32;
        Vector<ulong> a2 = new(replica), b2 = a2, c2 = a2, d2 = a2, a3 = new(channel), b3 = a3, c3 = a3, d3 = a3;
        uint keyA = (uint)key, keyB = (uint)(key >> 32);
        for (var round = 0; round < Rounds; round++, keyA += KeyStepA, keyB += KeyStepB)
        {
            Vector<ulong> k0 = new(keyA), k1 = new(keyB);
            Round(ref a0, ref a1, ref a2, ref a3, k0, k1);
            Round(ref b0, ref b1, ref b2, ref b3, k0, k1);
            Round(ref c0, ref c1, ref c2, ref c3, k0, k1);
            Round(ref d0, ref d1, ref d2, ref d3, k0, k1);
        }
        Join(a0, a1, b0, b1, low);
        Join(c0, c1, d0, d1, low[(2 * Vector<ulong>.Count)..]);
        Join(a2, a3, b2, b3, high);
        Join(c2, c3, d2, d3, high[(2 * Vector<ulong>.Count)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(ref Vector<ulong> x0, ref Vector<ulong> x1, ref Vector<ulong> x2, ref Vector<ulong> x3, Vector<ulong> k0, Vector<ulong> k1)
    {
        Vector<ulong> a = WordVectors.Products(x0, new(MultiplierA)), b = WordVectors.Products(x2, new(MultiplierB));
        x0 = (b >> 32) ^ x1 ^ k0;
        x2 = (a >> 32) ^ x3 ^ k1;
        (x1, x3) = (b, a);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Join(Vector<ulong> low, Vector<ulong> high, Vector<ulong> nextLow, Vector<ulong> nextHigh, Span<ulong> words)
    {
        var word = new Vector<ulong>(uint.MaxValue);
        ((low & word) | (high << 32)).CopyTo(words);
        ((nextLow & word) | (nextHigh << 32)).CopyTo(words[Vector<ulong>.Count..]);
    }
}
