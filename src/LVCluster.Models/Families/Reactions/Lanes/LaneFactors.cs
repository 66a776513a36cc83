// Layout: for each attempt of a block, its second draw in the form of its first, and its place among the values by direction. For each factor, where its
// thresholds are, by place: one array if all lanes have the same, and otherwise a row of LaneRows for each place.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The factors of the lanes' <see cref="RunRates"/>, and the draws that accept in proportion to them, as a kernel reads both.</summary>
internal sealed unsafe class LaneFactors : IDisposable
{
    private const int Padded = DecodedBlock.MaxCount + DecodedBlock.Lookahead;

    private readonly KernelSetup setup;
    private readonly int vectorBytes, count;
    private readonly AlignedBuffer buffer;
    private readonly LaneRows?[] rows;

    /// <summary>By factor and lane, what the kernel has. It keeps those thresholds alive.</summary>
    private readonly SiteValues?[][] held;

    private bool isCurrent, readsDirections;

    public LaneFactors(KernelSetup setup, int vectorBytes)
    {
        (this.setup, this.vectorBytes, count) = (setup, vectorBytes, setup.Lanes[0].Seen?.Factors.Length - 1 ?? 0);
        (rows, held) = (new LaneRows?[count], [.. Enumerable.Range(0, count).Select(_ => new SiteValues?[setup.Lanes.Length])]);
        buffer = new AlignedBuffer(count == 0 ? 1 : 2 * Padded * sizeof(uint) + count * sizeof(Factor));
    }

    public bool AreAny => count > 0;

    /// <summary>By attempt.</summary>
    public uint* Draws => (uint*)buffer.Start;

    /// <summary>The factors from 1 on, up to <see cref="End"/>.</summary>
    public Factor* First => (Factor*)(Draws + 2 * Padded);

    public Factor* End => First + count;

    /// <summary>As <see cref="ILaneVector{T}.Compare(T, T, byte*)"/>, for each lane's second draw and its own factor. It is negative in a lane without one.</summary>
    /// <param name="which">Each lane's factor, from 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Compare<T>(Factor* factor, Factor* end, nint strip, nint attempt, uint* draws, byte* members, T which) where T : struct, ILaneVector<T>
    {
        var (first, second) = LaneDraws.Of<T>(draws + attempt, members);
        var (gap, one) = (T.All(byte.MaxValue), T.All(1));
        do
        {
            which -= one;
            nint place = (nint)factor->Places[attempt], ahead = (nint)factor->Places[attempt + DecodedBlock.Lookahead / 2];
            if (factor->Shared is not null)
            {
                Prefetch.At(factor->Shared + ahead);
                gap = T.IfZero(which, T.Compare(first, second, factor->Shared[place]), gap);
            }
            else
            {
                var ofStrip = factor->Rows + strip * factor->StripBytes;
                Prefetch.At(ofStrip + ahead * 2 * T.Count);
                Prefetch.At(ofStrip + ahead * 2 * T.Count + T.Count);
                gap = T.IfZero(which, T.Compare(first, second, ofStrip + place * 2 * T.Count), gap);
            }
        }
        while (++factor < end);
        return gap;
    }

    /// <summary>For when a lane may have other factors.</summary>
    public void Invalidate() => isCurrent = false;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(DecodedBlock block)
    {
        if (!AreAny) return;
        for (var index = 0; !isCurrent && index < count; index++) Refresh(index, block);
        isCurrent = true;

        uint* draws = Draws, bonds = block.Bonds, keys = block.Keys;
        for (nint i = 0, attempts = block.Count; i < attempts; i += Vector<uint>.Count)
            (SecondDraw.KeysFrom(Vector.Load(bonds + i), Vector.Load(keys + i)) ^ new Vector<uint>(1u << 31)).Store(draws + i);
        var (space, geometry) = (setup.Schedule.Space, setup.Lattice.Geometry);
        for (var attempt = 0; readsDirections && attempt < block.Count; attempt++)
        {
            var picked = (int)block.Picked[attempt];
            draws[Padded + attempt] = (uint)(geometry.DirectionsBefore(picked) + space.DirectionOf(block.WordsOf(attempt), picked));
        }
    }

    public void Dispose()
    {
        buffer.Dispose();
        foreach (var ofFactor in rows) ofFactor?.Dispose();
    }

    private void Refresh(int index, DecodedBlock block)
    {
        var ofLanes = Array.ConvertAll(setup.Lanes, lane => lane.IsFinished ? null : lane.Seen!.Factors[index + 1]);
        var any = ofLanes.First(values => values is not null)!;
        var factor = First + index;
        factor->Places = any.IsByDirection ? Draws + Padded : block.Picked;
        readsDirections |= any.IsByDirection;
        if (Array.TrueForAll(ofLanes, values => values is null || ReferenceEquals(values, any)))
        {
            factor->Shared = (short*)Unsafe.AsPointer(ref any.Thresholds[0]);
            if (rows[index] is not null) rows[index]!.Dispose();
            (rows[index], held[index]) = (null, ofLanes);
            return;
        }
        if (rows[index] is null) Array.Clear(held[index]);
        var written = rows[index] ??= new LaneRows(any.Values.Length, ofLanes.Length, vectorBytes);
        Write(written, ofLanes, held[index], any.Values.Length);
        factor->Shared = null;
        factor->Rows = written.Row(0, 0);
        (factor->StripBytes, held[index]) = ((nint)(written.Row(1, 0) - factor->Rows), ofLanes);
    }

    /// <summary>A few places at a time, so that their rows stay in the cache from lane to lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Write(LaneRows rows, SiteValues?[] ofLanes, SiteValues?[] before, int places)
    {
        const int AtOnce = 128;
        var changed = Enumerable.Range(0, ofLanes.Length).Where(lane => ofLanes[lane] is not null && !ReferenceEquals(ofLanes[lane], before[lane])).ToArray();
        for (var first = 0; first < places; first += AtOnce)
        {
            foreach (var lane in changed)
            {
                var thresholds = ofLanes[lane]!.Thresholds;
                for (var place = first; place < Math.Min(places, first + AtOnce); place++) rows.Set(place, lane, thresholds[place]);
            }
        }
    }

    public struct Factor
    {
        /// <summary>By attempt.</summary>
        public uint* Places;

        /// <summary>Null if the lanes differ.</summary>
        public short* Shared;

        public byte* Rows;
        public nint StripBytes;
    }
}
