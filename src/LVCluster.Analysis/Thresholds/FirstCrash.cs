namespace LVCluster.Analysis;

/// <summary>
/// A first transient that decides who lives: where some runs die and some last, the deaths come early and then stop. Near a true
/// threshold they go on at least as fast as they began.
/// </summary>
/// <param name="Until">The step by which it is over.</param>
/// <param name="Through">The threshold among the runs that outlived that step; null if they show none.</param>
/// <param name="IsBound">Whether none came through on its dying side, so that it is only where they begin, and may lie further that way.</param>
internal sealed record FirstCrash(double Until, Crossing? Through, bool IsBound)
{
    /// <summary>A crash must have caused this share of the deaths.</summary>
    private const double LeastEarlyShare = 0.75;

    /// <summary>It is taken to be over at twice the time by which this share of the deaths has come, or halfway through the run.</summary>
    private const double Bulk = 0.9;

    /// <summary>Marks the crossings that a crash decides, or the whole line if it keeps that below one half.</summary>
    /// <param name="deathsAt">The step at which each run of a tally lost the species; infinite if it did not.</param>
    public static Reading Mark(Reading reading, Tally[] tallies, Func<Tally, double[]> deathsAt, Func<double, int> stepsAt, bool isLogarithmic)
    {
        var line = Array.FindAll(tallies, tally => tally.Count > 0);
        if (reading.Crossings.Length == 0)
            return reading.Side < 0 && EndOf(line, deathsAt, stepsAt) is { } end ? reading with { Crash = Crash(end, null) } : reading;

        var marked = Array.ConvertAll(reading.Crossings, crossing =>
        {
            var near = Crossings.Across(line, crossing).OrderBy(tally => Math.Abs(tally.X - crossing.Place.Value));
            var crash = EndOf(near, deathsAt, stepsAt) is { } end ? Crash(end, crossing) : null;
            var changesNothing = crash is { IsBound: false, Through.Place.Value: var through } && through >= crossing.Span.Low && through <= crossing.Span.High;
            return changesNothing ? crossing : crossing with { Crash = crash };
        });
        return reading with { Crossings = marked };

        FirstCrash Crash(double end, Crossing? decided)
        {
            var through = Array.ConvertAll(line, tally => Outliving(end, tally, deathsAt(tally)));
            if (Nearest(through) is { } found) return new FirstCrash(end, found, IsBound: false);
            var bound = Nearest(through.Zip(line, (outliving, all) => outliving.Count > 0 ? outliving : all));
            return new FirstCrash(end, bound is null ? null : Crossings.WithoutInterval(bound.Value), IsBound: bound is not null);

            Crossing? Nearest(IEnumerable<Tally> runs) => Crossings.Find(runs, isExact: false, isLogarithmic).Crossings
                .Where(crossing => decided is not { } own || crossing.IsRising == own.IsRising)
                .OrderBy(crossing => Math.Abs(crossing.Place.Value - (decided?.Place.Value ?? line[0].X))).Cast<Crossing?>().FirstOrDefault();
        }
    }

    private static Tally Outliving(double step, Tally tally, double[] deaths)
    {
        sbyte[] votes = [.. deaths.Select((death, run) => death > step ? tally.Votes.Span[run] : (sbyte)0)];
        return new Tally(tally.X, tally.Replicas, votes) { Resampler = tally.Resampler };
    }

    /// <param name="tallies">A replica counts once, at the first of them where it dies while others live.</param>
    private static double? EndOf(IEnumerable<Tally> tallies, Func<Tally, double[]> deathsAt, Func<double, int> stepsAt)
    {
        var deaths = new Dictionary<int, (double Step, int Steps, double Survival)>();
        var resampler = Resampler.OfReplicas;
        foreach (var tally in tallies.Where(tally => tally.IsMixed))
        {
            resampler = tally.Resampler;
            foreach (var (run, step) in deathsAt(tally).Index().Where(death => tally.Votes.Span[death.Index] < 0))
                deaths.TryAdd(tally.Replicas.Span[run], (step, stepsAt(tally.X), (double)tally.Ayes / tally.Count));
        }
        if (deaths.Count == 0) return null;

        var bulk = deaths.Values.Select(death => death.Step).Order().ElementAt((int)(Bulk * (deaths.Count - 1)));
        var end = Math.Min(Math.Floor(deaths.Values.Min(death => death.Steps) / 2.0), 2 * bulk);
        var replicas = deaths.Keys.Max() + 1;
        double[] isEarly = [.. Enumerable.Range(0, replicas).Select(replica => !deaths.TryGetValue(replica, out var death) ? double.NaN : death.Step <= end ? 1 : 0)];
        var early = (resampler.CanHalve(replicas) ? resampler : Resampler.OfReplicas).FractionOf(isEarly);
        var atASteadyRate = deaths.Values.Average(death => (1 - PortableMath.Exp(PortableMath.Log(death.Survival) * end / death.Steps)) / (1 - death.Survival));
        return early.Value >= LeastEarlyShare && early.Low > atASteadyRate ? end : null;
    }
}
