namespace LVCluster.Analysis;

/// <summary>Draws a recording of curves, dots or a field over space and time, as its <see cref="Chart"/> asks.</summary>
internal sealed class ChartFigures
{
    private const int MostAlongTheSweep = 24, MostCurves = 10, MostCurvesInDistinctColours = 8, ComparedPoints = 6, MostStepsInAPanel = 3;
    private const int MostSamples = 4000, MostDots = 20_000, SamplesInAFile = 160_000, SamplesInThePage = 500_000;
    private const int MostPoints = 1024, CellsInMemory = 1 << 22;

    private readonly Gallery gallery;
    private readonly RecordingRequest request;
    private readonly Chart chart;
    private readonly Column x;
    private readonly List<Column> ys, otherKeys;

    public ChartFigures(Gallery gallery, RecordingRequest request)
    {
        (this.gallery, this.request) = (gallery, request);
        chart = request.Recording.Chart(Sweep.Model);
        var columns = Schemas.Recording(Sweep.Model, request.Recording).ToDictionary(column => column.Name);
        (x, ys) = (columns[chart.X], [.. chart.Y.Select(name => columns[name])]);
        otherKeys = [.. request.Recording.Keys(Sweep.Model).Where(key => key.Name != chart.X)];
        if (request.Recording.IsAveragedInTime(request)) otherKeys.RemoveAll(key => key.Name == RecordedColumns.Step.Name);
    }

    private MapData Map => gallery.Map;

    private Sweep Sweep => Map.Sweep;

    private string Name => request.Recording.Name;

    private string Title => Words.Title(Sweep.Model, Name);

    public void Draw()
    {
        List<Column> columns = [x, .. otherKeys, .. ys];
        var cellsOfAPoint = 1 + columns.Count * gallery.MostRows(request);
        var cells = gallery.Choose(Math.Min(MostPoints, CellsInMemory / cellsOfAPoint));
        var rows = cells.ConvertAll(_ => new RecordedRows(columns, 1 + cellsOfAPoint / CellsInMemory));
        foreach (var block in RecordingReader.Shown(gallery, request, cells.ConvertAll(Map.PointOf))) rows[block.Owner].Add(block);

        var found = cells.Zip(rows, (cell, recorded) => (Cell: cell, Rows: recorded)).Where(entry => entry.Rows.Count > 0).ToList();
        if (found.Count == 0) return;
        foreach (var (cell, recorded) in found.Until(gallery.Folder.Stop))
            gallery.DetailsOf(cell).Figures.AddRange(OfPoint(cell, recorded, Math.Min(SamplesInAFile, SamplesInThePage / found.Count)));
        foreach (var figure in OfPoint(found[0].Cell, found[0].Rows, SamplesInAFile)) gallery.Files.Add(figure, isInReport: false);

        var middleLine = Map.MiddleLine.ToHashSet();
        var line = found.Where(entry => middleLine.Contains(entry.Cell)).OrderBy(entry => entry.Cell).ToList();
        if (line.Count > 1 && chart.Kind != ChartKind.SpaceTime)
        {
            var figures = chart.Kind == ChartKind.Dots ? ys.Select(y => Bifurcations(line, y)) : Comparisons(line.Spread(ComparedPoints));
            foreach (var (i, figure) in figures.Take(MostAlongTheSweep).Index())
                gallery.Files.Add(i == 0 ? figure with { Name = $"{Name}-sweep" } : figure);
        }
        if (line.Count > 0 && request.Recording is SeriesRecording && Sweep.Model.Species.Count == 2)
            gallery.Files.Add(PhasePortrait(line.Spread(ComparedPoints)));
    }

    private static Scale ScaleOf(Column column, bool isLog = false) => new(Words.WithUnit(column.Name, column.Unit), isLog, column.Labels);

    private IEnumerable<Figure> OfPoint(int cell, RecordedRows rows, int samples)
    {
        if (chart.Kind == ChartKind.SpaceTime) return ys.Select(y => SpaceTime(cell, rows, y, samples / ys.Count));
        if (chart.Panels is not { } panels) return [Together(cell, rows, Groups(rows).Spread(Math.Max(1, MostCurves / ys.Count)), ys, samples)];

        var key = otherKeys.First(key => key.Name == panels.Key);
        var pairs = Groups(rows).GroupBy(group => Label(key, rows[key.Name][group.Rows[0]]))
            .SelectMany(panel => ys.Where(y => panels.Has(panel.Key, y.Name)).Select(y => (Panel: panel, Y: y))).ToList();
        return pairs.Select((pair, order) =>
        {
            // The start is often one spike, beside which the rest would be flat.
            var figure = Together(cell, rows, pair.Panel.Skip(pair.Panel.Count() > 1 ? 1 : 0).Spread(MostStepsInAPanel), [pair.Y], samples / pairs.Count);
            return figure with
            {
                Name = order == 0 ? Name : $"{Name}-{pair.Y.Name}-{pair.Panel.Key}",
                Title = Words.Title(Sweep.Model, $"{pair.Panel.Key} of {pair.Y.Name}"),
                X = figure.X with { Title = pair.Panel.Key },
            };
        });
    }

