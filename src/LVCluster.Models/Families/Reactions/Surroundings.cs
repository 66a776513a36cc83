using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The channels of a replica's own random numbers. Stored results depend on the order.</summary>
internal enum Channel { Start, Habitats, Seasons, LayerLengths, FirstLayer }

/// <summary>What a run has besides its reactions: its start, its habitats, its seasons, and the partners of a picked site.</summary>
internal static class Surroundings
{
    /// <param name="uniform">The site's own, from <see cref="Channel.Start"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte StartingState(ReadOnlySpan<double> chances, double uniform)
    {
        // Counts the thresholds passed rather than branching, since the outcome cannot be predicted.
        var passed = 0;
        double sum = 0;
        foreach (var chance in chances) passed += uniform >= (sum += chance) ? 1 : 0;
        return (byte)(passed == chances.Length ? 0 : passed + 1);
    }

    public static int MiddleSite(LatticeShape shape) =>
        Enumerable.Range(0, shape.Dimensions).Aggregate(0, (site, _) => site * shape.Size + shape.Size / 2);

    /// <param name="uniform">The site's own, from <see cref="Channel.Habitats"/>.</param>
    public static Habitat HabitatOf(Patches patches, LatticeShape shape, int site, double uniform)
    {
        var isPoor = patches.AreStripes ? site % shape.Size < Round(patches.PoorFraction * shape.Size) : uniform < patches.PoorFraction;
        return isPoor ? Habitat.Poor : Habitat.Rich;
    }

    /// <summary>Without seasons, every step is lean.</summary>
    public static Season SeasonAfter(Seasons? seasons, int step, Season previous, Philox draws) => seasons?.After(step, previous, draws) ?? Season.Lean;

    public static double PoorShare(Patches patches, LatticeShape shape) =>
        patches.AreStripes ? Round(patches.PoorFraction * shape.Size) / shape.Size : patches.PoorFraction;

    /// <summary>Two other sites, each equally likely, for a well-mixed attempt. With only two sites, the third is the picked one.</summary>
    public static (int Second, int Third) AnyPartners(AttemptWords words, int picked, int sites)
    {
        var bits = StableHash.Mix(words.Both);
        var second = (int)Math.BigMul(bits, (ulong)(sites - 1), out _);
        second += second >= picked ? 1 : 0;
        if (sites == 2) return (second, picked);

        var third = (int)Math.BigMul(StableHash.Mix(bits), (ulong)(sites - 2), out _);
        third += third >= Math.Min(picked, second) ? 1 : 0;
        third += third >= Math.Max(picked, second) ? 1 : 0;
        return (second, third);
    }

    private static double Round(double value) => Math.Round(value, MidpointRounding.AwayFromZero);
}
