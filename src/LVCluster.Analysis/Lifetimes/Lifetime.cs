namespace LVCluster.Analysis;

internal enum LifetimeKind { Extinction, Decay }

/// <summary>How long a species lasted in one run.</summary>
/// <param name="IsCensored">Whether the run ended first, so that the true time is only known to be longer.</param>
internal readonly record struct Lifetime(double Time, bool IsCensored)
{
    private const double DecayedShare = 0.05;

    private static readonly string[] Statistics = ["extinct_at", "mean", "min", "max", "final"];

    /// <summary>The columns of `runs` that <see cref="Of"/> reads.</summary>
    public static IReadOnlyList<Column> Sources(Model model)
    {
        var columns = RunSummary.Columns(model).ToDictionary(column => column.Name);
        return [.. model.Species.SelectMany(species => Statistics.Select(statistic => columns[$"{species}_{statistic}"]))];
    }

    /// <summary>
    /// The decay time is the area under the density after `discard`, over the height by which it fell: the time constant,
    /// for an exponential. A species that has not yet all but gone is censored, and one gone before `discard` has none.
    /// </summary>
    public static List<Lifetime> Of(PointRuns runs, int species, LifetimeKind kind, int discard)
    {
        var (steps, lifetimes) = (runs.Demand.Point[Model.Steps], new List<Lifetime>(runs.Count));
        for (var run = 0; run < runs.Count; run++)
        {
            var (extinctAt, mean, min, max, final) = (Cell(0), Cell(1), Cell(2), Cell(3), Cell(4));
            if (kind == LifetimeKind.Extinction)
            {
                lifetimes.Add(double.IsNaN(extinctAt) ? new Lifetime(steps, true) : new Lifetime(extinctAt, false));
            }
            else if (max > 0)
            {
                // Ending near its least density tells a dying species from one that oscillates.
                var hasDecayed = final <= DecayedShare * max && final <= 2 * min;
                lifetimes.Add(new Lifetime(mean * (steps - discard) / (hasDecayed ? max - final : max), !hasDecayed));
            }

            double Cell(int statistic) => runs.Columns[species * Statistics.Length + statistic].Span[run];
        }
        return lifetimes;
    }
}
