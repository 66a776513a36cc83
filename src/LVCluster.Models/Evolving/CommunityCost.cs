using System.Runtime.CompilerServices;

namespace LVCluster.Models.Evolving;

/// <summary>The time and memory of <see cref="CommunityEngine"/>, from timings on one core of an AMD EPYC (Zen 5).</summary>
internal static class CommunityCost
{
    /// <summary>Above this many sites the lanes would take more than 512 MB, and points run alone.</summary>
    public const int MostSitesInLanes = 2048 * 2048;

    /// <summary>The fewest runs that are faster in lanes than one by one.</summary>
    public static int LeastLanes(int sites, VectorWidth width) => Math.Max(2, (int)Math.Ceiling(LaneNanoseconds(sites, width) / SingleNanoseconds(sites)));

    /// <param name="runs">The steps of each run, and the offspring with mutations that one of its attempts makes on average.</param>
    public static Footprint Of(int sites, IReadOnlyList<(int Steps, double Mutants)> runs, VectorWidth width)
    {
        const double MutantNanoseconds = 50, SetUpNanoseconds = 20;
        var least = LeastLanes(sites, width);
        var stepsInLanes = runs.Count < least ? 0 : runs.Select(run => run.Steps).OrderDescending().ElementAt(least - 1);
        var nanosecondsPerSite = stepsInLanes * LaneNanoseconds(sites, width) + runs.Sum(run =>
            SetUpNanoseconds + Math.Max(0, run.Steps - stepsInLanes) * SingleNanoseconds(sites) + run.Steps * run.Mutants * MutantNanoseconds);

        // Lanes hold a copy of one run besides, and live on while the last runs leave them.
        var plainBytes = (long)sites * Unsafe.SizeOf<Individual>() + (1 << 15);
        var bytes = runs.Count < least ? runs.Count * plainBytes : LaneLattice.BytesFor(sites) + least * plainBytes;
        return new(1e-9 * nanosecondsPerSite * sites, bytes + (1 << 22));
    }

    /// <summary>For an attempt of one run, mutations aside.</summary>
    private static double SingleNanoseconds(int sites) => 5.8 + 28 * Uncached((long)sites * Unsafe.SizeOf<Individual>());

    /// <summary>For an attempt in all lanes, mutations aside. Narrow vectors cost little more, since branches dominate.</summary>
    private static double LaneNanoseconds(int sites, VectorWidth width) =>
        (width == VectorWidth.Avx512 ? 13.5 : width == VectorWidth.Avx2 ? 15.5 : 17) + 22 * Uncached(LaneLattice.BytesFor(sites));

    /// <summary>The share of random picks that miss the last cache.</summary>
    private static double Uncached(long bytes) => Math.Max(0, 1 - 24e6 / bytes);
}
