using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

/// <summary>The two operations on 32-bit words that <see cref="Vector{T}"/> lacks. All else in Philox and the decoding of attempts is portable.</summary>
internal static class WordVectors
{
    /// <summary>The whole products of the low halves of the lanes.</summary>
    /// <param name="factor">The same in every lane.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ulong> Products(Vector<ulong> lanes, Vector<uint> factor)
    {
        var words = Vector.AsVectorUInt32(lanes);
        if (Avx2.IsSupported && Vector<uint>.Count == 8) return Avx2.Multiply(words.AsVector256(), factor.AsVector256()).AsVector();
        if (Sse2.IsSupported && Vector<uint>.Count == 4) return Sse2.Multiply(words.AsVector128(), factor.AsVector128()).AsVector();
        if (AdvSimd.IsSupported && Vector<uint>.Count == 4)
            return AdvSimd.MultiplyWideningLower(AdvSimd.ExtractNarrowingLower(lanes.AsVector128()), factor.AsVector128().GetLower()).AsVector();
        return (lanes & new Vector<ulong>(uint.MaxValue)) * (Vector.AsVectorUInt64(factor) >> 32);
    }

    /// <summary>The high half of each word's product.</summary>
    /// <param name="factor">The same in every lane.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> High(Vector<uint> words, Vector<uint> factor)
    {
        var pairs = Vector.AsVectorUInt64(words);
        return Vector.AsVectorUInt32(Products(pairs, factor) >> 32 | (Products(pairs >> 32, factor) & new Vector<ulong>(0xFFFF_FFFFUL << 32)));
    }

    /// <param name="indices">Each below the length of a vector.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> LookUp(Vector<uint> table, Vector<uint> indices) =>
        Vector<uint>.Count == 4 ? Vector128.ShuffleNative(table.AsVector128(), indices.AsVector128()).AsVector()
        : Vector<uint>.Count == 8 ? Vector256.ShuffleNative(table.AsVector256(), indices.AsVector256()).AsVector()
        : Vector512.ShuffleNative(table.AsVector512(), indices.AsVector512()).AsVector();
}
