using System.Runtime.InteropServices;

namespace LVCluster.Models;

/// <summary>Saves state or restores it through the same calls, so the two cannot drift apart.</summary>
public sealed class StateArchive
{
    private readonly Stream stream;

    private StateArchive(Stream stream, bool isRestoring)
    {
        this.stream = stream;
        IsRestoring = isRestoring;
    }

    /// <summary>True while restoring, when whatever is derived from the state must be rebuilt.</summary>
    public bool IsRestoring { get; }

    public void Value<T>(ref T value) where T : unmanaged => Values(new Span<T>(ref value));

    /// <summary>For a buffer whose length is the same whenever the run starts.</summary>
    public void Values<T>(Span<T> values) where T : unmanaged
    {
        const int Slice = 1 << 20; // keeps the length in bytes within an int
        for (; !values.IsEmpty; values = values[Math.Min(Slice, values.Length)..])
        {
            var bytes = MemoryMarshal.AsBytes(values[..Math.Min(Slice, values.Length)]);
            if (IsRestoring) stream.ReadExactly(bytes);
            else stream.Write(bytes);
        }
    }

    /// <summary>For a list that grows and shrinks.</summary>
    public void List<T>(List<T> values) where T : unmanaged
    {
        var count = values.Count;
        Value(ref count);
        if (IsRestoring) CollectionsMarshal.SetCount(values, count);
        Values(CollectionsMarshal.AsSpan(values));
    }

    internal static StateArchive Saving(Stream stream) => new(stream, isRestoring: false);

    internal static StateArchive Restoring(Stream stream) => new(stream, isRestoring: true);
}
