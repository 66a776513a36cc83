namespace LVCluster.Analysis;

/// <summary>The thresholds for one combination of the other parameters.</summary>
/// <param name="Ending">Null without a tolerance.</param>
/// <param name="IsComplete">Whether every run asked for is stored.</param>
/// <param name="StoredRuns">With those that refinement added, which are <paramref name="AddedRuns"/>.</param>
internal sealed record ThresholdLine(int Index, Reading Reading, bool IsComplete, Ending? Ending, int StoredRuns, int AddedRuns, PlannedPoint[] Refined);

/// <summary>Reads every line of the grid along the threshold's axis, replaying refinement where the sweep has a tolerance.</summary>
internal sealed class ThresholdSearch : IThresholdSearch
{
    private readonly RunIndex runs;
    private readonly FairSample fair;
    private readonly sbyte[] votes;
    private readonly Lazy<double[]> deaths;

    public ThresholdSearch(Sweep sweep, ThresholdRequest request, RunIndex runs)
    {
        (Sweep, Request, this.runs) = (sweep, request, runs);
        Watched = Quantity.Watched(sweep.Model, request);
        votes = Array.ConvertAll(runs.Read(Watched.Source), Watched.Vote);
        (fair, deaths) = (new FairSample(sweep, runs), new(() => LeastOverSpecies("extinct_at", step => double.IsNaN(step) ? double.PositiveInfinity : step)));
        Grid = new GridLines(sweep.Grid, request.Axis);

        var lines = new ThresholdLine[Grid.Count];
        Parallel.For(0, lines.Length, new ParallelOptions { CancellationToken = runs.Stop }, index => lines[index] = Follow(index));
        Lines = lines;
    }

    public Sweep Sweep { get; }

    public ThresholdRequest Request { get; }

    public Quantity Watched { get; }

    public GridLines Grid { get; }

    /// <summary>In the order of the grid.</summary>
    public IReadOnlyList<ThresholdLine> Lines { get; }

    /// <summary>Whether runs differ in when they lose what is watched. A flag has no such time.</summary>
    public bool HasLifetimes => !Sweep.Model.IsDeterministic && InQuestion.Count > 0;

    public Extent Extent => new(Sweep, [.. Lines.SelectMany(line => line.Refined)]);

    public IEnumerable<SearchProgress> Progress => Request.Tolerance is not { } tolerance ? [] : Lines.Select(line =>
    {
        var widest = line.Reading.Crossings.Cast<Crossing?>().MaxBy(crossing => crossing!.Value.Width);
        var planned = line.Refined.Sum(point => point.Replicas - (Grid.Values.Contains(point.Point.Number(Request.Axis)) ? Sweep.Replicas : 0.0));
        return new SearchProgress(line.Index, line.IsComplete, widest?.Span, IsBracket: widest?.HasInterval != true, tolerance, planned / Request.Budget);
    });

    public IEnumerable<(int Line, CriticalResult Result)> Results =>
        Lines.SelectMany(line => line.Reading.Crossings.Index().Select(crossing => ResultOf(line, crossing.Index)).DefaultIfEmpty(
            new(MethodName, CriticalResult.CriticalValue, Estimate.Unknown, double.NaN, double.NaN, line.IsComplete ? "no crossing" : "unfinished")).Select(result => (line.Index, result)));

    private string MethodName => Request.IsByPersistence ? "persistence" : "survival";

    /// <summary>The species or the step measure that a run must keep.</summary>
    private IReadOnlyList<string> InQuestion =>
        Request.Of == ThresholdRequest.Coexistence ? Sweep.Model.Species : [.. RunSummary.Followed(Sweep.Model).Where(name => name == Request.Of)];

    /// <summary>For every run, the least of a statistic over the species in question: coexistence ends with its first.</summary>
    public double[] LeastOverSpecies(string statistic, Func<double, double> convert)
    {
        var columns = RunSummary.Columns(Sweep.Model);
        return InQuestion
            .Select(species => Array.ConvertAll(runs.Read(columns.First(column => column.Name == $"{species}_{statistic}")), convert.Invoke))
            .Aggregate((least, cells) => [.. least.Zip(cells, Math.Min)]);
    }

