using System.Buffers;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>A count for every cell, in borrowed memory: bytes if all are <see cref="SmallCounts">small</see>, and ints otherwise.</summary>
internal readonly struct SiteField : IDisposable
{
    private readonly byte[]? small;
    private readonly int[]? large;

    /// <param name="rented">From the shared pool, to which it goes back with this field.</param>
    public SiteField(byte[] rented, int sites) => (small, Sites, Total) = (rented, sites, SmallCounts.Total(rented.AsSpan(0, sites)));

    private SiteField(int[] rented, int sites) => (large, Sites, Total) = (rented, sites, LargeCounts.Total(rented.AsSpan(0, sites)));

    /// <summary>With the cells that are no sites, where the count is 0.</summary>
    public int Sites { get; }

    public long Total { get; }

    public bool IsSmall => small is not null;

    public ReadOnlySpan<byte> Small => small.AsSpan(0, Sites);

    public ReadOnlySpan<int> Large => large.AsSpan(0, Sites);

    public int this[int site]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => small is null ? large![site] : small[site];
    }

    /// <param name="write">Fills in the counts.</param>
    public static SiteField From(int sites, Action<Span<int>> write)
    {
        var (counts, bytes) = (ArrayPool<int>.Shared.Rent(sites), ArrayPool<byte>.Shared.Rent(sites));
        write(counts.AsSpan(0, sites));
        if (SmallCounts.TryNarrow(counts.AsSpan(0, sites), bytes))
        {
            ArrayPool<int>.Shared.Return(counts);
            return new SiteField(bytes, sites);
        }
        ArrayPool<byte>.Shared.Return(bytes);
        return new SiteField(counts, sites);
    }

    /// <summary>Reads what <see cref="Save"/> wrote, into a field like those of <see cref="Keep"/>.</summary>
    public static SiteField Restore(StateArchive archive, int sites)
    {
        using var borrowed = From(sites, archive.Values);
        return borrowed.Keep();
    }

    public long SumOfProducts(SiteField other)
    {
        if (IsSmall == other.IsSmall) return IsSmall ? SmallCounts.SumOfProducts(Small, other.Small) : LargeCounts.SumOfProducts(Large, other.Large);
        long sum = 0;
        for (var site = 0; site < Sites; site++) sum += (long)this[site] * other[site];
        return sum;
    }

    /// <summary>A copy in memory of its own, which outlives this field and needs no disposing.</summary>
    public SiteField Keep() => IsSmall ? new(Small.ToArray(), Sites) : new(Large.ToArray(), Sites);

    /// <summary>Saves the counts, always as ints.</summary>
    public void Save(StateArchive archive)
    {
        var counts = ArrayPool<int>.Shared.Rent(Sites);
        for (var site = 0; site < Sites; site++) counts[site] = this[site];
        archive.Values(counts.AsSpan(0, Sites));
        ArrayPool<int>.Shared.Return(counts);
    }

    public void Dispose()
    {
        if (small is not null) ArrayPool<byte>.Shared.Return(small);
        if (large is not null) ArrayPool<int>.Shared.Return(large);
    }
}
