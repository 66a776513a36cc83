namespace LVCluster.Analysis;

/// <summary>The outcome of the search on one rung and those below it.</summary>
/// <param name="Result">Null unless it came to a fit.</param>
internal sealed record Stage(int Top, Verdict Verdict, Bracket Bracket, ScalingResult? Result = null)
{
    /// <summary>Where these sizes turn active; NaN if nowhere.</summary>
    public double Place => Result?.Fit.Root(ScalingLaw.AnyPower) ?? (Bracket is { Dying: not null, Active: not null } ? Bracket.Middle : double.NaN);
}

/// <summary>Replays the search for one threshold of the infinite lattice, from rung to rung. docs/infinite-lattice.md has the method.</summary>
internal sealed class EdgeSearch : IEdgeSearch
{
    /// <summary>A round cuts the error by at least and at most these factors, and by the third while a verdict is in doubt.</summary>
    private const double LeastGain = 0.92, MostGain = 0.55, GainInDoubt = 0.8;

    private readonly double askedTolerance;
    private readonly bool isRelative;
    private readonly UniversalityClass? assumed;
    private readonly List<Stage> stages = [];

    /// <param name="isRelative">Whether the tolerance is a share of the threshold's value.</param>
    public EdgeSearch(Edge edge, SizeLadder ladder, Prober prober, double tolerance, UniversalityClass? assumed, bool isRelative = false)
    {
        (Edge, Ladder, Prober, askedTolerance, this.isRelative, this.assumed) = (edge, ladder, prober, tolerance, isRelative, assumed);
        try
        {
            Ending = Climb();
        }
        catch (SearchHalted halt)
        {
            Ending = halt.Ending;
        }
    }

    public Edge Edge { get; }

    public SizeLadder Ladder { get; }

    public Prober Prober { get; }

    public SearchEnding Ending { get; }

    public Budget Budget => Prober.Budget;

    public (double Low, double High)? Span => stages is [.., { Bracket: { Dying: not null, Active: not null } }]
        ? Edge.SpanOf(stages.TakeLast(2).SelectMany(stage => new[] { stage.Bracket.Dying?.X, stage.Bracket.Active?.X, stage.Result?.Place?.Low, stage.Result?.Place?.High }))
        : null;

    /// <summary>Those that came to a verdict, smallest first.</summary>
    public IReadOnlyList<Stage> Stages => stages;

    public Verdict Verdict => stages.Count == 0 ? Verdict.TooFewSizes : stages[^1].Verdict;

    /// <summary>Null unless the sizes have settled.</summary>
    public ScalingResult? Result => Verdict == Verdict.Settled ? stages[^1].Result : null;

    private SearchEnding Climb()
    {
        var (guess, stride, earlier) = (Edge.Guess, Edge.Spacing / 2, default(Look));
        for (var top = 2; top < Ladder.Sizes.Count && Ladder.CanRun(top, Edge.Guess); top++)
        {
            var bracketing = new Bracketing(Prober, Ladder, Edge, top, earlier);
            var bracket = bracketing.Find(guess, stride);
            earlier = bracket.Dying;
            if (Verdicts.Against(bracket, bracketing, Ladder, Edge) is { } failure)
            {
                Note(new Stage(top, failure, bracket));
                if (Verdicts.IsFinal(stages, Ladder)) return SearchEnding.Decided;
                (guess, stride) = ((bracket.Dying ?? bracket.Active)!.X, double.IsNaN(stages[^1].Place) ? Edge.Spacing / 2 : bracket.Width);
                continue;
            }

            var reach = bracket.Width * Math.Clamp(Centring.RiseToSide / Math.Max(bracket.Rise, 1e-3), 0.25, 2);
            if (top < SizeLadder.RungsInAFit - 1) Note(new Stage(top, Verdict.TooFewSizes, bracket));
            else if (Settle(top, bracket, reach) is { } ending) return ending;

            var drift = stages.Count > 1 ? Math.Abs(stages[^1].Place - stages[^2].Place) : 0;
            guess = stages[^1].Place;
            stride = Math.Max(reach / Centring.Widening, stages[^1].Verdict == Verdict.Settled || double.IsNaN(drift) ? 0 : drift / 4);
        }
        return SearchEnding.LargestSize;
    }

    /// <summary>Fits the four rungs up to the given one, adding replicas for as long as that is the best way on.</summary>
    /// <returns>Null to go on to the next rung.</returns>
    private SearchEnding? Settle(int top, Bracket bracket, double reach)
    {
        var tolerance = isRelative ? askedTolerance * bracket.Middle : askedTolerance;
        var centring = new Centring(Prober, Ladder, Edge, top, tolerance);
        for (var fit = centring.Begin(bracket, reach); ;)
        {
            if (fit is not { IsWhole: true })
            {
                Note(new Stage(top, fit is null ? Verdict.Drifting : Verdicts.OnAJump(fit.Probes.TakeLast(ScalingFit.ProbesPerRung)), bracket));
                return null;
            }
            var result = new ScalingResult(fit, Ladder.LogRatio, Edge.Direction, ScalingResult.SlowestInSize, assumed);
            var plan = new ReplicaPlan(result, Ladder, tolerance);
            if (centring.TryMove(result, plan, ref fit)) continue;

            var (verdict, isSure) = Verdicts.On(result, Ladder, Edge.Direction);
            // An answer from smaller sizes stands until these either give one or speak against it.
            if (isSure || verdict == Verdict.Settled || Verdict != Verdict.Settled) Note(new Stage(top, verdict, bracket, result));
            if (isSure && verdict != Verdict.Settled) return Verdicts.IsFinal(stages, Ladder) ? SearchEnding.Decided : null;
            if (isSure && result.Place is { } place && place.High - place.Low <= tolerance) return SearchEnding.Decided;

            var isLargest = top == Ladder.Sizes.Count - 1;
            if (isSure && !isLargest && plan.CostOfClimbing() <= Budget.UpdatesLeft) return null;
            if (isSure && plan.Needed == 0) return isLargest ? SearchEnding.LargestSize : SearchEnding.BudgetSpent;
            fit = WithMoreReplicas(plan, isSure || result.Noise > ReplicaPlan.MostNoise ? plan.Needed : GainInDoubt);
        }
    }

    /// <summary>As many more as the plan needs, or as the budget leaves if that is still worth a round.</summary>
    private ScalingFit WithMoreReplicas(ReplicaPlan plan, double needed)
    {
        var factor = Math.Clamp(needed, MostGain, LeastGain);
        while (factor < LeastGain && !Prober.CanAfford(Requests())) factor = Math.Min(LeastGain, factor * 1.05);
        return new ScalingFit(Prober.Measure(Requests()));

        List<ProbeRequest> Requests() =>
        [
            .. plan.ReplicasFor(factor).Select(share =>
                new ProbeRequest(share.Probe.Rung, share.Probe.X, share.Probe.Log, share.Probe.Log + Centring.MostSurprise) { Replicas = share.Replicas }),
        ];
    }

    private void Note(Stage stage)
    {
        if (stages.Count > 0 && stages[^1].Top == stage.Top) stages[^1] = stage;
        else stages.Add(stage);
    }
}
