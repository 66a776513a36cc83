using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Reactions;

/// <summary>A moment at which an individual is tried for a reaction.</summary>
internal unsafe struct Try
{
    /// <summary>exp(−rate × the time since its batch began).</summary>
    public double Chance;

    /// <summary>Uniform bits for its neighbour, and for all else that it draws.</summary>
    public ulong Direction, Seed;

    /// <summary>Has the anchor's present cell.</summary>
    public int* Place;

    /// <summary>A position in <see cref="Tries.Routes"/>, and one among the route's anchors.</summary>
    public int Route, Anchor;

    /// <summary>The cell that the anchor had when it was looked up, and the one that the try then looks at first.</summary>
    public int Cell, Other;

    /// <summary>What it must find there: a state, under a mask, or with a capacity, so many individuals at least.</summary>
    public int Wanted, Mask;
}

/// <summary>
/// A Poisson stream of tries, for a few more individuals than there are. So it does not depend on the state until a population has changed by
/// a few percent, and can be drawn ahead, while the memory that it needs is fetched. What is drawn and not used is dropped, which waits allow.
/// </summary>
internal sealed unsafe class Tries(int cells, int mostRoutes)
{
    public const int MostAtOnce = 64;

    private const int WordsOfATry = 4;

    /// <summary>No batch waits for so many mean waits.</summary>
    private const double Never = 600;

    private readonly double[] ends = new double[BitOperations.RoundUpToPowerOf2((uint)mostRoutes + 1)];
    private readonly ulong[] words = new ulong[WordsOfATry * MostAtOnce + Vector<ulong>.Count];
    private SeededDraws draws;
    private double rate, time;
    private int firstStride, atOnce;

    /// <summary>Those that have tries, and then any.</summary>
    public Route[] Routes { get; } = new Route[mostRoutes];

    public void BeginStep(ulong seed) => (draws, time) = (new SeededDraws(seed), 0);

    /// <summary>For the populations as they are.</summary>
    /// <returns>Whether there is anything to try.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Plan(Route[] routes)
    {
        const int ShareOfSlack = 32;
        var (used, widestSlack) = (0, 0);
        rate = 0;
        foreach (var route in routes)
        {
            var count = route.Kind?.Count ?? cells;
            var slack = count == 0 ? 0 : (count < ShareOfSlack ? 2 : 4) + count / ShareOfSlack;
            route.Kind?.Expect(count == 0 ? 0 : Math.Max(1, count - 2 * slack), count + slack);
            route.Anchors = route.Kind is null ? count : count + slack;
            route.Cells = route.Kind is null ? null : route.Kind.Cells;
            if (!(route.Anchors * route.RateForEach > 0)) continue;
            (Routes[used], ends[used], widestSlack) = (route, rate += route.Anchors * route.RateForEach, Math.Max(widestSlack, slack));
            used++;
        }
        if (used == 0) return false;
        (firstStride, atOnce) = ((int)BitOperations.RoundUpToPowerOf2((uint)used) / 2, Math.Min(MostAtOnce, 8 * widestSlack));
        for (var last = used - 1; last < 2 * firstStride; last++) ends[last] = double.PositiveInfinity;
        return true;
    }

    /// <param name="isLast">Whether the step ends after them.</param>
    /// <returns>The end of the batch.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Try* Draw(Try* batch, out bool isLast)
    {
        const double Unit = 1.0 / (1L << 53);
        var waitsLeft = (1 - time) * rate;
        var (chance, atEndOfStep, scale, routes) = (1.0, waitsLeft < Never ? PortableMath.Exp(-waitsLeft) : 0, rate * Unit, Routes);
        fixed (ulong* first = words)
        fixed (double* ascending = ends)
        {
            draws.Fill(first, WordsOfATry * atOnce);
            isLast = true;
            for (ulong* word = first, end = first + WordsOfATry * atOnce; word < end; word += WordsOfATry, batch++)
            {
                if ((chance *= ((long)(word[0] >> 11) + 1) * Unit) <= atEndOfStep) return batch;
                var (share, position) = ((long)(word[1] >> 11) * scale, 0);
                for (var stride = firstStride; stride > 0; stride >>= 1) position += stride & -(share >= ascending[position + stride - 1] ? 1 : 0);
                var route = routes[position];
                var anchor = (int)SeededDraws.High(word[2], (uint)route.Anchors);
                var place = route.Cells is null ? &batch->Anchor : route.Cells + anchor;
                if (Sse.IsSupported) Sse.Prefetch0(place);
                batch->Direction = word[2] * (uint)route.Anchors;
                batch->Seed = word[3];
                batch->Chance = chance;
                batch->Place = place;
                batch->Route = position;
                batch->Anchor = anchor;
            }
        }
        isLast = false;
        return batch;
    }

    /// <summary>The next batch follows a try of the last.</summary>
    public void GoOnFrom(Try* last) => time -= PortableMath.Log(last->Chance) / rate;
}
