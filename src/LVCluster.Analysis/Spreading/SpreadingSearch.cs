namespace LVCluster.Analysis;

/// <summary>Replays the search by spreading on every line of the grid. It needs none of the grid's runs, whose edges may be a small lattice's own.</summary>
internal sealed class SpreadingSearch : EndlessSearch
{
    private readonly SearchMemory memory;

    public SpreadingSearch(ThresholdSearch finite, ResultFolder folder, SearchMemory memory) : base(finite)
    {
        this.memory = memory;
        memory.Read(folder, ErrandKind.Spreading);
        var lines = new SpreadingEdge[finite.Lines.Count][];
        Parallel.For(0, lines.Length, new ParallelOptions { CancellationToken = folder.Stop }, line => lines[line] = Follow(Sweep, line, Read, memory));
        Lines = lines;

        double[][]? Read(PlannedPoint planned) => memory.Find<double>(Sweep.Settings, planned) is var stored && stored.Length == planned.Replicas ? stored : null;
    }

    public override IReadOnlyList<IEdgeSearch[]> Lines { get; }

    public IEnumerable<SpreadingEdge> Edges => Lines.SelectMany(edges => edges).Cast<SpreadingEdge>();

    protected override string Method => SpreadingFit.Method;

    protected override string Largest => "longer trials would outgrow the memory or the steps that a run can have";

    protected override IEnumerable<PlannedPoint> Planned => Edges.SelectMany(edge => edge.Book.Planned);

    protected override string Work
    {
        get
        {
            var runs = Extent.Refined.SelectMany(planned => memory.Find<double>(Sweep.Settings, planned)).ToList();
            return $"Spreading added {Quantities.Count(runs.Count, "run")} with {Quantities.Count((long)runs.Sum(cells => cells[SpreadingTrials.Trials]), "trial")} "
                + $"and {Quantities.Rough(runs.Sum(cells => cells[SpreadingTrials.Events]))} events";
        }
    }

    /// <returns>Ascending. Until the first look over the axis is whole, one that stands for all.</returns>
    public static SpreadingEdge[] Follow(Sweep sweep, int line, TrialSource source, SearchMemory memory)
    {
        var (request, asked, grid) = (sweep.Threshold!, sweep.Threshold!.Extrapolation!, new GridLines(sweep.Grid, sweep.Threshold.Axis));
        var ladder = new TrialLadder(sweep.Model, grid.At(line, grid.Values[grid.Values.Length / 2]), request);
        var book = new TrialBook(ladder, source, new Budget(asked.MostUpdates, request.Budget));
        var tracking = new Tracking(book);
        try
        {
            var edges = tracking.Scan(grid.Values);
            return Array.ConvertAll(edges, edge => book.ShareOf(edges.Length) is var share ? new SpreadingEdge(edge, share, tracking.For(share), asked, memory) : null!);
        }
        catch (SearchHalted halt)
        {
            return [new(new Edge(Direction: 0, grid.Values[0], 0, grid.Values[0], grid.Values[^1]), book, tracking, asked, memory, halt.Ending)];
        }
    }

    public override void Write(ResultFolder folder) => SpreadingTable.Write(folder, this);

    protected override string NoteOn(IEdgeSearch edge, int line)
    {
        var spreading = (SpreadingEdge)edge;
        if (spreading.Answer is { } answer) return $"trials of {Quantities.Count(answer.Values[0].Steps, "step")}";
        if (spreading.Stages is not [.., var (steps, bracket, _)]) return "too few trials to look over the axis";

        var length = $"in trials of {Quantities.Count(steps, "step")}";
        return bracket switch
        {
            { Growing: null } => $"no transition on this axis: {length} a founder's line dwindles, even at {Request.Axis} = {Words.Number(bracket.Dying!.X)}. "
                + "A species that lasts only from a crowd looks the same, and needs by = sizes",
            { Dying: null } => $"no transition on this axis: {length} a founder's line grows, even at {Request.Axis} = {Words.Number(bracket.Growing.X)}",
            { Rise: not <= Tracking.MostRise } => $"discontinuous transition, as it seems: {length} the number leaps between neighbouring values",
            _ when steps / 8 < spreading.Book.Ladder.Period => $"seasons too long: a fit needs eight periods, and the trials have come to {steps / spreading.Book.Ladder.Period}",
            _ => $"curves do not settle: {length} the local exponents still drift, or are too noisy to tell",
        };
    }

    protected override IEnumerable<(string Name, Estimate Estimate)> ExponentsOf(ScalingResult result)
    {
        var (survival, radius) = (result.PowerOf(TrialFit.FirstRungOf(Followed.Survival)), result.PowerOf(TrialFit.FirstRungOf(Followed.SquaredRadius)));
        return
        [
            ("delta_prime", new(-survival.Value, -survival.High, -survival.Low)),
            ("theta", result.Power),
            ("z", radius.Low > 0 ? new(2 / radius.Value, 2 / radius.High, 2 / radius.Low) : Estimate.Unknown),
            ("nu_parallel", result.Nu),
        ];
    }

    protected override SearchProgress WithScale(IEdgeSearch edge, SearchProgress progress) => progress with { Steps = ((SpreadingEdge)edge).Steps };

    protected override bool HasEvidence(IEdgeSearch edge) => ((SpreadingEdge)edge).Stages.Count > 0;

    protected override IEnumerable<Figure> FiguresOf(IEdgeSearch edge, string place, string suffix) =>
        new SpreadingFigures((SpreadingEdge)edge, Sweep.Model.Name, Request, place, suffix).All();
}