    private Figure Together(int cell, RecordedRows rows, List<(string Label, List<int> Rows)> groups, List<Column> shown, int samples)
    {
        var curves = groups.SelectMany(group => shown.Select(y => (Y: y, group.Label, group.Rows))).ToList();
        var traces = curves.Select((curve, i) =>
        {
            var name = Words.Join(shown.Count > 1 ? curve.Y.Name : "", curve.Label);
            var colour = curves.Count > MostCurvesInDistinctColours ? Palette.Ordered(i, curves.Count) : Palette.Kind(i);
            return Curve(name, colour, rows, curve.Rows, curve.Y, samples / curves.Count);
        });
        var scale = shown.Count == 1 ? ScaleOf(shown[0], chart.LogY) : new Scale(SharedTitle(), chart.LogY);
        return new Figure(Name, Title, gallery.Caption(request, cell), ScaleOf(x, chart.LogX), scale) { Traces = [.. traces] };
    }

    /// <summary>What the drawn columns have in common: "amplitude" for predator_amplitude and prey_amplitude, and their unit.</summary>
    private string SharedTitle()
    {
        var word = ys.Select(y => y.Name.Split('_')[^1]).Distinct().ToList() is [var ending] ? ending : null;
        var unit = ys.Select(y => y.Unit).Distinct().ToList() is [var shared] ? shared : "";
        return word is not null ? Words.WithUnit(word, unit) : unit.Length > 0 ? unit : Words.Join(ys.Select(y => y.Name));
    }

    /// <summary>A figure for each quantity and each label among the keys, such as a pair of species, at the last value of the other keys.</summary>
    private IEnumerable<Figure> Comparisons(List<(int Cell, RecordedRows Rows)> line)
    {
        var labelKeys = otherKeys.FindAll(key => key.Labels is not null);
        var curves = line.Index().SelectMany(entry => Groups(entry.Item.Rows)
            .Select(group => (Order: entry.Index, entry.Item.Cell, All: entry.Item.Rows, Group: group)));
        var kinds = curves.GroupBy(curve => string.Join('-', labelKeys.Select(key => Label(key, curve.All[key.Name][curve.Group.Rows[0]]))));
        foreach (var kind in kinds.Reverse())
        {
            var last = kind.GroupBy(entry => entry.Order).Select(ofPoint => ofPoint.Last()).ToList();
            var subject = last.DistinctBy(entry => entry.Group.Label).Count() == 1 ? last[0].Group.Label : kind.Key;
            var caption = Words.Join(subject, gallery.Caption(request, line[0].Cell, skippedAxes: 1));
            foreach (var y in ys.Where(y => chart.Panels?.Has(kind.Key, y.Name) ?? true))
            {
                var traces = last.Select(entry =>
                    Curve(Map.LabelOf(entry.Cell), Palette.Ordered(entry.Order, line.Count), entry.All, entry.Group.Rows, y, SamplesInAFile));
                var (across, up) = (ScaleOf(x, chart.LogX), ScaleOf(y, chart.LogY));
                yield return new Figure(SweepName(y, kind.Key), Title, caption, across, up) { Traces = [.. traces] };
            }
        }
    }

    private string SweepName(Column y, string labels = "") =>
        $"{Name}-sweep{(ys.Count > 1 ? $"-{y.Name}" : "")}{(labels.Length > 0 ? $"-{labels}" : "")}";

