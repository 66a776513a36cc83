// Layout: one native allocation that starts on a cache line, or on a huge page if it is large enough to use one.
using System.Runtime.InteropServices;

namespace LVCluster.Models;

/// <summary>Zeroed memory that never moves, for lattices and tables that kernels reach through pointers.</summary>
internal sealed unsafe partial class AlignedBuffer : IDisposable
{
    private const int CacheLine = 64, HugePage = 2 << 20, AdviseHugePages = 14;

    public AlignedBuffer(long bytes)
    {
        var reserved = (nuint)Reserved(bytes);
        var huge = reserved >= HugePage;
        Start = (byte*)NativeMemory.AlignedAlloc(reserved, (nuint)(huge ? HugePage : CacheLine));

        // Random picks on small pages miss the address cache nearly every time. A refusal costs only speed.
        if (huge && OperatingSystem.IsLinux()) _ = Advise(Start, reserved, AdviseHugePages);
        NativeMemory.Clear(Start, reserved);
    }

    ~AlignedBuffer() => Dispose();

    public byte* Start { get; private set; }

    /// <summary>The memory that a buffer of this many bytes really takes.</summary>
    public static long Reserved(long bytes)
    {
        var unit = bytes > HugePage / 4 ? HugePage : CacheLine;
        return (bytes + unit - 1) / unit * unit;
    }

    /// <summary>Rounded up to a huge page, for a buffer that is read at random and would otherwise take many small ones.</summary>
    public static long OnAHugePage(long bytes) => bytes > HugePage / 16 ? Math.Max(bytes, HugePage) : bytes;

    public void Dispose()
    {
        NativeMemory.AlignedFree(Start);
        Start = null;
        GC.SuppressFinalize(this);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(byte* start, nuint bytes, int advice);
}
