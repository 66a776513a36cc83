namespace LVCluster.Analysis;

/// <summary>The outcome of the trials of one length.</summary>
/// <param name="Fit">Null unless it came to one.</param>
internal sealed record TrialStage(int Steps, TrialBracket Bracket, TrialFit? Fit = null)
{
    public Estimate? Place => Fit is { HasBegun: true } ? Fit.Result.Place : null;
}

/// <summary>Replays the search by spreading for one threshold, from each length of the trials to twice that. docs/infinite-lattice.md has the method.</summary>
internal sealed class SpreadingEdge : IEdgeSearch
{
    /// <summary>The values beside a centre are placed where the logarithm of the last number differs by this much. Times that are closer together bend less, and need more.</summary>
    private const double RiseToSide = 1, RiseToSideOfCloseTimes = 1.6;

    /// <summary>Twice as long trials narrow an interval by about this factor. For less, more trials of the same length are cheaper.</summary>
    private const double GainOfADoubling = 0.6;

    /// <summary>A round cuts the error by at least and at most these factors, and by the third while the runs do not bound the threshold.</summary>
    private const double LeastGain = 0.9, MostGain = 0.5, GainInDoubt = 0.8;

    private const int MostMoves = 3;

    private readonly Tracking tracking;
    private readonly Extrapolation asked;
    private readonly SearchMemory memory;
    private readonly List<TrialStage> stages = [];

    public SpreadingEdge(Edge edge, TrialBook book, Tracking tracking, Extrapolation asked, SearchMemory memory, SearchEnding? ending = null)
    {
        (Edge, Book, this.tracking, this.asked, this.memory) = (edge, book, tracking, asked, memory);
        try
        {
            Ending = ending ?? Climb();
        }
        catch (SearchHalted halt)
        {
            Ending = halt.Ending;
        }
    }

    public Edge Edge { get; }

    public TrialBook Book { get; }

    public Budget Budget => Book.Budget;

    public SearchEnding Ending { get; }

    /// <summary>Shortest first.</summary>
    public IReadOnlyList<TrialStage> Stages => stages;

    /// <summary>Of the trials that it has come to.</summary>
    public int Steps => tracking.Steps;

    /// <summary>The last fit that has settled, unless a later one speaks against it.</summary>
    public TrialFit? Answer { get; private set; }

    public ScalingResult? Result => Answer?.Result;

    public (double Low, double High)? Span => stages is [.., { Bracket: { Dying: not null, Growing: not null } }]
        ? Edge.SpanOf(stages.TakeLast(2).SelectMany(stage =>
            new[] { stage.Bracket.Dying?.X, stage.Bracket.Growing?.X, stage.Place?.Low, stage.Place?.High }))
        : null;

    private double Rise => tracking.Doublings > 1 ? RiseToSide : RiseToSideOfCloseTimes;

    private SearchEnding Climb()
    {
        var (guess, stride, wasHopeless) = (Edge.Guess, Edge.Spacing / 2, false);
        while (true)
        {
            var bracket = tracking.Find(Edge, guess, stride);
            stages.Add(new TrialStage(Steps, bracket));
            var near = bracket.Growing ?? bracket.Dying!;
            if (near.Overflow == Overflow.Memory && bracket.Dying is not null) return SearchEnding.LargestSize;

            var isOutside = bracket.Dying is null || bracket.Growing is null;
            var isHopeless = isOutside ? tracking.IsHopeless(near) : !(bracket.Rise <= Tracking.MostRise);
            if (isHopeless && wasHopeless) return SearchEnding.Decided;

            (guess, wasHopeless) = (near.X, isHopeless);
            if (isOutside || isHopeless) Answer = null;
            else
            {
                (guess, var reach) = (tracking.MiddleOf(bracket), bracket.Width * Math.Clamp(Rise / Math.Max(bracket.Rise, 1e-3), 0.25, 3));
                if (Book.Ladder.CanFit(Steps) && Settle(guess, reach)) return SearchEnding.Decided;
                if (stages[^1].Fit is { } fit) near = fit.Values[1];
                if (stages[^1].Fit is { Result.Place: not null } placed) (guess, tracking.Power) = (placed.Root, placed.Power);
                stride = GainOfADoubling * reach * RiseToSide / Rise;
            }

            if (!tracking.Lengthen(near)) return SearchEnding.LargestSize;
        }
    }

