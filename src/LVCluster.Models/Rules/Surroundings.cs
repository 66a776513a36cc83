using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The channels of a replica's own random numbers. Stored results depend on their numbers, and <see cref="LayeredSchedule"/> has those between.</summary>
internal enum Channel { Start, Habitats, Seasons, Fields = 10, Events }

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

    /// <summary>The sites along x, across which stripes lie.</summary>
    public static int WidthOf(Geometry geometry) => (geometry as LatticeGeometry)?.Sides[0] ?? geometry.Cells;

    /// <param name="uniform">The site's own, from <see cref="Channel.Habitats"/>.</param>
    public static Habitat HabitatOf(Patches patches, int width, int site, double uniform)
    {
        var isPoor = patches.AreStripes ? site % width < Round(patches.PoorFraction * width) : uniform < patches.PoorFraction;
        return isPoor ? Habitat.Poor : Habitat.Rich;
    }

    /// <summary>Without seasons, every step is lean.</summary>
    public static Season SeasonAfter(Seasons? seasons, int step, Season previous, Philox draws) => seasons?.After(step, previous, draws) ?? Season.Lean;

    public static double PoorShare(Patches patches, LatticeShape shape) =>
        patches.AreStripes ? Round(patches.PoorFraction * shape.Size) / shape.Size : patches.PoorFraction;

    private static double Round(double value) => Math.Round(value, MidpointRounding.AwayFromZero);
}
