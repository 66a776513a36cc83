namespace LVCluster.Analysis;

/// <summary>Why the search for an edge ended.</summary>
internal enum SearchEnding { Decided, BudgetSpent, LargestSize, Unfinished }

/// <summary>The search for one threshold of the infinite lattice, as far as the stored runs take it.</summary>
internal interface IEdgeSearch
{
    Edge Edge { get; }

    SearchEnding Ending { get; }

    Budget Budget { get; }

    /// <summary>Null unless the curves have settled.</summary>
    ScalingResult? Result { get; }

    /// <summary>Where the last two stages put it; null if nowhere.</summary>
    (double Low, double High)? Span { get; }
}

/// <summary>What the searches by sizes and by spreading have in common: their lines, and the form of what they find.</summary>
internal abstract class EndlessSearch(ThresholdSearch finite) : IThresholdSearch
{
    /// <summary>Those that get figures of their evidence.</summary>
    private const int MostDrawnEdges = 8;

    /// <summary>Of the sweep's own lattice.</summary>
    public ThresholdSearch Finite => finite;

    /// <summary>The edges of each line, ascending; none until it is known how many it has.</summary>
    public abstract IReadOnlyList<IEdgeSearch[]> Lines { get; }

    public Extent Extent => new(Sweep,
        [.. Planned.GroupBy(planned => planned.Point).Select(same => new PlannedPoint(same.Key, same.Max(planned => planned.Replicas)))]);

    public bool IsComplete => finite.Lines.All(line => line.IsComplete) && Progress.All(progress => progress.IsFinished);

    public IEnumerable<SearchProgress> Progress => Lines.SelectMany((edges, line) =>
        edges.Select(edge => WithScale(edge, ProgressOf(edge, line))).DefaultIfEmpty(new(line, IsFinished: false, null, IsBracket: true, Asked.Tolerance, 0)));

    public IEnumerable<(int Line, CriticalResult Result)> Results => Lines.SelectMany((edges, line) => edges.SelectMany(edge => RowsOf(edge, line))
        .DefaultIfEmpty(new(Method, CriticalResult.CriticalValue, Estimate.Unknown, double.NaN, double.NaN, "unfinished")).Select(result => (line, result)));

    public IEnumerable<Figure> Figures => Lines.SelectMany((edges, line) => edges.Where(HasEvidence).Select(edge => (Line: line, Edge: edge))).Take(MostDrawnEdges)
        .SelectMany((entry, order) => FiguresOf(entry.Edge, Words.Place(finite.Grid.StartOf(entry.Line), finite.Grid.Others), order == 0 ? "" : $"-{order + 1}"));

    public string Remark => $"{Work}, towards a width of "
        + $"{(Asked.IsRelative ? $"{Words.Number(100 * Asked.Tolerance, 3)}% of the threshold" : Words.Number(Asked.Tolerance))}.";

    protected Sweep Sweep => finite.Sweep;

    protected ThresholdRequest Request => finite.Request;

    protected Extrapolation Asked => Request.Extrapolation!;

    protected abstract string Method { get; }

    /// <summary>A point may come more than once.</summary>
    protected abstract IEnumerable<PlannedPoint> Planned { get; }

    /// <summary>What has been stored, as the start of a sentence.</summary>
    protected abstract string Work { get; }

    /// <returns>Null unless the infinite lattice is asked for.</returns>
    public static EndlessSearch? Of(ThresholdSearch finite, RunIndex runs, ResultFolder folder, SearchMemory memory) => finite.Request.Method switch
    {
        ThresholdMethod.Sizes => new SizeSearch(finite, runs, folder, memory),
        ThresholdMethod.Spreading => new SpreadingSearch(finite, folder, memory),
        _ => null,
    };

    /// <summary>The thresholds of a line that have an interval, or else those that have only a bracket.</summary>
    public Crossing[] CrossingsOf(int line, bool bracketed) =>
    [
        .. Lines[line].Where(edge => bracketed ? edge is { Result: null, Span: not null } : edge.Result is not null).Select(edge =>
            new Crossing(edge.Edge.Direction > 0, edge.Result?.Place ?? new Estimate((edge.Span!.Value.Low + edge.Span.Value.High) / 2, edge.Span.Value.Low, edge.Span.Value.High))),
    ];

    /// <summary>The table of what the thresholds rest on.</summary>
    public abstract void Write(ResultFolder folder);

    /// <summary>With an answer, what it rests on; without, the reason.</summary>
    protected abstract string NoteOn(IEdgeSearch edge, int line);

    protected abstract IEnumerable<(string Name, Estimate Estimate)> ExponentsOf(ScalingResult result);

    protected abstract SearchProgress WithScale(IEdgeSearch edge, SearchProgress progress);

    protected abstract bool HasEvidence(IEdgeSearch edge);

    protected abstract IEnumerable<Figure> FiguresOf(IEdgeSearch edge, string place, string suffix);

    /// <summary>What to raise for a longer or larger stage.</summary>
    protected abstract string Largest { get; }

    private SearchProgress ProgressOf(IEdgeSearch edge, int line)
    {
        var span = edge.Result?.Place is { } place ? (place.Low, place.High) : edge.Span;
        return new(line, edge.Ending != SearchEnding.Unfinished, span, edge.Result is null, ToleranceAt(span?.Low ?? edge.Edge.Guess), edge.Budget.Used);
    }

    private double ToleranceAt(double x) => Asked.IsRelative ? Asked.Tolerance * x : Asked.Tolerance;

    private IEnumerable<CriticalResult> RowsOf(IEdgeSearch edge, int line)
    {
        var which = Lines[line].Length > 1 ? (edge.Edge.Direction > 0 ? "rising edge" : "falling edge") : null;
        var limit = edge.Ending switch
        {
            SearchEnding.Unfinished => "unfinished",
            _ when edge.Result?.Place is { } met && met.High - met.Low <= ToleranceAt(met.Value) => null,
            SearchEnding.LargestSize => Largest,
            SearchEnding.BudgetSpent => $"budget spent (threshold.{(edge.Budget.LacksRuns ? "budget" : "max_updates")})",
            _ => null,
        };
        var note = CriticalResult.NoteOf(which, edge is { Result: null, Ending: SearchEnding.Unfinished } ? null : NoteOn(edge, line), limit);
        var row = new CriticalResult(Method, CriticalResult.CriticalValue, Estimate.Unknown, edge.Edge.Least, edge.Edge.Most, note) { Direction = edge.Edge.Direction };
        if (edge.Result is not { Place: { } place, Fit.Probes: var probes } result) return [row with { Bracket = edge.Span }];

        row = row with { From = probes.Min(probe => probe.X), To = probes.Max(probe => probe.X) };
        return ExponentsOf(result).Select(exponent => row with { Quantity = exponent.Name, Estimate = exponent.Estimate, Note = which })
            .Prepend(row with { Estimate = place, Resample = result.Resample });
    }
}
