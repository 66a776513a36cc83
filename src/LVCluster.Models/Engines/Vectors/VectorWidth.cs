using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

internal enum VectorWidth
{
    /// <summary>128 bits through the portable API, as on ARM.</summary>
    Portable,
    Avx2,
    Avx512,
}

internal static class VectorWidths
{
    public static VectorWidth Best =>
        Avx512BW.IsSupported ? VectorWidth.Avx512 : Avx2.IsSupported ? VectorWidth.Avx2 : VectorWidth.Portable;

    public static IReadOnlyList<VectorWidth> Supported => [.. Enum.GetValues<VectorWidth>().Where(width => width <= Best)];

    /// <summary>The bytes of the narrowest vector with a byte for each lane, or of the widest that there is.</summary>
    public static int BytesFor(int lanes, VectorWidth widest) =>
        lanes > 32 && widest == VectorWidth.Avx512 ? 64 : lanes > 16 && widest >= VectorWidth.Avx2 ? 32 : 16;
}
