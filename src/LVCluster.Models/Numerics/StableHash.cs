using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models;

/// <summary>Hashing for ids and stream keys. Stored results depend on these exact values.</summary>
internal static class StableHash
{
    /// <summary>A bijection of 64-bit words: one step of SplitMix64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong word)
    {
        word += 0x9E3779B97F4A7C15;
        word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9;
        word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
        return word ^ (word >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<ulong> Mix(Vector512<ulong> words)
    {
        words += Vector512.Create(0x9E3779B97F4A7C15);
        words = (words ^ (words >> 30)) * 0xBF58476D1CE4E5B9;
        words = (words ^ (words >> 27)) * 0x94D049BB133111EB;
        return words ^ (words >> 31);
    }

    public static ulong Combine(ulong hash, ulong word) => Mix(Mix(hash) ^ word);

    public static ulong Of(string text)
    {
        var hash = (ulong)text.Length;
        foreach (var letter in text) hash = Mix(hash ^ letter);
        return hash;
    }
}
