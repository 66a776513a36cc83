namespace LVCluster.Analysis;

/// <summary>Draws a recording that has a curve for each species at each chosen step: a point's at a few steps, and the last step's along the sweep.</summary>
internal abstract class SpeciesFigures(Gallery gallery, RecordingRequest request)
{
    private const int MostPoints = 128, RowsInMemory = 1 << 20, ComparedPoints = 6, MostCurves = 8, MostStepsOfASpecies = 4, MostSamples = 300;

    protected Gallery Gallery => gallery;

    protected RecordingRequest Request => request;

    protected Model Model => gallery.Map.Sweep.Model;

    protected virtual string Name => request.Recording.Name;

    protected abstract string Subject { get; }

    protected abstract (Scale X, Scale Y) Scales { get; }

    /// <summary>Whether the curves have the errors of `keep = mean`.</summary>
    protected virtual bool HasErrors => true;

    protected virtual int StepsShown => Math.Clamp(MostCurves / Model.Species.Count, 1, MostStepsOfASpecies);

    public void Draw()
    {
        List<Column> columns = [.. request.Recording.Keys(Model), .. request.Recording.Values(Model)];
        var cells = gallery.Choose(Math.Clamp(RowsInMemory / (1 + gallery.MostRows(request)), 2 * ComparedPoints + 1, MostPoints));
        var rows = cells.ConvertAll(_ => new RecordedStepRows(columns));
        foreach (var block in RecordingReader.Shown(gallery, request, cells.ConvertAll(gallery.Map.PointOf))) rows[block.Owner].Add(block);

        var found = cells.Zip(rows, (cell, recorded) => (Cell: cell, Rows: recorded)).Where(entry => entry.Rows.Whole.Count > 0).ToList();
        foreach (var (order, (cell, recorded)) in found.Until(gallery.Folder.Stop).Index())
        {
            var figures = OfPoint(cell, recorded).ToList();
            gallery.DetailsOf(cell).Figures.AddRange(figures);
            foreach (var figure in order == 0 ? figures : []) gallery.Files.Add(figure, isInReport: false);
        }
        var middleLine = gallery.Map.MiddleLine.ToHashSet();
        var line = found.Where(entry => middleLine.Contains(entry.Cell)).OrderBy(entry => entry.Cell).Spread(ComparedPoints);
        for (var species = 0; line.Count > 1 && species < Model.Species.Count; species++)
            foreach (var figure in AlongTheSweep(line, species).Where(HasCurves)) gallery.Files.Add(figure);
    }

    protected static bool HasCurves(Figure figure) => figure.Traces.Any(trace => trace.Y.Any(y => double.IsFinite(figure.Y.Project(y))));

    protected static List<int> RowsOf(RecordedRows rows, int species, string key = "species") =>
        [.. Enumerable.Range(0, rows.Count).Where(row => rows[key][row] == species)];

    /// <summary>Of many rows it keeps some, evenly spaced along the axis.</summary>
    protected Trace Curve(string name, Mark mark, string colour, RecordedRows rows, List<int> picked, string x, string y)
    {
        var places = picked.ConvertAll(row => Scales.X.Project(rows[x][row]));
        var kept = picked.Count <= MostSamples ? picked
            : picked.Zip(places).DistinctBy(entry => Math.Floor(MostSamples * entry.Second / (places[^1] - places[0]))).Select(entry => entry.First);
        return Trace.WithErrors(name, mark, colour, [.. kept.Select(row => (rows[x][row], rows.At(y, row)))]);
    }

    /// <param name="rows">Those of one step.</param>
    protected abstract IEnumerable<Trace> TracesOf(RecordedRows rows, int species, string name, string colour);

    protected virtual IEnumerable<Figure> OfPoint(int cell, RecordedStepRows rows)
    {
        List<RecordedRows> steps = StepsShown == 1 ? [rows.Whole[^1]] : rows.Whole.Spread(StepsShown);
        var traces = Model.Species.SelectMany((species, kind) => steps.SelectMany((step, order) => TracesOf(
            step, kind, Words.Join(species, steps.Count > 1 ? LabelOf(step) : ""), Palette.Paled(Palette.Kind(kind), steps.Count - 1 - order, steps.Count))));
        var caption = Words.Join(steps.Count > 1 ? "" : LabelOf(steps[0]), gallery.Caption(request, cell, hasErrors: HasErrors));
        return [new Figure(Name, Words.Title(Model, Subject), caption, Scales.X, Scales.Y) { Traces = [.. traces] }];
    }

    protected virtual IEnumerable<Figure> AlongTheSweep(List<(int Cell, RecordedStepRows Rows)> line, int species)
    {
        var steps = line.Select(entry => LabelOf(entry.Rows.Whole[^1])).Distinct().ToList() is [var shared] ? shared : "the last chosen step";
        var traces = line.SelectMany((entry, i) => TracesOf(entry.Rows.Whole[^1], species, gallery.Map.LabelOf(entry.Cell), Palette.Ordered(i, line.Count)));
        var caption = Words.Join(Model.Species[species], steps, gallery.Caption(request, line[0].Cell, skippedAxes: 1, HasErrors));
        return [new Figure($"{Name}-sweep-{Model.Species[species]}", Words.Title(Model, Subject), caption, Scales.X, Scales.Y) { Traces = [.. traces] }];
    }

    private string LabelOf(RecordedRows rows) => request.Recording.IsAveragedInTime(request) ? "" : $"step {Words.Number(RecordedStepRows.StepOf(rows), 10)}";
}
