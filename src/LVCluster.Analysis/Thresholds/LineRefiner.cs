namespace LVCluster.Analysis;

/// <summary>Why refinement of a line stopped, in the order of <see cref="ThresholdsTable.Endings"/>.</summary>
internal enum Ending { ToleranceMet, BudgetSpent, NoFinerValues, Unfinished }

/// <summary>Replays the rounds of refinement along one line. A round sees only the runs that earlier rounds asked for.</summary>
/// <param name="read">The stored runs among the first so many replicas at a value.</param>
/// <param name="isAllowed">Whether the model can run a value between those of the grid.</param>
internal sealed class LineRefiner(
    ThresholdRequest request, bool isExact, bool isLogarithmic, Func<double, int, Tally> read, Func<double, bool> isAllowed)
{
    private const int ValuesPerRound = 8, DoubtsPerRound = 4, ReplicasForDoubts = 128, ReplicasForRough = 8;

    private readonly SortedDictionary<double, int> planned = [];
    private Reading reading = Reading.Nothing;

    /// <summary>The runs of the last complete round.</summary>
    public Tally[] Judged { get; private set; } = [];

    /// <summary>The replicas asked for at each value so far, the grid's included.</summary>
    public IReadOnlyDictionary<double, int> Planned => planned;

    public int AddedRuns { get; private set; }

    public int Rounds { get; private set; }

    private double Tolerance => request.Tolerance!.Value;

    /// <param name="grid">All its runs are stored.</param>
    /// <returns>What the last complete round shows.</returns>
    public (Reading Reading, Ending Ending) Replay(IEnumerable<double> grid, int replicas)
    {
        foreach (var x in grid) planned[x] = replicas;

        // Homing in needs no interval that holds, so the members of one bundle will do until it is time for whole ones.
        var ending = Narrow(Resampler.OfReplicas);
        if (ending != Ending.Unfinished && Judged[0].Resampler.IsBundled) ending = Narrow(Judged[0].Resampler);
        else if (Judged[0].Resampler.IsBundled) reading = Crossings.Find(Judged, isExact, isLogarithmic);
        return (reading, ending);
    }

    private Ending Narrow(Resampler resampler)
    {
        for (; ; Rounds++)
        {
            Tally[] tallies = [.. planned.Select(entry => read(entry.Key, entry.Value))];
            if (Array.Exists(tallies, tally => tally.Replicas.Length < planned[tally.X])) return Ending.Unfinished;
            (Judged, reading) = (tallies, Crossings.Find(tallies.Select(tally => tally with { Resampler = resampler }), isExact, isLogarithmic));

            var before = AddedRuns;
            var ending = Ending.ToleranceMet;
            var open = reading.Crossings.Where(crossing => crossing.Width > Tolerance || IsRough(crossing, resampler)).ToList();
            foreach (var (done, crossing) in open.Index())
            {
                var (values, least, wanted) = NextRound(crossing, resampler);
                if (Cost(values, wanted) == 0) ending = ending == Ending.BudgetSpent ? ending : Ending.NoFinerValues;
                else if (!TryPlan(values, least, wanted, (request.Budget - AddedRuns) / (open.Count - done))) ending = Ending.BudgetSpent;
            }
            foreach (var x in reading.Doubts.Where(x => planned[x] < ReplicasForDoubts).Take(DoubtsPerRound).ToList())
            {
                var wanted = Math.Min(ReplicasForDoubts, 4 * planned[x]);
                if (!TryPlan([x], wanted, wanted, request.Budget - AddedRuns) && reading.Crossings.Length == 0) ending = Ending.BudgetSpent;
            }
            if (AddedRuns == before) return ending;
        }
    }

    /// <summary>Whether a span rests on too few units to be an interval, however narrow it is.</summary>
    private bool IsRough(Crossing crossing, Resampler resampler) => !isExact && Across(crossing).Exists(entry => !resampler.CanHalve(entry.Value));

    /// <summary>The values asked for inside an interval, and the nearest one at or beyond each end.</summary>
    private List<KeyValuePair<double, int>> Across(Crossing crossing)
    {
        var (first, last) = (planned.Keys.Last(x => x <= crossing.Span.Low), planned.Keys.First(x => x >= crossing.Span.High));
        return [.. planned.Where(entry => entry.Key >= first && entry.Key <= last)];
    }

    /// <summary>Values across the interval; with more replicas than before if it is noise, not spacing, that keeps it wide.</summary>
    private (List<double> Values, int Least, int Wanted) NextRound(Crossing crossing, Resampler resampler)
    {
        var (low, high) = crossing.Span;
        var across = Across(crossing);
        var replicas = across.Max(entry => entry.Value);
        var candidates = crossing.Width > Tolerance ? RoundValuesOver(low, high) : [];
        var values = candidates.Where(x => x >= across[0].Key && x <= across[^1].Key && isAllowed(x)).ToList();
        if (isExact) return ([.. values.Where(x => x > low && x < high)], 1, 1);
        if (IsRough(crossing, resampler))
        {
            var enough = Math.Max(replicas, Math.Max(ReplicasForRough, resampler.ReplicasToHalve));
            return ([.. values.Union(across.Select(entry => entry.Key)).Order()], enough, enough);
        }

        var undecided = across.Count - 2;
        if (undecided == 0 || (undecided <= 2 && values.Exists(x => !planned.ContainsKey(x)))) return (values, replicas, replicas);
        if (values.Count < 2) values = across.ConvertAll(entry => entry.Key);
        var factor = crossing.Width > 2.5 * Tolerance ? 4L : 2L;
        return (values, replicas + (replicas + 3) / 4, (int)Math.Min(int.MaxValue / 2, replicas * factor));
    }

    /// <summary>
    /// Multiples of a round number times a power of two, out to just past both ends: short to write, and met again
    /// by later rounds, so that runs are reused.
    /// </summary>
    private IEnumerable<double> RoundValuesOver(double low, double high)
    {
        var finest = Math.Max(Tolerance / (isExact ? 1.1 : 4.4), 1e-14 * Math.Max(Math.Abs(low), Math.Abs(high)));
        if (request.Axis is IntegerParameter) finest = Math.Max(1, finest);
        var (firstDigit, exponent) = RoundNumbers.Scientific(finest);
        long step = firstDigit >= '5' ? 5 : firstDigit >= '2' ? 2 : 1;

        while ((high - low) / Scaled(step) > ValuesPerRound) step *= 2;
        for (var multiple = (long)Math.Floor(low / Scaled(step)); Scaled((multiple - 1) * step) < high; multiple++)
            yield return Scaled(multiple * step);

        double Scaled(long mantissa) => RoundNumbers.Scaled(mantissa, exponent);
    }

    private long Cost(List<double> values, int replicas) => values.Sum(x => (long)Math.Max(0, replicas - planned.GetValueOrDefault(x)));

    /// <summary>Asks for as many replicas between the two numbers as the budget allows, and for fewer values if it must.</summary>
    private bool TryPlan(List<double> values, int least, int wanted, int budget)
    {
        while (wanted > least && Cost(values, wanted) > budget) wanted = Math.Max(least, wanted - 1 - wanted / 16);
        while (values.Count > 1 && Cost(values, wanted) > budget) values = [.. values.Where((_, i) => i % 2 == 1)];
        var cost = Cost(values, wanted);
        if (cost == 0 || cost > budget) return false;

        foreach (var x in values) planned[x] = Math.Max(wanted, planned.GetValueOrDefault(x));
        AddedRuns += (int)cost;
        return true;
    }
}