    private CriticalResult ResultOf(ThresholdLine line, int order)
    {
        var (crossings, isExact) = (line.Reading.Crossings, Sweep.Model.IsDeterministic);
        var (crossing, ending) = (crossings[order], ThresholdsTable.EndingOf(line, crossings[order], Request.Tolerance));
        var note = CriticalResult.NoteOf(ThresholdWords.CrashNote(crossing.Crash), ending is { } known ? ThresholdsTable.Endings[(int)known] : line.IsComplete ? null : "unfinished");
        return new(MethodName, CriticalResult.CriticalValue, isExact ? Estimate.Unknown with { Value = crossing.Place.Value } : crossing.Place, double.NaN, double.NaN, note)
        {
            Direction = crossing.IsRising ? 1 : -1,
            Bracket = crossing.HasInterval && !isExact ? null : crossing.Span,
            Resample = !crossing.HasInterval || isExact || !line.IsComplete ? null : () =>
            {
                var (from, to) = (order > 0 ? crossings[order - 1].Span.High : double.MinValue, order + 1 < crossings.Length ? crossings[order + 1].Span.Low : double.MaxValue);
                var replicas = Grid.Values.ToDictionary(x => x, _ => Sweep.Replicas);
                foreach (var (point, count) in line.Refined) replicas[point.Number(Request.Axis)] = count;
                var own = replicas.Where(entry => entry.Key >= Math.Min(from, crossing.Span.Low) && entry.Key <= Math.Max(to, crossing.Span.High)).OrderBy(entry => entry.Key);
                return Crossings.ResamplesOf(crossing, [.. own.Select(entry => TallyOf(Grid.At(line.Index, entry.Key), entry.Key, entry.Value))], Grid.IsLogarithmic);
            },
        };
    }

    private Tally TallyOf(ParameterSet point, double x, int replicas)
    {
        var (first, count) = runs.Find(new PlannedPoint(point, replicas));
        return new Tally(x, runs.Replicas.Slice(first, count), votes.AsMemory(first, count)) { Resampler = Resampler.For(Sweep.Settings) };
    }

    private ThresholdLine Follow(int index)
    {
        var (start, gridValues, isExact, isLogarithmic) = (Grid.StartOf(index), Grid.Values, Sweep.Model.IsDeterministic, Grid.IsLogarithmic);
        var onGrid = gridValues.Sum(x => runs.Find(new PlannedPoint(At(x), Sweep.Replicas)).Count);
        if (onGrid < (long)gridValues.Length * Sweep.Replicas)
        {
            var part = Array.ConvertAll(gridValues, x => Read(x, fair.Of(new PlannedPoint(At(x), Sweep.Replicas)).Replicas));
            var shown = Marked(Crossings.FindInPart(part, isExact, isLogarithmic), part);
            return new ThresholdLine(index, shown, IsComplete: false, Request.Tolerance is null ? null : Ending.Unfinished, onGrid, 0, []);
        }
        if (Request.Tolerance is null)
        {
            var tallies = Array.ConvertAll(gridValues, x => Read(x, Sweep.Replicas));
            return new ThresholdLine(index, Marked(Crossings.Find(tallies, isExact, isLogarithmic), tallies), IsComplete: true, null, onGrid, 0, []);
        }

        var refiner = new LineRefiner(Request, isExact, isLogarithmic, Read, x => CanRun(At(x)));
        var (reading, ending) = refiner.Replay(gridValues, Sweep.Replicas);
        var refined = refiner.Planned.Where(entry => entry.Value > Sweep.Replicas || Array.BinarySearch(gridValues, entry.Key) < 0)
            .Select(entry => new PlannedPoint(At(entry.Key), entry.Value));
        var stored = refiner.Planned.Sum(entry => runs.Find(new PlannedPoint(At(entry.Key), entry.Value)).Count);
        return new ThresholdLine(index, Marked(reading, refiner.Judged), ending != Ending.Unfinished, ending, stored, stored - onGrid, [.. refined]);

        ParameterSet At(double x) => start.With(Request.Axis.Name, x);

        Tally Read(double x, int replicas) => TallyOf(At(x), x, replicas);

        Reading Marked(Reading found, Tally[] tallies) =>
            HasLifetimes && !Sweep.Model.DriftsAt(start) ? FirstCrash.Mark(found, tallies, DeathsAt, x => At(x)[Model.Steps], isLogarithmic) : found;

        double[] DeathsAt(Tally tally) => deaths.Value.AsSpan(runs.Find(new PlannedPoint(At(tally.X), 0)).Start, tally.Replicas.Length).ToArray();
    }

    private bool CanRun(ParameterSet point) => Sweep.Model.Check(point) is null
        && Sweep.Settings.Recordings.All(request => request.Recording.Check(new Run(Sweep.Settings, point, 0), request) is null);
}
