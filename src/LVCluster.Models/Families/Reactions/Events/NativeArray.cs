// Layout: one allocation outside the collector's heap. The system gives it pages only as they are touched, and moves none when it grows.
using System.Runtime.InteropServices;

namespace LVCluster.Models.Reactions;

/// <summary>A struct, so that its owner reaches the values in one step. That one must dispose it, and have a finalizer that does.</summary>
/// <param name="length">That it has at first, all zero.</param>
internal unsafe struct NativeArray<T>(long length) where T : unmanaged
{
    public T* Start = (T*)NativeMemory.AllocZeroed((nuint)length, (nuint)sizeof(T));

    /// <summary>What is added has any values.</summary>
    public void Resize(long newLength) => Start = (T*)NativeMemory.Realloc(Start, (nuint)(newLength * sizeof(T)));

    public void Dispose()
    {
        NativeMemory.Free(Start);
        Start = null;
    }
}
