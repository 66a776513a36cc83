// Layout: the vector paths hold each 32-bit word of a block in the low half of a 64-bit lane, one block a lane.
// The high halves carry leftovers, which the 32 × 32 multiplies ignore.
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

    /// <summary>The 128 random bits at a position.</summary>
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
            for (; done + 16 <= low.Length; done += 16) Fill16(first + (ulong)done, low[done..], high[done..]);
        else if (Avx2.IsSupported)
            for (; done + 8 <= low.Length; done += 8) Fill8(first + (ulong)done, low[done..], high[done..]);
        for (; done < low.Length; done++) (low[done], high[done]) = At(first + (ulong)done);
    }

    // Two independent sets of blocks at once hide the latency of the multiplies.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill16(ulong first, Span<ulong> low, Span<ulong> high)
    {
        Vector512<ulong> x0 = Vector512.Create(first) + Vector512<ulong>.Indices, x1 = x0 >> 32, x2 = Vector512.Create((ulong)replica), x3 = Vector512.Create((ulong)channel);
        Vector512<ulong> y0 = x0 + Vector512.Create(8UL), y1 = y0 >> 32, y2 = x2, y3 = x3;
        Vector512<ulong> k0 = Vector512.Create(key), k1 = k0 >> 32;
        for (var round = 0; round < Rounds; round++, k0 += Vector512.Create((ulong)KeyStepA), k1 += Vector512.Create((ulong)KeyStepB))
        {
            Vector512<ulong> a = Avx512F.Multiply(x0.AsUInt32(), Vector512.Create(MultiplierA)), b = Avx512F.Multiply(x2.AsUInt32(), Vector512.Create(MultiplierB));
            Vector512<ulong> c = Avx512F.Multiply(y0.AsUInt32(), Vector512.Create(MultiplierA)), d = Avx512F.Multiply(y2.AsUInt32(), Vector512.Create(MultiplierB));
            (x0, x1, x2, x3) = ((b >> 32) ^ x1 ^ k0, b, (a >> 32) ^ x3 ^ k1, a);
            (y0, y1, y2, y3) = ((d >> 32) ^ y1 ^ k0, d, (c >> 32) ^ y3 ^ k1, c);
        }
        var word = Vector512.Create((ulong)uint.MaxValue);
        ((x0 & word) | (x1 << 32)).CopyTo(low);
        ((y0 & word) | (y1 << 32)).CopyTo(low[8..]);
        ((x2 & word) | (x3 << 32)).CopyTo(high);
        ((y2 & word) | (y3 << 32)).CopyTo(high[8..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill8(ulong first, Span<ulong> low, Span<ulong> high)
    {
        Vector256<ulong> x0 = Vector256.Create(first) + Vector256<ulong>.Indices, x1 = x0 >> 32, x2 = Vector256.Create((ulong)replica), x3 = Vector256.Create((ulong)channel);
        Vector256<ulong> y0 = x0 + Vector256.Create(4UL), y1 = y0 >> 32, y2 = x2, y3 = x3;
        Vector256<ulong> k0 = Vector256.Create(key), k1 = k0 >> 32;
        for (var round = 0; round < Rounds; round++, k0 += Vector256.Create((ulong)KeyStepA), k1 += Vector256.Create((ulong)KeyStepB))
        {
            Vector256<ulong> a = Avx2.Multiply(x0.AsUInt32(), Vector256.Create(MultiplierA)), b = Avx2.Multiply(x2.AsUInt32(), Vector256.Create(MultiplierB));
            Vector256<ulong> c = Avx2.Multiply(y0.AsUInt32(), Vector256.Create(MultiplierA)), d = Avx2.Multiply(y2.AsUInt32(), Vector256.Create(MultiplierB));
            (x0, x1, x2, x3) = ((b >> 32) ^ x1 ^ k0, b, (a >> 32) ^ x3 ^ k1, a);
            (y0, y1, y2, y3) = ((d >> 32) ^ y1 ^ k0, d, (c >> 32) ^ y3 ^ k1, c);
        }
        var word = Vector256.Create((ulong)uint.MaxValue);
        ((x0 & word) | (x1 << 32)).CopyTo(low);
        ((y0 & word) | (y1 << 32)).CopyTo(low[4..]);
        ((x2 & word) | (x3 << 32)).CopyTo(high);
        ((y2 & word) | (y3 << 32)).CopyTo(high[4..]);
    }
}
