namespace LVCluster.Analysis;

/// <summary>Fits every line of a sweep that records `spreading`, and draws the local slopes of the middle one.</summary>
internal static class SpreadingSearch
{
    private const string RecordingName = "spreading";
    private const int PointsInMemory = 256, RunsInMemory = 1 << 17, MostCurves = 8, SlopeSpan = 10;

    private static readonly Exponent[] Drawn = [new("theta", "θ", SpreadingCurves.Number, 1), new("delta_prime", "δ′", SpreadingCurves.Survival, -1)];

    public static void Run(ResultFolder folder, MapData map, CriticalTable results, FigureFiles files)
    {
        var sweep = map.Sweep;
        var request = sweep.Settings.Recordings.FirstOrDefault(request => request.Recording.Name == RecordingName && !request.MeanOnly);
        if (request is null || results.Lines is not { } lines) return;

        var parts = new Inventory(folder, Part.DirectoryOf(request));
        var blocks = Math.Min(sweep.Replicas, Fitting.MostBlocks);
        var linesAtOnce = Math.Max(1, Math.Min(PointsInMemory, RunsInMemory / sweep.Replicas) / lines.Values.Length);
        foreach (var batch in Enumerable.Range(0, lines.Count).Chunk(linesAtOnce))
        {
            var points = batch.SelectMany(line => lines.Values.Select(value => lines.At(line, value))).ToList();
            var curves = points.ConvertAll(point => new SpreadingCurves(point.Number(lines.Parameter), blocks));
            List<RunId> runs = [.. points.SelectMany(point => Enumerable.Range(0, sweep.Replicas).Select(replica => RunId.Of(sweep.Settings, point, replica)))];
            foreach (var block in RecordingReader.Runs(parts, runs)) Add(block, curves[block.Owner / sweep.Replicas], block.Owner % sweep.Replicas);

            foreach (var (line, ofLine) in batch.Zip(curves.Chunk(lines.Values.Length)).Until(folder.Stop))
            {
                var stored = ofLine.Where(curve => curve.Times.Length > 0).ToList();
                if (stored.Count == 0) continue;
                var fit = SpreadingFit.Of(stored, blocks).ToList();
                results.Add(line, fit);
                if (line != lines.Count / 2) continue;
                var caption = Words.Join(Words.Place(lines.StartOf(line), lines.Others), Words.Conditions(sweep), "slopes over half a decade with 95% bands");
                foreach (var exponent in Drawn)
                {
                    var figure = LocalSlopes(exponent, stored, blocks, fit, lines.Parameter);
                    files.Add(figure with { Title = $"{sweep.Model.Name}: effective exponent {exponent.Symbol}", Caption = caption }, leads: exponent == Drawn[0]);
                }
            }
        }
    }

    private static Figure LocalSlopes(Exponent exponent, List<SpreadingCurves> curves, int blocks, List<CriticalResult> fit, Parameter axis)
    {
        var result = fit.Find(result => result.Quantity == exponent.Name);
        var shown = curves.Where(curve => result is null || (curve.X >= result.From && curve.X <= result.To)).Spread(MostCurves);
        var traces = shown.Select((curve, i) =>
            Trace.WithErrors($"{axis.Name} = {Words.Value(axis, curve.X)}", Mark.Line, Palette.Ordered(i, shown.Count), Slopes(curve, blocks, exponent.Quantity, exponent.Sign))).ToList();
        if (result is not null && traces[0].X is [var from, .., var to])
            traces.Add(new Trace($"{exponent.Symbol} = {Words.WithRange(result.Estimate)}", Mark.Dashes, Palette.Ink, [from, to], [result.Estimate.Value, result.Estimate.Value]));
        return new Figure($"local-slope-{exponent.Name}", "", "", new Scale("Time (steps)", IsLog: true), new Scale($"{exponent.Symbol}(t)")) { Traces = traces };
    }

    private static void Add(RowBlock block, SpreadingCurves curves, int replica)
    {
        var table = block.Table;
        var (time, trials, survival) = (table.Numbers("time"), table.Numbers("trials"), table.Numbers("survival"));
        var (number, radiusSquared, atBoundary) = (table.Numbers("number"), table.Numbers("radius_squared"), table.Numbers("boundary_trials"));
        for (var row = block.Start; row < block.End; row++) curves.Add(replica, time[row], trials[row], survival[row], number[row], radiusSquared[row], atBoundary[row]);
    }

    private static List<(double X, Estimate Y)> Slopes(SpreadingCurves curve, int blocks, int quantity, int sign)
    {
        var times = curve.Times;
        var ends = Enumerable.Range(0, times.Length).Skip(SlopeSpan).Where(i => times[i] >= times[^1] / 100).ToArray();
        var slopes = Fitting.Jackknife(blocks, block =>
        {
            var logarithms = curve.Logarithms(block);
            return Array.ConvertAll(ends, i => sign * (logarithms[i][quantity] - logarithms[i - SlopeSpan][quantity]) / Math.Log(times[i] / times[i - SlopeSpan]));
        });
        return [.. ends.Zip(slopes, (i, slope) => (times[i], slope))];
    }

    private sealed record Exponent(string Name, string Symbol, int Quantity, int Sign);
}
