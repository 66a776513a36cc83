using System.Runtime.CompilerServices;

namespace LVCluster.Models;

internal static unsafe class LaneTables
{
    private const int Half = 128;

    /// <summary>In a table that is padded to 256 bytes, for indices below its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LookUp<T>(byte* table, int length, T indices) where T : struct, ILaneVector<T>
    {
        if (length <= Half) return T.LookUp(table, length, indices);
        var within = indices & T.All(Half - 1);
        return T.IfNegative(indices, T.LookUp(table + Half, length - Half, within), T.LookUp(table, Half, within));
    }
}
