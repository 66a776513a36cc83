namespace LVCluster.Models.Reactions;

/// <summary>Sums a mean's factors over the sites, as <see cref="MeanTable.Tally"/> does.</summary>
/// <param name="tallies">By term; zero at first.</param>
internal delegate void Tallying(int mean, SiteValues?[] factors, Span<double> tallies);

/// <summary>What one run reads from its lattice between steps: the rates of the next, and its measures. The plain engine and the lanes share it.</summary>
internal sealed class CompiledRun
{
    private readonly CompiledRule rule;
    private readonly Run run;
    private readonly Evaluator values;
    private readonly Landscape landscape;
    private readonly double capacity;
    private readonly int[] populations;
    private readonly SiteValues?[][] factorsOfMeans;
    private int time;
    private Season season;
    private bool hasRates;

    /// <param name="pace">From the point's <see cref="Survey"/>.</param>
    public CompiledRun(Run run, ReactionRule numbers, Landscape landscape, double pace)
    {
        (rule, this.run, this.landscape, capacity) = (numbers.Compiled!, run, landscape, Schedule.CapacityFor(pace, run.Settings.IsBundled));
        values = new Evaluator(rule, run.Point, numbers.Patches, run);
        Rates = rule.Rates is null ? null : new RunRates(values, landscape);
        populations = new int[rule.Definition.Species.Count + 1];
        factorsOfMeans = Array.ConvertAll(rule.Means, mean => new SiteValues?[mean.Terms.Factors.Count]);
    }

    /// <summary>Null if no rate sees.</summary>
    public RunRates? Rates { get; }

    /// <summary>Those that the step under way is made in.</summary>
    public int Passes { get; private set; } = 1;

    /// <summary>Each species' chance on each cell, or null if that is the same on all.</summary>
    /// <param name="starts">A landscape that is dropped once the lattice is filled.</param>
    public double[][]? LocalStart(Landscape starts)
    {
        if (!rule.Rule.StartSees) return null;
        var chances = Array.ConvertAll(rule.Start, node => starts.ValuesOf(node, values));
        var isSound = Array.TrueForAll(chances, chance => chance.Least >= 0) && chances.Sum(chance => chance.Greatest) <= 1;
        var here = new double[chances.Length];
        for (var cell = 0; !isSound && cell < rule.Geometry.Cells; cell++)
        {
            for (var species = 0; species < here.Length; species++) here[species] = chances[species].Values[cell];
            if (rule.Rule.CheckStart(here, run.Point) is { } objection) throw new ArithmeticException(objection.Message);
        }
        return Array.ConvertAll(chances, chance => chance.Values);
    }

    /// <param name="steps">Those that have been made.</param>
    /// <param name="next">The season of the next.</param>
    /// <param name="counts">Of each species.</param>
    public void MoveTo(int steps, Season next, ReadOnlySpan<int> counts)
    {
        (time, season, populations[0]) = (steps, next, rule.Geometry.Sites);
        for (var species = 0; species < counts.Length; species++) populations[0] -= populations[species + 1] = counts[species];
        TakeMoment();
    }

    /// <returns>Whether the rates may differ from those of the step before.</returns>
    /// <exception cref="ArithmeticException">A rate is negative or not finite.</exception>
    public bool BeginStep()
    {
        if (Rates is null || (hasRates && (Rates.Table.Varies & Varies.Steps) == 0)) return false;
        var present = 0;
        for (var state = 0; state < populations.Length; state++) present |= populations[state] > 0 ? 1 << state : 0;
        if (Rates.Update(present) is { } fault) throw new ArithmeticException(fault.ToObjection(values, run.Point).Message);
        (Passes, hasRates) = (PassesFor(Rates.Busiest, capacity, time), true);
        return true;
    }

    /// <param name="capacity">The rate that one pass can take.</param>
    /// <exception cref="ArithmeticException">The rates are past a limit.</exception>
    public static int PassesFor(double busiest, double capacity, int time)
    {
        if (busiest > RuleLimits.HighestRate) throw new ArithmeticException($"after {time} steps, {RuleLimits.TooFast(busiest)}");
        var passes = (int)Math.Clamp(Math.Ceiling(busiest / capacity), 1, Schedule.MostPasses + 1);
        return passes <= Schedule.MostPasses ? passes : throw new ArithmeticException(
            $"after {time} steps, the rates are over {Schedule.MostPasses:N0} times as high as at first. Bound them with min(…), or begin nearer to that state.");
    }

    public void ReadMeasures(Span<double> measures, Tallying tally)
    {
        Span<double> means = stackalloc double[rule.Means.Length];
        for (var mean = 0; mean < means.Length; mean++)
        {
            var terms = rule.Means[mean].Terms;
            var tallies = new double[terms.All.Count];
            landscape.Refresh(terms, values, factorsOfMeans[mean]);
            tally(mean, factorsOfMeans[mean], tallies);
            double sum = 0;
            for (var term = 1; term < tallies.Length; term++) sum += tallies[term] == 0 ? 0 : tallies[term] * values[terms.All[term].Level];
            means[mean] = sum / rule.Geometry.Sites;
        }
        values.ReadMeasures(means, measures);
    }

    /// <param name="isUnderWay">Whether the run has begun a step.</param>
    public void Transfer(StateArchive archive, bool isUnderWay)
    {
        archive.Value(ref time);
        archive.Value(ref season);
        archive.Values(populations.AsSpan());
        if (!archive.IsRestoring || !isUnderWay) return;
        TakeMoment();
        BeginStep();
    }

    private void TakeMoment()
    {
        Span<double> densities = stackalloc double[populations.Length];
        for (var state = 0; state < densities.Length; state++) densities[state] = (double)populations[state] / rule.Geometry.Sites;
        values.MoveTo(time, season, densities);
    }
}
