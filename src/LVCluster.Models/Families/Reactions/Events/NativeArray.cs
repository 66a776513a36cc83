// Layout: one allocation outside the collector's heap. The system gives it pages only as they are touched, and moves none when it grows.
using System.Runtime.InteropServices;

namespace LVCluster.Models.Reactions;

/// <param name="length">That it has at first, all zero.</param>
internal sealed unsafe class NativeArray<T>(long length) : IDisposable where T : unmanaged
{
    ~NativeArray() => Dispose();

    public T* Start { get; private set; } = (T*)NativeMemory.AllocZeroed((nuint)length, (nuint)sizeof(T));

    /// <summary>What is added has any values.</summary>
    public void Resize(long newLength) => Start = (T*)NativeMemory.Realloc(Start, (nuint)(newLength * sizeof(T)));

    public void Dispose()
    {
        NativeMemory.Free(Start);
        Start = null;
        GC.SuppressFinalize(this);
    }
}
