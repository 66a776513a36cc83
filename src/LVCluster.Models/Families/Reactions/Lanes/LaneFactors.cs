// Layout: for each factor, its thresholds by place. Where all lanes have the same, that is one array. Otherwise each place has a row of LaneRows.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>The factors of the lanes' <see cref="RunRates"/>, as a vector kernel reads them.</summary>
internal sealed unsafe class LaneFactors(ReactionLane[] lanes, int vectorBytes) : IDisposable
{
    private readonly Factor[] factors = [.. lanes[0].Seen!.Factors.Skip(1).Select(_ => new Factor(lanes.Length))];
    private bool isCurrent;

    public void Invalidate() => isCurrent = false;

    public void Refresh()
    {
        for (var index = 0; !isCurrent && index < factors.Length; index++)
        {
            var (factor, ofLanes) = (factors[index], Array.ConvertAll(lanes, lane => lane.IsFinished ? null : lane.Seen!.Factors[index + 1]));
            var any = ofLanes.First(values => values is not null)!;
            var isShared = Array.TrueForAll(ofLanes, values => values is null || ReferenceEquals(values, any));
            (factor.Shared, factor.IsByDirection) = (isShared ? any.Thresholds : null, any.IsByDirection);
            if (!isShared) Write(factor, ofLanes, any.Values.Length);
        }
        isCurrent = true;
    }

    /// <summary>As <see cref="ILaneVector{T}.Compare(T, T, byte*)"/>, for each lane's second draw and its own factor. It is negative in a lane without one.</summary>
    /// <param name="which">Each lane's factor, from 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Compare<T>(int strip, uint site, uint bond, uint* draw, byte* members, T which) where T : struct, ILaneVector<T>
    {
        var (first, second) = LaneDraws.Of<T>(draw, members);
        var gap = T.All(byte.MaxValue);
        foreach (var factor in factors)
        {
            var place = factor.IsByDirection ? bond : site;
            var found = factor.Shared is { } shared ? T.Compare(first, second, shared[place]) : T.Compare(first, second, factor.Rows!.Row(strip, (int)place));
            gap = T.IfZero(which -= T.All(1), found, gap);
        }
        return gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint site, uint bond)
    {
        foreach (var factor in factors)
        {
            if (factor.Shared is not null) continue;
            for (var strip = 0; strip < factor.Rows!.Strips; strip++)
            {
                var row = factor.Rows.Row(strip, (int)(factor.IsByDirection ? bond : site));
                Sse.Prefetch0(row);
                Sse.Prefetch0(row + vectorBytes);
            }
        }
    }

    public void Dispose()
    {
        foreach (var factor in factors) factor.Rows?.Dispose();
    }

    /// <summary>A few places at a time, so that their rows stay in the cache from lane to lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(Factor factor, SiteValues?[] ofLanes, int places)
    {
        const int AtOnce = 128;
        var rows = factor.Rows ??= new LaneRows(places, lanes.Length, vectorBytes);
        var changed = Enumerable.Range(0, lanes.Length).Where(lane => ofLanes[lane] is not null && !ReferenceEquals(ofLanes[lane], factor.Written[lane])).ToArray();
        for (var first = 0; first < places; first += AtOnce)
        {
            foreach (var lane in changed)
            {
                var thresholds = ofLanes[lane]!.Thresholds;
                for (var place = first; place < Math.Min(places, first + AtOnce); place++) rows.Set(place, lane, thresholds[place]);
            }
        }
        foreach (var lane in changed) factor.Written[lane] = ofLanes[lane];
    }

    private sealed class Factor(int lanes)
    {
        public bool IsByDirection { get; set; }

        public short[]? Shared { get; set; }

        public LaneRows? Rows { get; set; }

        /// <summary>What each lane has in the rows.</summary>
        public SiteValues?[] Written { get; } = new SiteValues?[lanes];
    }
}