    /// <summary>One species against the other, from discard on. A long path is cut short, since thinning would draw chords across it.</summary>
    private Figure PhasePortrait(List<(int Cell, RecordedRows Rows)> line)
    {
        var traces = line.Select((entry, i) =>
        {
            var (steps, across, up) = (entry.Rows[x.Name], entry.Rows[ys[0].Name], entry.Rows[ys[1].Name]);
            var path = Enumerable.Range(0, entry.Rows.Count).Where(row => steps[row] >= Sweep.Settings.Discard).Take(MostSamples).ToList();
            var (name, colour) = (line.Count > 1 ? Map.LabelOf(entry.Cell) : "", Palette.Ordered(i, line.Count));
            return new Trace(name, Mark.Line, colour, [.. path.Select(row => across[row])], [.. path.Select(row => up[row])]);
        });
        var point = gallery.Caption(request, line[0].Cell, skippedAxes: line.Count > 1 ? 1 : 0);
        var (title, caption) = (Words.Title(Sweep.Model, "phase portrait"), Words.Join($"from step {Sweep.Settings.Discard}", point));
        return new Figure("phase-portrait", title, caption, ScaleOf(ys[0]), ScaleOf(ys[1])) { Traces = [.. traces] };
    }

    /// <summary>The late values of a quantity against the first axis.</summary>
    private Figure Bifurcations(List<(int Cell, RecordedRows Rows)> line, Column y)
    {
        var axis = Map.Axes[0];
        var dots = line.SelectMany(entry => entry.Rows[y.Name].Skip(entry.Rows.Count / 2).TakeLast(MostDots / line.Count)
            .DistinctBy(value => (float)value)
            .Select(value => (X: axis.Places[entry.Cell % axis.Count], Y: value))).ToList();
        var caption = Words.Join("second half of each run", gallery.Caption(request, line[0].Cell, skippedAxes: 1));
        return new Figure(SweepName(y), Title, caption, axis.Scale, ScaleOf(y, chart.LogY))
        {
            Traces = [new Trace("", Mark.Dots, Palette.Kind(0), [.. dots.Select(dot => dot.X)], [.. dots.Select(dot => dot.Y)])],
        };
    }

    /// <summary>The rows of each curve: those that agree on the other keys.</summary>
    private List<(string Label, List<int> Rows)> Groups(RecordedRows rows)
    {
        var keys = otherKeys.ConvertAll(key => (Column: key, Cells: rows[key.Name]));
        return [.. Enumerable.Range(0, rows.Count)
            .GroupBy(row => keys.Aggregate(0UL, (hash, key) => StableHash.Combine(hash, BitConverter.DoubleToUInt64Bits(key.Cells[row]))))
            .Select(group => (Words.Join(keys.Select(key => Label(key.Column, key.Cells[group.First()]))), group.ToList()))];
    }

    private static string Label(Column key, double value) =>
        double.IsNaN(value) ? "" : key.Labels?[(int)value] ?? $"{key.Name} {Words.Number(value, 9)}";

    /// <summary>A long curve keeps the lowest and highest row of each stretch, and so the envelope of its oscillations.</summary>
    private Trace Curve(string name, string colour, RecordedRows rows, List<int> picked, Column y, int samples)
    {
        var (xs, values) = (rows[x.Name], rows[y.Name]);
        var most = Math.Clamp(samples, 50, MostSamples);
        var kept = picked.Count <= most ? picked : picked.Chunk(2 * picked.Count / most + 1)
            .SelectMany(stretch => new[] { stretch.MinBy(row => values[row]), stretch.MaxBy(row => values[row]) }.Order());
        // A solid exact curve would hide the measured one that agrees with it.
        var mark = chart.Kind == ChartKind.Dots ? Mark.Dots : y.Name.EndsWith("_exact", StringComparison.Ordinal) ? Mark.Dashes : Mark.Line;
        return Trace.WithErrors(name, mark, colour, [.. kept.Select(row => (xs[row], rows.At(y.Name, row)))]);
    }

    private Figure SpaceTime(int cell, RecordedRows rows, Column y, int samples)
    {
        var time = otherKeys[0];
        var places = rows[x.Name].Distinct().Order().Spread((long)Math.Max(24, Math.Sqrt(samples)));
        var times = rows[time.Name].Distinct().Order().Spread(Math.Max(24, samples / places.Count));
        var values = new float[places.Count * times.Count];
        Array.Fill(values, float.NaN);
        var (placeOf, timeOf, valueOf) = (rows[x.Name], rows[time.Name], rows[y.Name]);
        for (var row = 0; row < rows.Count; row++)
        {
            if (times.BinarySearch(timeOf[row]) is >= 0 and var down && places.BinarySearch(placeOf[row]) is >= 0 and var across)
                values[down * places.Count + across] = (float)valueOf[row];
        }
        return new Figure($"{Name}-{y.Name}", Title, gallery.Caption(request, cell), ScaleOf(x), ScaleOf(time))
        {
            Cells = new Cells(Words.WithUnit(y.Name, y.Unit), Cells.EdgesAround([.. places]), Cells.EdgesAround([.. times]), values),
        };
    }
}
