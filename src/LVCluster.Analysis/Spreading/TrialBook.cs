namespace LVCluster.Analysis;

/// <summary>The cells of a point's first so many runs, in their order; null unless all are stored.</summary>
internal delegate double[][]? TrialSource(PlannedPoint planned);

/// <summary>Turns the questions of a search by spreading into rounds of runs. An answer rests only on runs that were asked for.</summary>
internal sealed class TrialBook(TrialLadder ladder, TrialSource source, Budget budget)
{
    private readonly Dictionary<(double X, int Steps, int Effort), int> planned = [];
    private readonly Dictionary<(double X, int Steps, int Effort), TrialSums> read = [];

    public TrialLadder Ladder => ladder;

    public Budget Budget => budget;

    public IEnumerable<PlannedPoint> Planned => planned.Select(entry => new PlannedPoint(ladder.PointAt(entry.Key.X, entry.Key.Steps, entry.Key.Effort), entry.Value));

    /// <summary>For each length and value, the most trials that have been read.</summary>
    public IEnumerable<TrialSums> Read => read.Values.GroupBy(sums => (sums.Steps, sums.X)).OrderBy(same => same.Key).Select(same => same.MaxBy(sums => sums.Events)!);

    /// <summary>A book for one of several edges, which has these runs already and a share of what is left.</summary>
    public TrialBook ShareOf(int edges)
    {
        var share = new TrialBook(ladder, source, edges == 1 ? budget : new Budget(budget.UpdatesLeft / edges, budget.RunsLeft / edges));
        foreach (var (key, runs) in planned) share.planned[key] = runs;
        foreach (var (key, sums) in read) share.read[key] = sums;
        return share;
    }

    public bool CanAfford(int steps, int effort, (double X, int Runs)[] wanted) => Added(steps, effort, wanted) is var runs && budget.Covers(Math.ScaleB(runs, effort), runs);

    /// <exception cref="SearchHalted"/>
    public TrialSums[] Measure(int steps, int effort, params (double X, int Runs)[] wanted)
    {
        var runs = Added(steps, effort, wanted);
        budget.Spend(Math.ScaleB(runs, effort), runs);
        foreach (var (x, count) in wanted) planned[(x, steps, effort)] = Math.Max(count, planned.GetValueOrDefault((x, steps, effort)));
        return Array.ConvertAll(wanted, one =>
        {
            var key = (one.X, steps, effort);
            var known = read.GetValueOrDefault(key);
            if (known?.Runs == planned[key]) return known;

            var sums = new TrialSums(one.X, steps, source(new PlannedPoint(ladder.PointAt(one.X, steps, effort), planned[key])) ?? throw new SearchHalted(isBudgetSpent: false));
            budget.Charge(sums.Events - (known?.Events ?? 0) - Math.ScaleB(sums.Runs - (known?.Runs ?? 0), effort));
            return read[key] = sums;
        });
    }

    private double Added(int steps, int effort, (double X, int Runs)[] wanted) =>
        wanted.DistinctBy(one => one.X).Sum(one => Math.Max(0.0, one.Runs - planned.GetValueOrDefault((one.X, steps, effort))));
}
