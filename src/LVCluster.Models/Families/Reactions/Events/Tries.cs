// Layout: the uniform numbers of a batch's waits are multiplied up in Strands interleaved rows, after one row of ones. Any Strands neighbours
// then have the product of all up to the last of them.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// A Poisson stream of tries, for a few more individuals than there are. So it does not depend on the state until a population has changed by
/// a few percent. The waits are drawn for a rate of one, and are added up only where the rate changes or a step ends.
/// </summary>
internal sealed unsafe class Tries(int cells, int mostRoutes) : IDisposable
{
    public const int MostAtOnce = 128;

    private const int Strands = 8, MostToScan = 48;

    private NativeArray<long> ends = new(mostRoutes + 1);
    private NativeArray<Try> batch = new(3 * Try.Row);
    private NativeArray<double> products = new(Strands + MostAtOnce);
    private SeededDraws draws;
    private double rate;

    /// <summary>In mean waits from the start of the batch: to its last try, and to the end of the step.</summary>
    private double waitsOfBatch, waitsLeft;

    /// <summary>Of the batch: the first try that is not made, the first beyond the step, and their number.</summary>
    private int next, end, drawn;

    /// <summary>How many routes have tries, and how many tries seldom outgrow the plan.</summary>
    private int used, horizon;

    /// <summary>Those that have tries, and then any.</summary>
    public Route[] Routes { get; } = new Route[mostRoutes];

    public void BeginStep(ulong seed) => (draws, waitsLeft, waitsOfBatch, next, end, drawn) = (new SeededDraws(seed), rate, 0, 0, 0, 0);

    /// <summary>For the populations as they are.</summary>
    /// <returns>Whether there is anything to try.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Plan(Route[] routes)
    {
        const int ShareOfSlack = 32, ShareOfMany = 256;
        var widestSlack = 0;
        (used, rate) = (0, 0);
        foreach (var route in routes)
        {
            var count = route.Kind?.Count ?? cells;
            var slack = count == 0 ? 0 : (count < ShareOfSlack ? 2 : 4) + Math.Min(count / ShareOfSlack, 16 + count / ShareOfMany);
            route.Kind?.Expect(count == 0 ? 0 : Math.Max(1, count - 2 * slack), count + slack);
            route.Anchors = (uint)(route.Kind is null ? count : count + slack);
            route.Cells = route.Kind is null ? null : route.Kind.Cells;
            if (!(route.Anchors * route.RateForEach > 0)) continue;
            (Routes[used++], rate, widestSlack) = (route, rate + route.Anchors * route.RateForEach, Math.Max(widestSlack, slack));
        }
        var (sum, scale) = (0.0, long.MaxValue / rate);
        for (var i = 0; i < used - 1; i++) ends.Start[i] = (long)((sum += Routes[i].Anchors * Routes[i].RateForEach) * scale);
        horizon = 8 * widestSlack;
        return used > 0;
    }

    /// <summary><see cref="Plan"/>, from the last try that was made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool PlanAgain(Route[] routes)
    {
        var (before, spent) = (rate, -PortableMath.Log(ChanceUpTo(next - 1)));
        if (!Plan(routes)) return false;
        waitsLeft = spent + (waitsLeft - spent) / before * rate;
        FindEnd();
        return true;
    }

    /// <summary>Those that come next.</summary>
    /// <returns>False at the end of the step.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Pending(int slots, out Try* first, out int count)
    {
        if (next == drawn) Draw();
        first = batch.Start + next;
        count = Math.Min(end - next, horizon);
        var (scanned, lastHint) = (used > MostToScan ? 0 : used - 1, Vector.AsVectorUInt32(new Vector<long>((long)SharedSites.LastHint << 32)));
        for (long* word = (long*)first, past = word + count, firstEnd = ends.Start, lastEnd = firstEnd + scanned; word < past; word += Vector<long>.Count)
        {
            var slot = Vector.AsVectorUInt32(WordVectors.Products(Vector.Load((ulong*)word), new Vector<uint>((uint)slots)));
            var (share, position) = (Vector.Load(word) >>> 1, Vector.AsVectorInt64(Vector.Min(slot, lastHint)));
            for (var endOfRoute = firstEnd; endOfRoute < lastEnd; endOfRoute++) position -= Vector.GreaterThan(share, new Vector<long>(*endOfRoute));
            position.Store(word + 2 * Try.Row);
        }
        if (used > MostToScan) SearchRoutes((long*)first, count);
        return count > 0;
    }

    public void Made(int count) => next += count;

    public void Dispose()
    {
        ends.Dispose();
        batch.Dispose();
        products.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SearchRoutes(long* word, int count)
    {
        for (var past = word + count; word < past; word++)
        {
            long share = *word >>> 1, position = 0;
            for (long left = used; left > 1; left -= left / 2) position += left / 2 & ends.Start[position + left / 2 - 1] - share >> 63;
            word[2 * Try.Row] += position;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw()
    {
        const ulong BitsOfOne = 0x3FF0000000000000;
        waitsLeft -= waitsOfBatch;
        (next, drawn) = (0, Strands * (int)Math.Clamp(waitsLeft / Strands + 1.5, 1, MostAtOnce / Strands));
        var chances = products.Start + Strands;
        new Span<double>(products.Start, Strands).Fill(1);
        draws.Fill((ulong*)batch.Start, drawn);
        draws.Fill((ulong*)batch.Start + Try.Row, drawn);
        draws.Fill((ulong*)chances, drawn);
        for (var past = chances + drawn; chances < past; chances += Vector<double>.Count)
        {
            var fromOneToTwo = Vector.AsVectorDouble(Vector.Load((ulong*)chances) >> 12 | new Vector<ulong>(BitsOfOne));
            ((new Vector<double>(2) - fromOneToTwo) * Vector.Load(chances - Strands)).Store(chances);
        }
        waitsOfBatch = -PortableMath.Log(ChanceUpTo(drawn - 1));
        FindEnd();
    }

    /// <summary>exp(−the mean waits from the start of the batch to a try).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ChanceUpTo(int last)
    {
        var row = products.Start + last + 1;
        return row[0] * row[1] * (row[2] * row[3]) * (row[4] * row[5] * (row[6] * row[7]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindEnd()
    {
        end = drawn;
        if (waitsOfBatch < waitsLeft) return;

        // The step ends at the last try if at no earlier one.
        var (atEndOfStep, within) = (PortableMath.Exp(-waitsLeft), next);
        for (end = Math.Max(next, drawn - 1); within < end;)
        {
            var middle = (within + end) / 2;
            (within, end) = ChanceUpTo(middle) > atEndOfStep ? (middle + 1, end) : (within, middle);
        }
    }
}
