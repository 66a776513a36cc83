namespace LVCluster.Models.Reactions;

/// <summary>
/// The long-run growth rate of a rare species by the rate equations. The species is taken out together with those that
/// would bring it back, as the exposed do the infectious. The rest settle, while a trace of the absent ones is followed.
/// </summary>
internal sealed class RareGrowth : IDynamics
{
    /// <summary>So small that what is of second order in it is nothing beside the first.</summary>
    private const double Trace = 1e-100;

    /// <summary>Residents begin with at least this share, so that none is missed while it recovers.</summary>
    private const double LeastResident = 1e-4;

    private const double Tolerance = 1e-10, Settled = 1e-8;
    private const int MostSteps = 2000, MostStepsInASeason = 300, RandomCycles = 12, MostDoublings = 40;

    /// <summary>A species that neither grows nor shrinks is not lost, so it counts as growing, by this much.</summary>
    private const double Neutral = 1e-300;

    private readonly MassAction equations;
    private readonly bool[] isAbsent;
    private readonly double[] variables;
    private readonly Integrator integrator;
    private int steps;

    /// <param name="absent">A bit for each state.</param>
    private RareGrowth(MassAction equations, int absent, double[] densities)
    {
        this.equations = equations;
        isAbsent = [.. Enumerable.Range(0, equations.Variables).Select(variable => Has(absent, variable % equations.States))];
        var residents = densities.Select((density, state) => Has(absent, state) || density == 0 ? 0 : Math.Max(LeastResident, density)).ToArray();
        if (residents.Sum() == 0) residents[0] = 1;
        var (sum, absentCount) = (residents.Sum(), int.PopCount(absent));
        variables = new double[equations.Variables];

        // An absent state's variable is its share of the trace. One more variable is the logarithm of the trace's growth.
        double[] shares = [.. residents.Select((density, state) => Has(absent, state) ? 1.0 / absentCount : density / sum)];
        integrator = new Integrator(this, [.. equations.Spread(shares), 0], Tolerance);
    }

    /// <summary>Among the residents that the start leads to. Null if the species cannot be absent, as when empty sites make it.</summary>
    public static double? Of(DefinedRule rule, ParameterSet point, string species)
    {
        var (numbers, state) = (rule.At(point), rule.Definition.Species.ToList().IndexOf(species) + 1);
        var equations = new MassAction(rule.Reactions, numbers);
        return Of(equations, numbers.Seasons, state, equations.Start());
    }

    /// <param name="from">The variables from which the residents settle.</param>
    public static double? Of(MassAction equations, Seasons? seasons, int state, double[] from)
    {
        var possible = Enumerable.Range(0, 1 << equations.States)
            .Where(absent => !Has(absent, 0) && Has(absent, state) && StaysAbsent(absent, equations.Reactions)).ToList();
        if (possible.Count == 0) return null;
        if (equations.FastestLoss == 0) return Neutral;
        var fewest = possible.Min(int.PopCount);
        double[] densities = [.. Enumerable.Range(0, equations.States).Select(each => equations.DensityOf(each, from))];
        return possible.Where(absent => int.PopCount(absent) == fewest).Max(absent => new RareGrowth(equations, absent, densities).Follow(seasons));
    }

    public void Derive(ReadOnlySpan<double> state, Span<double> rates)
    {
        for (var i = 0; i < variables.Length; i++) variables[i] = isAbsent[i] ? state[i] * Trace : state[i];
        equations.Derive(variables, rates);
        double change = 0, total = 0;
        for (var i = 0; i < variables.Length; i++)
            if (isAbsent[i]) (change, total) = (change + rates[i] / Trace, total + state[i]);
        var growth = rates[^1] = change / total;
        for (var i = 0; i < variables.Length; i++)
            if (isAbsent[i]) rates[i] = rates[i] / Trace - growth * state[i];
    }

    private static bool Has(int states, int state) => (states >> state & 1) == 1;

    private static bool StaysAbsent(int absent, IEnumerable<Reaction> reactions) =>
        reactions.All(reaction => reaction.Before.Any(state => Has(absent, state)) || !reaction.After.Any(state => Has(absent, state)));

    /// <summary>Seasons that repeat. Random ones are stood for by a fixed cycle whose lengths are quantiles of theirs, with their means.</summary>
    private static List<(Season Season, double Length)> CycleOf(Seasons seasons)
    {
        var (lean, rich) = seasons.MeanLengths;
        if (!seasons.IsRandom) return [(Season.Lean, lean), (Season.Rich, rich)];

        const int Shuffle = 5; // shares no factor with RandomCycles
        var quantiles = Enumerable.Range(0, RandomCycles).Select(i => -PortableMath.Log((i + 0.5) / RandomCycles)).ToArray();
        var mean = quantiles.Average();
        return [.. Enumerable.Range(0, RandomCycles).SelectMany(i => new[]
        {
            (Season.Lean, lean * quantiles[i * Shuffle % RandomCycles] / mean),
            (Season.Rich, rich * quantiles[(i * Shuffle * Shuffle + Shuffle) % RandomCycles] / mean),
        })];
    }

    /// <summary>Averages the growth over ever longer times, until it and the residents stop changing.</summary>
    private double Follow(Seasons? seasons)
    {
        var cycle = seasons is null ? [(Season.Lean, 1 / equations.FastestLoss)] : CycleOf(seasons);
        var (cycleLength, growth, change) = (cycle.Sum(season => season.Length), double.NaN, double.NaN);
        for (var doublings = 0; doublings < MostDoublings && (steps < MostSteps || doublings < 2); doublings++)
        {
            var (before, cycles, logarithm) = (integrator.State[..^1].ToArray(), 1L << doublings, 0.0);
            if (seasons is null) logarithm = Pass(Season.Lean, cycles * cycleLength);
            else for (var done = 0; done < cycles; done++) logarithm += cycle.Sum(season => Pass(season.Season, season.Length));

            var latest = logarithm / (cycles * cycleLength);
            (growth, change) = (latest, Math.Abs(latest - growth));
            var moved = before.Select((variable, i) => Math.Abs(integrator.State[i] - variable)).Max();
            if (moved < Settled && change < Settled * equations.FastestLoss) break;
        }
        return Math.Abs(growth) <= Math.Max(change, Settled * equations.FastestLoss) ? Neutral : growth;
    }

    /// <returns>The logarithm of the trace's growth in a season. Late in a very long one, it is taken to grow as it last did.</returns>
    private double Pass(Season season, double length)
    {
        if (length == 0) return 0;
        equations.Season = season;
        integrator.Restart([.. integrator.State[..^1], 0], 0);
        var (halfway, grownByHalfway) = (0.0, 0.0);
        for (var taken = 1; taken <= MostStepsInASeason && integrator.Time < length; taken++, steps++)
        {
            integrator.Step(length);
            if (taken == MostStepsInASeason / 2) (halfway, grownByHalfway) = (integrator.Time, integrator.State[^1]);
        }
        var (grown, left) = (integrator.State[^1], length - integrator.Time);
        if (left == 0) return grown;
        steps += MostStepsInASeason;
        return grown + left * (grown - grownByHalfway) / (integrator.Time - halfway);
    }
}
