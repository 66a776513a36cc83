namespace LVCluster.Analysis;

/// <summary>The nearest looks on the two sides of a threshold. One is null if the search met the end of its stretch first.</summary>
internal readonly record struct TrialBracket(TrialSums? Dying, TrialSums? Growing)
{
    public double Width => Math.Abs(Growing!.X - Dying!.X);

    /// <summary>Of the logarithm of the last number.</summary>
    public double Rise => Growing!.Overflow == Overflow.None ? Growing.LogOf(Followed.Number, 0) - Dying!.LogOf(Followed.Number, 0) : double.PositiveInfinity;
}

/// <summary>
/// Finds, with few trials, where their mean number grows like some power of time. For any power that a cluster can have, that place tends
/// to the threshold as the trials lengthen. So the power only steers, and no answer rests on it.
/// </summary>
internal sealed class Tracking(TrialBook book)
{
    /// <summary>A run of this effort takes long enough to be worth sending to a worker.</summary>
    public const int LeastEffort = 18;

    public const int RunsOfALook = 6;

    /// <summary>A bracket is narrow enough once the logarithm of the number differs by less than this across it.</summary>
    public const double MostRise = 2.5;

    /// <summary>A run is to have about so many trials that last, since one that took several efforts alone would overflow it.</summary>
    private const double SurvivorsOfARun = 8;

    private const int MostScanned = 7, MostEffortOfAScan = 26, MostEffort = 40, MostHalvings = 40, HalvingsForAnEffort = 3;

    public int Steps { get; private set; } = book.Ladder.Shortest;

    public int Effort { get; private set; } = LeastEffort;

    /// <summary>At first between those of mean-field theory and of epidemics in two dimensions.</summary>
    public double Power { get; set => field = Math.Clamp(value, -0.1, 0.7); } = 0.25;

    public int Doublings => book.Ladder.DoublingsAt(Steps);

    /// <summary>Looks over the whole axis with the shortest trials.</summary>
    public Edge[] Scan(double[] grid)
    {
        while (Effort < MostEffortOfAScan && Array.TrueForAll(LookAt(grid[0], grid[^1]), look => look.Overflow != Overflow.None)) Effort += 2;

        var looks = LookAt([.. grid.Spread(MostScanned)]);
        var sure = Array.FindAll(looks, look => look.Survivors == 0 || Math.Abs(Excess(look)) > 3 * ErrorOfGrowth(look));
        Crossing[] crossings = [.. sure.Zip(sure.Skip(1)).Where(pair => Grows(pair.First) != Grows(pair.Second))
            .Select(pair => new Crossing(Grows(pair.Second), new((pair.First.X + pair.Second.X) / 2, pair.First.X, pair.Second.X)))];
        var (values, activities) = (Array.ConvertAll(looks, look => look.X), Array.ConvertAll(looks, look => look.Activity));
        return crossings.Length > 0 ? [.. Edge.At(crossings, values).Zip(crossings, (edge, crossing) => edge with { Spacing = crossing.Width })]
            : Array.Exists(sure, Grows) ? Edge.WhereAllLive(activities, values)
            : Edge.WhereAllDie(activities, values);
    }

    public Tracking For(TrialBook share) => new(share) { Effort = Effort };

    /// <summary>Doubles the trials, with an effort that suits what one near the threshold has just cost.</summary>
    /// <returns>False if they cannot be longer.</returns>
    public bool Lengthen(TrialSums near)
    {
        const double CostOfADoubling = 3.2;
        if (Steps > Model.Steps.Max / 2) return false;

        var wanted = near.Overflow == Overflow.None && near.Survivors > 0 ? Math.ILogB(1.5 * CostOfADoubling * SurvivorsOfARun * near.Events / near.Survivors) : Effort + 1;
        (Steps, Effort) = (2 * Steps, Math.Clamp(wanted, LeastEffort, Math.Min(MostEffort, Effort + 2)));
        return true;
    }

    /// <summary>Whether no longer trials are likely to bring a value back to the other side.</summary>
    public bool IsHopeless(TrialSums look) => Grows(look)
        ? look.Overflow != Overflow.None || look.LogOf(Followed.Survival, Doublings) - look.LogOf(Followed.Survival, 0) < 0.1 / Math.Sqrt(look.Survivors)
        : look.Survivors == 0 || Excess(look) + 3 * ErrorOfGrowth(look) < -2;

    public TrialBracket Find(Edge edge, double guess, double stride)
    {
        var bracket = Straddle(edge, guess, stride);
        for (var halvings = 1; halvings <= MostHalvings && bracket is { Dying: { } dying, Growing: { } growing }; halvings++)
        {
            // Runs that are too short for one lasting trial overflow on both sides of the threshold.
            var isStarved = growing.Overflow == Overflow.None
                ? bracket.Rise <= MostRise && growing.Survivors < SurvivorsOfARun / 3 * growing.Runs
                : halvings % HalvingsForAnEffort == 0 && dying.Survivors < SurvivorsOfARun * dying.Runs;
            if (isStarved && Effort < MostEffort)
            {
                Effort++;
                bracket = Straddle(edge, (dying.X + growing.X) / 2, bracket.Width / 2);
                continue;
            }

            var middle = Within(edge, (dying.X + growing.X) / 2, bracket.Width);
            if (bracket.Rise <= MostRise || middle == dying.X || middle == growing.X || !book.Ladder.CanRun(middle)) break;
            bracket = With(bracket, middle);
        }

        return bracket;
    }

    /// <summary>Where the growth is <see cref="Power"/>, if it is a straight line between the two.</summary>
    public double MiddleOf(TrialBracket bracket) =>
        double.Lerp(bracket.Dying!.X, bracket.Growing!.X, Excess(bracket.Dying) / (Excess(bracket.Dying) - Excess(bracket.Growing)));

    private static double Within(Edge edge, double x, double scale) => Math.Clamp(RoundNumbers.Near(x, scale / 8), edge.Least, edge.Most);

    private TrialBracket Straddle(Edge edge, double guess, double stride)
    {
        var looks = LookAt([.. new[] { -edge.Direction, edge.Direction }.Select(side => Within(edge, guess + side * stride, stride)).Select(x => book.Ladder.CanRun(x) ? x : edge.Least)]);
        TrialBracket bracket = Grows(looks[0]) ? new(null, looks[0]) : Grows(looks[1]) ? new(looks[0], looks[1]) : new(looks[1], null);
        while (bracket.Dying is null || bracket.Growing is null)
        {
            var last = (bracket.Dying ?? bracket.Growing)!.X;
            var next = Within(edge, last + (bracket.Growing is null ? edge.Direction : -edge.Direction) * (stride *= 2), stride);
            if (next == last || !book.Ladder.CanRun(next)) break;
            bracket = With(bracket, next);
        }

        return bracket;
    }

    private TrialBracket With(TrialBracket bracket, double x) => LookAt(x)[0] is var look && Grows(look) ? bracket with { Growing = look } : bracket with { Dying = look };

    private TrialSums[] LookAt(params double[] values) => book.Measure(Steps, Effort, Array.ConvertAll(values, x => (x, RunsOfALook)));

    private double Excess(TrialSums look) => look.GrowthOver(Doublings) - Power;

    private bool Grows(TrialSums look) => Excess(look) > 0;

    /// <summary>Roughly, from the count of the trials that last.</summary>
    private double ErrorOfGrowth(TrialSums look) => 1 / Math.Sqrt(Math.Max(1, look.Survivors)) / (Doublings * TrialLadder.LogOfTwo);
}
