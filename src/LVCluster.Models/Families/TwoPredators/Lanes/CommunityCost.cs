using System.Runtime.CompilerServices;

namespace LVCluster.Models.Evolving;

/// <summary>What a batch takes on <see cref="CommunityEngine"/>.</summary>
internal readonly struct CommunityCost(int sites, bool wellMixed, VectorWidth width)
{
    /// <summary>Above this many sites the lanes would take more than 512 MiB, and points run alone.</summary>
    public const int MostSitesInLanes = 2048 * 2048;

    private const double PerMutant = 50, PerStartedSite = 20;

    /// <summary>The fewest runs that are faster in lanes than one by one.</summary>
    public int LeastLanes => (int)Math.Ceiling(InLanes(1).Nanoseconds / Alone(1).Nanoseconds);

    private long PlainBytes => (long)sites * Unsafe.SizeOf<Individual>();

    private double Drawing => ByWidth(2.7, 4.7, 7) * (wellMixed ? 1.7 : 1);

    public Cost OfBundle(Load load, double nanosecondsPerAttempt, long latticeBytes) =>
        Cost.OfAttempts((double)load.Steps * sites, nanosecondsPerAttempt, latticeBytes) + new Cost(PerStartedSite * sites * load.Lanes, latticeBytes + PlainBytes);

    /// <param name="runs">The steps of each run, and the offspring with mutations that one of its attempts makes on average.</param>
    public Cost Of(IReadOnlyList<(int Steps, double Mutants)> runs)
    {
        // Lanes hold a copy of one run besides, and live on while the last runs leave them.
        var stepsInLanes = runs.Select(run => run.Steps).OrderDescending().ElementAtOrDefault(LeastLanes - 1);
        var cost = InLanes(stepsInLanes) + new Cost(0, stepsInLanes > 0 ? LaneLattice.BytesFor(sites) + LeastLanes * PlainBytes : runs.Count * PlainBytes);
        foreach (var (steps, mutants) in runs) cost += Alone(Math.Max(0, steps - stepsInLanes)) + new Cost(sites * (PerStartedSite + steps * mutants * PerMutant));
        return cost;
    }

    private Cost Alone(double steps) => Cost.OfAttempts(steps * sites, Drawing + 2.6, PlainBytes);

    private Cost InLanes(double steps) => Cost.OfAttempts(steps * sites, Drawing + ByWidth(9, 13, 20), LaneLattice.BytesFor(sites));

    private double ByWidth(double avx512, double avx2, double portable) =>
        width == VectorWidth.Avx512 ? avx512 : width == VectorWidth.Avx2 ? avx2 : portable;
}
