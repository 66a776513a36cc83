namespace LVCluster.Analysis;

internal enum LifetimeKind { Extinction, Decay }

/// <summary>How long a species lasted in one run.</summary>
/// <param name="IsCensored">Whether the run ended first, so that the true time is only known to be longer.</param>
internal readonly record struct Lifetime(double Time, bool IsCensored)
{
    /// <summary>A species has decayed once it ends below this share of its peak, and within this factor of its least density.</summary>
    private const double DecayedShare = 0.05, NearTheLeast = 2;

    /// <summary>A step measure may have either sign, so the area under it is no time.</summary>
    /// <param name="species">A position in <see cref="RunSummary.Followed"/>.</param>
    public static bool IsDefined(Model model, int species, LifetimeKind kind) => kind == LifetimeKind.Extinction || species < model.Species.Count;

    /// <summary>
    /// The decay time is the area under the density after `discard`, over the height by which it fell: the time constant,
    /// for an exponential. A species that has not yet all but gone is censored, and one gone before `discard` has none.
    /// </summary>
    /// <returns>An entry for each run.</returns>
    public static List<Lifetime?> Of(PointRuns runs, int species, LifetimeKind kind, int discard)
    {
        var (steps, lifetimes) = (runs.Planned.Point[Model.Steps], new List<Lifetime?>(runs.Count));
        foreach (var (extinctAt, mean, min, max, final) in SpeciesSummary.Of(runs, species))
        {
            if (kind == LifetimeKind.Extinction)
            {
                lifetimes.Add(double.IsNaN(extinctAt) ? new Lifetime(steps, true) : new Lifetime(extinctAt, false));
            }
            else if (max > 0)
            {
                // Ending near its least density tells a dying species from one that oscillates.
                var hasDecayed = final <= DecayedShare * max && final <= NearTheLeast * min;
                lifetimes.Add(new Lifetime(mean * (steps - discard) / (hasDecayed ? max - final : max), !hasDecayed));
            }
            else
            {
                lifetimes.Add(null);
            }
        }
        return lifetimes;
    }
}
