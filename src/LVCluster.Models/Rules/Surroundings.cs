using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The channels of a replica's own random numbers. Stored results depend on the order, and <see cref="LayeredSchedule"/> has the next ones.</summary>
internal enum Channel { Start, Habitats, Seasons }

/// <summary>What a run has besides its reactions: its start, its habitats and its seasons.</summary>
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

    private static double Round(double value) => Math.Round(value, MidpointRounding.AwayFromZero);
}
