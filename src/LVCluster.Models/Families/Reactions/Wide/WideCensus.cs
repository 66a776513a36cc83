using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

// Layout: for each species, the binary digits of its counts, lowest first, each as a row with a bit for each replica.
/// <summary>Reads the populations and the measures of a <see cref="WideLattice"/>'s replicas, between two steps.</summary>
internal sealed unsafe class WideCensus(WideLattice lattice, PointRates rates, VectorWidth width) : IDisposable
{
    public const int CellsAtOnce = 8;

    private const int Words = WideLattice.Words, LowDigits = 6, MostDigits = 32;

    /// <summary>For eight bits, a byte with each.</summary>
    private static readonly ulong[] Spread = [.. Enumerable.Range(0, 256).Select(bits => Enumerable.Range(0, 8).Aggregate(0UL, (bytes, bit) => bytes | (ulong)(bits >> bit & 1) << 8 * bit))];

    private readonly ulong[] digits = new ulong[rates.Pairs.Species * MostDigits * Words];
    private readonly int digitCount = BitOperations.Log2((uint)lattice.Geometry.Cells) + 1;
    private readonly int[] populations = new int[rates.Pairs.Species];
    private readonly MeanCounter[] means = Array.ConvertAll(rates.Rule.Compiled?.Means ?? [], mean => new MeanCounter(mean, width));

    /// <summary>The replicas of one word as bytes, which is how means are tallied.</summary>
    private ByteLattice? unpacked;

    private int unpackedWord = -1;

    public void Count()
    {
        unpackedWord = -1;
        for (var species = 0; species < populations.Length; species++)
            for (var word = 0; word < Words; word += Vector<ulong>.Count) Count(species + 1, word);
    }

    /// <summary>As of <see cref="Count()"/>, and valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> PopulationsOf(int member)
    {
        for (var species = 0; species < populations.Length; species++)
        {
            var (count, first) = (0, species * MostDigits * Words + member / 64);
            for (var digit = 0; digit < digitCount; digit++) count |= (int)(digits[first + digit * Words] >> member & 1) << digit;
            populations[species] = count;
        }

        return populations;
    }

    /// <summary>It is quickest to ask for the replicas in their order.</summary>
    public void ReadMeasures(int member, CompiledRun compiled, Span<double> measures)
    {
        if (means.Length > 0 && member / 64 != unpackedWord) Unpack(unpackedWord = member / 64);
        compiled.ReadMeasures(measures, (mean, factors, tallies) => means[mean].Tally(unpacked!, member % 64, factors, tallies));
    }

    public void Dispose()
    {
        unpacked?.Dispose();
        foreach (var mean in means) mean.Dispose();
    }

    /// <returns>The carry.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Add(ref Vector<ulong> digit, Vector<ulong> a, Vector<ulong> b)
    {
        var carry = Vector.ConditionalSelect(a ^ b, digit, a);
        digit ^= a ^ b;
        return carry;
    }

    /// <inheritdoc cref="Add(ref Vector{ulong}, Vector{ulong}, Vector{ulong})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Add(ref Vector<ulong> digit, Vector<ulong> bits)
    {
        var carry = digit & bits;
        digit ^= bits;
        return carry;
    }

    /// <summary>A tree of carry-save adders (Harley and Seal) takes eight cells. The digits above 32 are touched only once in eight such groups.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(int state, int word)
    {
        var (planes, stride) = (lattice.Planes, lattice.Planes * Words);
        Vector<ulong> ones = default, twos = default, fours = default, eights = default, sixteens = default, thirtyTwos = default;
        fixed (ulong* counts = &digits[(state - 1) * MostDigits * Words + word])
        {
            for (var digit = LowDigits; digit < digitCount; digit++) Vector<ulong>.Zero.Store(counts + digit * Words);
            for (ulong* cell = lattice.BitsOf(0) + word, end = lattice.BitsOf(lattice.Geometry.Cells); cell < end;)
            {
                var carry = Vector<ulong>.Zero;
                for (var group = 0; group < 8 && cell < end; group++, cell += CellsAtOnce * stride)
                {
                    var first = Add(ref twos, AddPair(ref ones, cell, stride, state, planes), AddPair(ref ones, cell + 2 * stride, stride, state, planes));
                    var second = Add(ref twos, AddPair(ref ones, cell + 4 * stride, stride, state, planes), AddPair(ref ones, cell + 6 * stride, stride, state, planes));
                    carry |= Add(ref thirtyTwos, Add(ref sixteens, Add(ref eights, Add(ref fours, first, second))));
                }

                for (var digit = LowDigits; digit < digitCount; digit++) carry = Add(ref *(Vector<ulong>*)(counts + digit * Words), carry);
            }

            foreach (var (digit, bits) in (ReadOnlySpan<(int, Vector<ulong>)>)[(0, ones), (1, twos), (2, fours), (3, eights), (4, sixteens), (5, thirtyTwos)])
                bits.Store(counts + digit * Words);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector<ulong> AddPair(ref Vector<ulong> ones, ulong* cell, int stride, int state, int planes) =>
            Add(ref ones, WideLattice.Holding(cell, state, planes), WideLattice.Holding(cell + stride, state, planes));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack(int word)
    {
        unpacked ??= new ByteLattice(lattice.Geometry, rates.Pairs.Wall, lanes: 64);
        var (planes, cells) = (lattice.Planes, lattice.Geometry.Cells);
        var source = (byte*)(lattice.BitsOf(0) + word);
        var target = (ulong*)unpacked.Start;
        fixed (ulong* spread = Spread)
        {
            for (var cell = 0; cell < cells; cell++, source += planes * WideAttempts.RowBytes, target += 8)
            {
                for (var eight = 0; eight < 8; eight++) target[eight] = spread[source[eight]];
                for (var plane = 1; plane < planes; plane++)
                    for (var eight = 0; eight < 8; eight++) target[eight] |= spread[source[plane * WideAttempts.RowBytes + eight]] << plane;
            }
        }

        foreach (var mean in means) mean.Forget();
    }
}
