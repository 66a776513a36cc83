namespace LVCluster.Models.Reactions;

/// <summary>
/// One run of the rate equations of rates that see. Each neighbour holds a state with the chance of its density, whatever the others hold.
/// As on the lattice, a rate reads the densities and the time as they were when the step began. A variable is a state's density.
/// </summary>
internal sealed class SeeingSimulation : Simulation, IDynamics
{
    private const double Tolerance = 1e-10;

    /// <summary>A density that keeps this share through the second half of a run is not lost.</summary>
    private const double Steady = 0.9;

    private readonly Run run;
    private readonly ReactionRule rule;
    private readonly Evaluator values;
    private readonly RunRates rates;
    private readonly (int Term, Case Case)[] cases;
    private readonly Philox seasonDraws;
    private readonly Integrator integrator;

    /// <summary>About a quarter of the run, in whole cycles.</summary>
    private readonly int gap;

    /// <summary>The densities two gaps before the end, and then one.</summary>
    private readonly double[] earlier;

    private int step;
    private Season season;

    /// <param name="period">After which the rule repeats; 0 if it does not.</param>
    public SeeingSimulation(Run run, ReactionRule rule, int period)
    {
        (this.run, this.rule, seasonDraws) = (run, rule, run.Blocks((int)Channel.Seasons));
        values = new Evaluator(rule.Compiled!, run.Point, patches: null, run);
        rates = new RunRates(values, new Landscape(rule.Compiled!));

        // A reaction of one site is in the table once for each kind of partner.
        cases = [.. rates.Table.Cases.DistinctBy(entry => entry.Case.Reaction.Before.Length == 1 ? entry.Case with { Other = Neighbourhoods.AnyView } : entry.Case)];
        integrator = new Integrator(this, new MassAction([], rule).Start(), Tolerance);
        gap = period > 0 && 2 * period <= run.Steps ? period * Math.Max(1, run.Steps / 4 / period) : run.Steps / 4;
        earlier = [.. integrator.State, .. integrator.State];
    }

    /// <summary>As <see cref="ReactionMeanFieldSimulation.PiecesOfAStep"/>. A reaction takes at most three sites.</summary>
    public static int PiecesOfAStep(double busiest) => (int)Math.Max(1, Math.Ceiling(3 * busiest));

    public override void Step()
    {
        season = Surroundings.SeasonAfter(rule.Seasons, step, season, seasonDraws);
        var densities = Array.ConvertAll(integrator.State.ToArray(), density => Math.Max(0, density));
        values.MoveTo(step, season, densities);
        if (rates.Update(densities.Index().Sum(state => state.Item > 0 ? 1 << state.Index : 0)) is { } fault)
            throw new ArithmeticException(fault.ToObjection(values, run.Point).Message);
        if (ReactionMeanFieldModel.ObjectionTo(rates.Busiest) is { } tooFast) throw new ArithmeticException(tooFast.Message);

        integrator.Restart(densities, step);
        for (int piece = 1, pieces = PiecesOfAStep(rates.Busiest); piece <= pieces; piece++)
        {
            var end = step + (double)piece / pieces;
            integrator.Reach(end, limit: end);
        }
        var left = run.Steps - ++step;
        if (left == 2 * gap || left == gap) integrator.State.CopyTo(earlier.AsSpan(left == gap ? densities.Length : 0));
    }

    public void Derive(ReadOnlySpan<double> state, Span<double> rates)
    {
        Span<double> densities = stackalloc double[rule.Start.Count + 1];
        for (var each = 0; each < densities.Length; each++) (densities[each], rates[each]) = (Math.Max(0, state[each]), 0);
        var table = this.rates.Table;
        foreach (var (term, ((before, after, _), own, other)) in cases)
        {
            var flow = this.rates.WidthOf(term) * table.Own.ChanceOf(own, before.AsSpan(1, Math.Min(1, before.Length - 1)), densities);
            if (before.Length > 1) flow *= table.Other.ChanceOf(other, before.Length == 2 ? [before[0]] : [before[0], before[2]], densities);
            foreach (var held in before) flow *= densities[held];
            for (var site = 0; site < before.Length; site++)
            {
                if (before[site] == after[site]) continue;
                rates[before[site]] -= flow;
                rates[after[site]] += flow;
            }
        }
    }

    public override void ReadDensities(Span<double> densities)
    {
        for (var species = 0; species < densities.Length; species++) densities[species] = Math.Max(0, integrator.State[species + 1]);
    }

    /// <summary>Densities only tend to zero. Where a species cannot grow when rare, the inverse of its density rises ever faster.</summary>
    public override bool? Survives(int species)
    {
        var (first, second, last) = (earlier[species + 1], earlier[earlier.Length / 2 + species + 1], integrator.State[species + 1]);
        return last >= ReactionMeanFieldSimulation.Underflow && (gap == 0 || last >= Steady * first || 1 / last - 1 / second <= 1 / second - 1 / first);
    }

    public override void Transfer(StateArchive archive)
    {
        integrator.Transfer(archive);
        archive.Value(ref step);
        archive.Value(ref season);
        archive.Values(earlier.AsSpan());
    }

    internal override void ReadStepMeasures(Span<double> measures) => MeanFieldMeasures.Read(this, values, step, measures);
}