    /// <summary>Fits the trials of this length, adding more for as long as that is the best way on.</summary>
    /// <returns>Whether the tolerance is met.</returns>
    private bool Settle(double centre, double reach)
    {
        var tolerance = asked.IsRelative ? asked.Tolerance * centre : asked.Tolerance;
        for (var (runs, moves) = (2 * Tracking.RunsOfALook, 0); ;)
        {
            if (Fit(centre, reach, runs) is not { } fit) return false;
            stages[^1] = stages[^1] with { Fit = fit };

            var scaling = fit.Result.Fit;
            var offset = Math.Clamp(fit.Root - scaling.Centre, -reach, reach);
            if (Math.Abs(offset) > reach / 2 && scaling.SideAt(ScalingLaw.AnyPower, scaling.Centre) != 0 && moves++ < MostMoves)
            {
                centre = Math.Clamp(centre + offset, Edge.Least, Edge.Most);
                continue;
            }

            const double Most = ScalingResult.MostChangeOfPower;
            var (isPrecise, isDrifting) = (fit.Noise <= TrialFit.MostNoise, fit.Change.Low > Most || fit.Change.High < -Most);
            if (!fit.HasBegun) return false;
            if (isPrecise && fit.IsSettled) Answer = fit;
            else if (Answer?.Result.Place is { } earlier && fit.Result.Place is { } later && (isDrifting || later.Low > earlier.High || later.High < earlier.Low)) Answer = null;
            if (isDrifting || (isPrecise && !fit.IsSettled && (fit.Result.Place is not null || fit.Noise <= TrialFit.MostNoise / 2))) return false;

            var width = fit.Result.Place is { } place ? place.High - place.Low : double.NaN;
            if (isPrecise && width <= tolerance) return true;

            // Where the tolerance needs longer trials anyway, an answer from these is worth its cost only if those cannot be paid for.
            const double Aim = 0.95, CostOfLongerTrials = 8;
            var (toSettle, toMeet) = (Aim * TrialFit.MostNoise / fit.Noise, (Aim * tolerance - fit.Drift) / (width - fit.Drift));
            if (fit.Result.Floor is var (least, most) && most - least > Aim * tolerance) toMeet = 0;
            var runsToSettle = 4 * runs / (toSettle * toSettle);

            // The first interval that can count is about as wide as the reach.
            var isWorthClimbing = isPrecise && fit.IsSettled ? toMeet < GainOfADoubling : tolerance < GainOfADoubling * reach;
            if (isWorthClimbing && Budget.Covers(CostOfLongerTrials * Math.ScaleB(runsToSettle, tracking.Effort), runsToSettle)) return false;
            if (isPrecise && toMeet <= 0) return false;

            var factor = Math.Clamp(!isPrecise ? toSettle : fit.IsSettled ? toMeet : GainInDoubt, MostGain, LeastGain);
            while (factor < LeastGain && !Book.CanAfford(Steps, tracking.Effort, Wanted(centre, reach, More()))) factor = Math.Min(LeastGain, factor * 1.05);
            runs = More();

            int More() => (int)Math.Ceiling(runs / (factor * factor));
        }
    }

    /// <returns>Null if the model has no room for values on both sides, or one is too far from the threshold.</returns>
    private TrialFit? Fit(double centre, double reach, int runs)
    {
        if (Wanted(centre, reach, runs) is not [_, _, _] wanted) return null;

        var values = Book.Measure(Steps, tracking.Effort, wanted);
        if (Array.Exists(values, sums => sums.Overflow != Overflow.None || sums.Survivors == 0)) return null;
        var key = (Book.Ladder.PointAt(values[1].X, Steps, tracking.Effort), Edge.Direction, string.Join(' ', values.Select(sums => (sums.X, sums.Runs))));
        return memory.Recall(key, () => new TrialFit(values, tracking.Doublings, Edge.Direction));
    }

    /// <param name="runs">On each side. The centre counts the most, and gets as many as both.</param>
    private (double X, int Runs)[] Wanted(double centre, double reach, int runs)
    {
        centre = RoundNumbers.Near(centre, reach / 16);
        return Enumerable.Range(0, 4).Select(halvings => reach / (1 << halvings))
            .Select(span => new[] { (X: RoundNumbers.Near(centre - span, span / 16), runs), (X: centre, 2 * runs), (X: RoundNumbers.Near(centre + span, span / 16), runs) })
            .FirstOrDefault(three => three[0].X < centre && centre < three[2].X && Array.TrueForAll(three, one => Book.Ladder.CanRun(one.X)), []);
    }
}
