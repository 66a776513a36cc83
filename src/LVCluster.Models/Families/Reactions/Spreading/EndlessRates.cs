namespace LVCluster.Models.Reactions;

/// <summary>The rates and the capacity of an <see cref="EndlessRule"/> at one point, step by step, on sites that hold only some states.</summary>
internal sealed class EndlessRates
{
    private readonly Seasons? seasons;
    private readonly int[] populations;
    private readonly int possible;

    /// <param name="possible">A bit for each of those states.</param>
    public EndlessRates(CompiledRule rule, ParameterSet point, int possible)
    {
        (this.possible, populations) = (possible, new int[rule.Definition.Species.Count + 1]);
        seasons = rule.Rule.HasSeasons ? new Seasons(point[DefinedRule.Period], point[DefinedRule.LowFraction], IsRandom: false) : null;
        Open = new OpenRun(new Evaluator(rule, point, patches: null, run: null), new Landscape(rule), possible);

        var firstRich = FirstStepOf(Season.Rich);
        Arrival = firstRich ?? 0;
        Moments = rule.Definition.ReadsTime ? [.. Enumerable.Range(0, (int)rule.Rule.PeriodOf(point))] : [.. new[] { FirstStepOf(Season.Lean), firstRich }.OfType<int>()];
        MoveTo(0);
    }

    public OpenRun Open { get; }

    /// <summary>The step at which a founder comes. One in a long lean season mostly dies, which costs trials and changes no threshold.</summary>
    public int Arrival { get; }

    /// <summary>A step of each kind.</summary>
    public int[] Moments { get; }

    public Season SeasonOf(int step) => seasons?.Calendar.IsLean(step) == false ? Season.Rich : Season.Lean;

    public void MoveTo(int step)
    {
        Open.MoveTo(step, SeasonOf(step), populations);
        Open.BeginStep(possible);
    }

    /// <summary>The most that a function of the rates is, among the <see cref="Moments"/>.</summary>
    public double Greatest(Func<OpenRun, double> atAStep) => Moments.Max(step =>
    {
        MoveTo(step);
        return atAStep(Open);
    });

    /// <summary>The sum of the rates that one individual takes part in, at the most.</summary>
    public double BusiestIndividual() => Greatest(open => open.BusiestPick(most: 1));

    private int? FirstStepOf(Season season) => seasons?.Has(season) ?? season == Season.Lean ? Enumerable.Range(0, int.MaxValue).First(step => SeasonOf(step) == season) : null;
}
