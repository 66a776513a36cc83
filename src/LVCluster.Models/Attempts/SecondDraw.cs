using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>A second uniform number for an attempt. It comes from a hash of the attempt's words as a bundle's draw comes from its key.</summary>
/// <param name="Member">Of its bundle; 0 for a run that is not bundled.</param>
internal readonly record struct SecondDraw(AttemptWords Attempt, long Burst, int Member)
{
    /// <summary>In [0, 1).</summary>
    public double Value => BundleSchedule.Draw(Attempt with { Key = KeysFrom(new(Attempt.Bond), new(Attempt.Key))[0] }, ~Burst, Member);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> KeysFrom(Vector<uint> bonds, Vector<uint> keys) => Mix(Mix(keys) ^ bonds);

    /// <summary>The last step of MurmurHash3, a bijection of 32-bit words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Mix(Vector<uint> words)
    {
        words = (words ^ words >> 16) * 0x85EBCA6B;
        words = (words ^ words >> 13) * 0xC2B2AE35;
        return words ^ words >> 16;
    }
}
