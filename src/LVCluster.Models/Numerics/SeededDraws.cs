using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

/// <summary>
/// As many draws as a rejection method asks for, from one seed (SplitMix64). They leave the run's main stream alone, so
/// that runs which reject different numbers of draws stay in step.
/// </summary>
internal struct SeededDraws(ulong seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = seed;

    /// <summary>
    /// A Gaussian conditioned on [low, high], for a mean not above high. Each of the three methods is exact; the choice
    /// keeps about a third of the tries or more, however wide or narrow the Gaussian is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TruncatedGaussian(double mean, double width, double low, double high)
    {
        double range = high - low, gap = mean < low ? low - mean : 0;
        if (range * (range + 2 * gap) <= width * width) return NearlyFlat(mean, width, low, range, gap);
        while (true)
        {
            var drawn = gap > 0 ? low + width * TailExcess(gap / width) : mean + width * Gaussian();
            if (drawn >= low & drawn <= high) return drawn;
        }
    }

    /// <summary>Mean 0 and variance 1, by the ziggurat method (Marsaglia and Tsang 2000).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gaussian()
    {
        while (true)
        {
            var bits = Bits();
            var layer = (int)(bits % Ziggurat.Layers);
            var x = (((long)bits >> 11) + 0.5) * (1.0 / (1L << 52)) * Ziggurat.Edges[layer];
            if (Math.Abs(x) < Ziggurat.Edges[layer + 1]) return x;
            if (layer == 0) return Math.CopySign(Ziggurat.TailStart + TailExcess(Ziggurat.TailStart), x);
            if (Ziggurat.IsUnderCurve(layer, x, Uniform())) return x;
        }
    }

    /// <summary>With mean 1.</summary>
    public double Exponential() => -PortableMath.Log(1 - Uniform());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => (long)(Bits() >> 11) * (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int bound) => (int)High(Bits(), (uint)bound);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Bits() => StableHash.Mix(state += Increment);

    /// <summary>As many <see cref="Bits"/>, and some more that are not used up: there must be room for whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Fill(ulong* words, int count)
    {
        var states = Vector512.CreateSequence(state + Increment, Increment);
        for (var i = 0; i < count; i += Vector512<ulong>.Count, states += Vector512.Create(Increment * (ulong)Vector512<ulong>.Count)) StableHash.Mix(states).Store(words + i);
        state += Increment * (ulong)count;
    }

    /// <summary>The bits of a product above its lowest 64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong High(ulong bits, uint factor) => Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags(bits, factor) : Math.BigMul(bits, factor, out _);

    /// <summary>Proposes uniformly and keeps in proportion to the density.</summary>
    private double NearlyFlat(double mean, double width, double low, double range, double gap)
    {
        while (true)
        {
            double drawn = low + range * Uniform(), distance = drawn - mean;
            if (Uniform() < PortableMath.Exp((gap - distance) * (gap + distance) / (2 * width * width))) return drawn;
        }
    }

    /// <summary>How far a standard Gaussian lies beyond a bound, given that it does, from exponential proposals (Robert 1995).</summary>
    private double TailExcess(double bound)
    {
        var likeliest = 2 / (bound + Math.Sqrt(bound * bound + 4));
        while (true)
        {
            var excess = Exponential() / (bound + likeliest);
            if (2 * Exponential() >= (excess - likeliest) * (excess - likeliest)) return excess;
        }
    }
}
