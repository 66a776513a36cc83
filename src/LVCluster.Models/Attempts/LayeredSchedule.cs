using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// The attempts of a replica in continuous time, in a way that points of very different rates can share. The range of
/// the draw is cut into layers, each as wide as all below it, and each with its own Poisson stream of attempts. A point
/// needs only the layers that its rates reach. Those above are shuffled in without changing the order of the rest, and
/// do nothing to it.
/// </summary>
internal sealed class LayeredSchedule : Schedule
{
    public const int TopLayer = 5, UsualBurst = 256;

    private const int LengthChannel = 3, FirstLayerChannel = 4;

    /// <summary>The top layer has 16 times the attempts of the lowest, and a block serves two.</summary>
    private const int BlocksForEachOfLowest = 16;

    private const double UsualAttemptRate = 16, LowestAttemptRate = UsualAttemptRate / (1 << 4 * TopLayer);

    private readonly Philox lengths;
    private readonly Philox[] layers;
    private readonly PoissonTable[] lengthTables;
    private readonly ulong blocksPerBurst;

    /// <param name="busiestRate">Of the busiest pair of any point that will use it.</param>
    /// <param name="largestMeanBurst">Of the lowest layer. Long bursts cost less for each attempt while all their layers fit the nearest cache.</param>
    public LayeredSchedule(Run run, Space space, double busiestRate, int largestMeanBurst = UsualBurst) : base(space, RateFor(busiestRate))
    {
        (lengths, blocksPerBurst) = (run.Blocks(LengthChannel), (ulong)(BlocksForEachOfLowest * largestMeanBurst));
        layers = [.. Enumerable.Range(0, LayersFor(busiestRate)).Select(layer => run.Blocks(FirstLayerChannel + layer))];

        var lowestPerStep = space.AttemptsPerStep(AttemptRate / (1 << TopLayer));
        BurstsPerStep = (long)Math.Ceiling(lowestPerStep / largestMeanBurst);
        lengthTables = [.. layers.Select((_, layer) => new PoissonTable(lowestPerStep / BurstsPerStep * (1 << Math.Max(0, layer - 1))))];
    }

    public int Layers => layers.Length;

    public int LongestBurst => lengthTables.Sum(table => table.Most);

    /// <summary>Points share a schedule if this is the same for them: all from above 1/2 to 16 do, all from there to 512, and so on.</summary>
    public static double RateFor(double busiestRate)
    {
        var rate = LowestAttemptRate;
        while (rate < busiestRate) rate *= 1 << TopLayer;
        return rate;
    }

    /// <summary>The rate at which the highest layer that a point needs ends.</summary>
    public static double CapacityFor(double busiestRate)
    {
        var rate = RateFor(busiestRate) / (1 << TopLayer);
        while (rate < busiestRate) rate *= 2;
        return rate;
    }

    /// <summary>How far a layer's random words are shifted, and the key at which its range begins.</summary>
    public static (int Shift, uint Start) KeysOf(int layer) => layer == 0 ? (TopLayer, 0) : (TopLayer + 1 - layer, 1u << (31 - TopLayer + layer));

    /// <summary>The uniform number in [0, 1) of an attempt.</summary>
    public static double Draw(AttemptWords words, long burst) => words.Draw(words.Key, leadingBits: 32, burst);

    /// <summary>
    /// Sets exactly <paramref name="added"/> of the first <paramref name="total"/> bits, every choice of them being equally
    /// likely: it tosses coins, and then turns over random ones of those that there are too many of.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Shuffle(Span<ulong> bits, int total, int added, ulong seed)
    {
        const ulong SeedStep = 0x9E3779B97F4A7C15;
        var surplus = -added;
        for (var word = 0; 64 * word < total; word++)
        {
            var tosses = bits[word] = StableHash.Mix(seed += SeedStep) >> Math.Max(0, 64 * (word + 1) - total);
            surplus += BitOperations.PopCount(tosses);
        }

        var wanted = surplus > 0 ? 0UL : 1UL;
        for (var wrong = Math.Abs(surplus); wrong > 0;)
        {
            var position = (int)SeededDraws.High(StableHash.Mix(seed += SeedStep), (uint)total);
            ref var word = ref bits[position >> 6];
            var differs = (word >> position & 1) ^ wanted;
            word ^= differs << position;
            wrong -= (int)differs;
        }
    }

    public override AttemptSource SourceFor(IReadOnlyList<Run> lanes, VectorWidth width, int vectorBytes) => new LayeredSource(this, width);

    public override IEnumerable<(AttemptWords Words, double Draw)> Attempts(long burst, long before)
    {
        List<AttemptWords> merged = [];
        for (var layer = 0; layer < Layers; layer++)
        {
            var (length, seed) = LengthAndSeed(burst, layer);
            var (lower, total, isOfLayer) = (new Queue<AttemptWords>(merged), merged.Count + length, new ulong[(merged.Count + length) / 64 + 1]);
            if (layer > 0) Shuffle(isOfLayer, total, length, seed);
            merged.Clear();
            for (int position = 0, taken = 0; position < total; position++)
                merged.Add(layer == 0 || (isOfLayer[position / 64] >> position & 1) == 1 ? At(burst, layer, taken++) : lower.Dequeue());
        }
        return merged.Select(words => (words, Draw(words, burst)));
    }

    public int LayersFor(double busiestRate)
    {
        var top = 0;
        while (top < TopLayer && AttemptRate / (1 << (TopLayer - top)) < busiestRate) top++;
        return top + 1;
    }

    /// <summary>How many attempts a layer has in a burst, and the seed of their places among those below.</summary>
    public (int Length, ulong Seed) LengthAndSeed(long burst, int layer)
    {
        var (low, high) = InPass(lengths).At((ulong)(burst * (TopLayer + 1) + layer));
        return (lengthTables[layer].Count(low), high);
    }

    /// <summary>Writes the words of two attempts into each cell, before <see cref="KeysOf"/> is applied.</summary>
    public void FillLayer(long burst, int layer, Span<ulong> bonds, Span<ulong> keys) =>
        InPass(layers[layer]).Fill((ulong)burst * blocksPerBurst, bonds, keys);

    private AttemptWords At(long burst, int layer, int index)
    {
        var (words, (shift, start)) = (AttemptWords.At(InPass(layers[layer]), (ulong)burst * blocksPerBurst, index), KeysOf(layer));
        return words with { Key = start | words.Key >> shift };
    }
}
