using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

internal static unsafe class Prefetch
{
    /// <summary>Asks for memory that will soon be read, on a processor that can. Any address will do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void At(void* address)
    {
        if (Sse.IsSupported) Sse.Prefetch0(address);
    }
}
