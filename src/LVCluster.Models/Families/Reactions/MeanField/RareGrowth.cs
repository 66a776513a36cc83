namespace LVCluster.Models.Reactions;

/// <summary>
/// The long-run growth rate of a rare species by the rate equations. One of its <see cref="Absences"/> is taken out. The rest
/// settle, while a trace of the absent ones is followed.
/// </summary>
internal sealed class RareGrowth : IDynamics
{
    /// <summary>So small that what is of second order in it is nothing beside the first.</summary>
    private const double Trace = 1e-100;

    /// <summary>Residents begin with at least this share, so that none is missed while it recovers.</summary>
    private const double LeastResident = 1e-4;

    /// <summary>Later they are kept above these, where the integrator still sees them grow. A lean season can take them far down.</summary>
    private const double Floor = 1e-9, FloorInSeasons = 1e-24;

    private const double Tolerance = 1e-4, Settled = 1e-7;
    private const int RandomCycles = 12, Lengthening = 3;

    /// <summary>A boundary needs hundreds of rates, so each may take only so many steps times variables times reactions.</summary>
    private const int MostWork = 2_000_000, LeastSteps = 1500;

    /// <summary>Residents that cycle never settle. After so many steps and times of the slowest reaction, a mean that keeps its sign will do.</summary>
    private const int StepsToAverage = 600, TimesToAverage = 50;

    /// <summary>A species that neither grows nor shrinks is not lost, so it counts as growing, by this much.</summary>
    private const double Neutral = 1e-300;

    private readonly MassAction equations;
    private readonly int absent, mostSteps;
    private readonly double floor;

    /// <summary>An absent variable holds its share of the trace. One more at the end is 1 + the logarithm of the trace's growth.</summary>
    private readonly double[] state;

    private readonly double[] variables;
    private readonly StiffIntegrator integrator;
    private readonly Polynomial?[] bySeason = new Polynomial?[2];
    private Polynomial current = null!;
    private int present, steps;

    private RareGrowth(MassAction equations, int absent, int reachable, double[] from, double floor)
    {
        (this.equations, this.absent, this.floor) = (equations, absent, floor);
        (variables, state) = (new double[equations.Variables], new double[equations.Variables + 1]);
        foreach (var (habitat, all) in Enumerable.Range(0, equations.Variables).Chunk(equations.States).Index())
        {
            var possible = Array.FindAll(all, variable => Has(reachable & ~absent, variable));
            var residents = Array.Exists(possible, variable => from[variable] > 0) ? Array.FindAll(possible, variable => from[variable] > 0) : possible;
            var sum = residents.Sum(variable => Math.Max(LeastResident, from[variable]));
            foreach (var variable in residents) state[variable] = equations.ShareOf(habitat) * Math.Max(LeastResident, from[variable]) / sum;
            foreach (var variable in all.Where(variable => Has(absent, variable))) state[variable] = 1.0 / int.PopCount(absent);
        }
        integrator = new StiffIntegrator(this, state, Tolerance, floor / 100);
        mostSteps = Math.Max(LeastSteps, MostWork / (state.Length * (equations.Reactions.Count + state.Length)));
    }

    /// <summary>Among the residents that the start leads to. Null if the species cannot be absent, and NaN if they do not settle.</summary>
    public static double? Of(DefinedRule rule, ParameterSet point, string species)
    {
        var (numbers, state) = (rule.At(point), rule.Definition.Species.ToList().IndexOf(species) + 1);
        var equations = new MassAction(rule.Reactions, numbers);
        return Of(equations, numbers.Seasons, state, equations.Start());
    }

    /// <param name="from">The variables from which the residents settle.</param>
    public static double? Of(MassAction equations, Seasons? seasons, int state, double[] from)
    {
        var absences = new Absences(equations, state, from);
        if (absences.Sets.Count == 0) return null;
        if (equations.SlowestRate == 0) return Neutral;

        // It is lost if it is lost in any one way.
        var rates = absences.Sets.ConvertAll(absent =>
            new RareGrowth(equations, absent, absences.Reachable, from, seasons is null ? Floor : FloorInSeasons).Follow(seasons));
        return rates.Exists(rate => rate < 0) ? rates.Where(rate => rate < 0).Min() : rates.Aggregate(Math.Min);
    }

    public void Derive(ReadOnlySpan<double> state, Span<double> rates)
    {
        for (var i = 0; i < variables.Length; i++) variables[i] = Has(absent, i) ? state[i] * Trace : state[i];
        current.Derive(variables, rates);
        double change = 0, total = 0;
        for (var i = 0; i < variables.Length; i++)
            if (Has(absent, i)) (change, total) = (change + rates[i] / Trace, total + state[i]);
        var growth = rates[^1] = change / total;
        for (var i = 0; i < variables.Length; i++)
            if (Has(absent, i)) rates[i] = rates[i] / Trace - growth * state[i];
    }

    private static bool Has(int set, int variable) => (set >> variable & 1) == 1;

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

    /// <summary>Averages the growth over ever longer times, from that of the slowest reaction on, until it and the residents stop changing.</summary>
    private double Follow(Seasons? seasons)
    {
        var slowest = equations.SlowestRate;
        var cycle = seasons is null ? [(Season.Lean, 1 / slowest)] : CycleOf(seasons).FindAll(season => season.Length > 0);
        var (cycleLength, noise) = (cycle.Sum(season => season.Length), Settled * slowest + 1e-14 * equations.FastestLoss);
        var (growth, lastChange) = (double.NaN, double.NaN);
        for (var cycles = Math.Ceiling(1 / (slowest * cycleLength)); ; cycles *= Lengthening)
        {
            var (before, logarithm) = (state[..^1], 0.0);
            if (cycle is [var only]) logarithm = Pass(only.Season, cycles * cycleLength);
            else for (var done = 0; done < cycles && !double.IsNaN(logarithm); done++) logarithm += cycle.Sum(season => Pass(season.Season, season.Length));
            if (double.IsNaN(logarithm)) return double.NaN;

            var latest = logarithm / (cycles * cycleLength);
            (growth, var change) = (latest, Math.Abs(latest - growth));
            var moved = before.Select((variable, i) => Math.Abs(state[i] - variable)).Max();
            if (moved < Settled && change < noise + Settled * Math.Abs(growth)) return Math.Abs(growth) <= Math.Max(change, noise) ? Neutral : growth;

            var isAveraged = steps > StepsToAverage && cycles * cycleLength * slowest > TimesToAverage;
            if (isAveraged && Math.Abs(growth) > Lengthening * Math.Max(change, lastChange / Lengthening)) return growth;
            lastChange = change;
        }
    }

    /// <returns>The logarithm of the trace's growth in a season; NaN once the steps are spent.</returns>
    private double Pass(Season season, double length)
    {
        for (var i = 0; i < variables.Length; i++)
        {
            present |= state[i] > 0 ? 1 << i : 0;
            if (Has(present, i)) state[i] = Math.Max(state[i], floor);
        }
        (current, state[^1], integrator.Stride) = (bySeason[(int)season] ??= new Polynomial(equations, season), 1, 0.25 / equations.FastestLoss);
        for (var left = length; left > 0; left -= integrator.Step(left))
        {
            if (steps++ >= mostSteps) return double.NaN;
            for (var i = 0; i < variables.Length; i++) state[i] = Math.Max(0, state[i]);
        }
        return state[^1] - 1;
    }
}
